using System.Text.Json.Serialization;

namespace MyAdChoices.Detection;

/// <summary>What a verdict rests on. The names are stored.</summary>
public enum VerdictGround
{
    NoTopic,
    NoSelector,
    Learning,
    CoinToss,
    SolverFailed,
    VisitedAdvertiser,
    Tested,

    /// <summary>The company saw no page with a topic.</summary>
    NoPages,
    MatchesReading,

    /// <summary>The ad itself says little, but most of the company's ads are targeted.</summary>
    OftenTargets,

    /// <summary>Its topic was hardly read, but the company targets, and has shown no stranger this advertiser.</summary>
    NewAdvertiser,
    MatchesPage,
    ShownToEveryone,
    AdvertiserShownToEveryone,
    VisitedLongAgo,
    HardlyRead,

    /// <summary>The topic was read, but not enough to outweigh how seldom the company targets.</summary>
    WeakMatch,
    ReadNoMoreThanShown,
}

/// <summary>The figures behind a verdict. They are stored with the ad as JSON, so they hold no sentence and name no site.</summary>
public sealed record VerdictFigures(VerdictGround Ground)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public Scenario Scenario { get; init; }

    /// <summary>The topic that the shares are of.</summary>
    public string? Topic { get; init; }

    /// <summary>The topic's least share of what the selector saw the person read. Null once part of that reading is forgotten.</summary>
    public double? LeastRead { get; init; }

    public double? MostRead { get; init; }

    /// <summary>The topic's share of the ads that the selector shows a stranger.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public double StrangerShare { get; init; }

    /// <summary>Whether <see cref="StrangerShare"/> is for pages like the ad's.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsForPage { get; init; }

    /// <summary>The share of such ads that the minimax test flags.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public double FlaggedShare { get; init; }

    public double? Error { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int Pages { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int PagesNeeded { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int RevisitAds { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int RevisitAdsNeeded { get; init; }

    /// <summary>How likely it is that the ad was aimed at the person. This and the rest are the mixture model's.</summary>
    public double? Chance { get; init; }

    /// <summary>The company that runs the selector, if known.</summary>
    public string? Owner { get; init; }

    /// <summary>The share of the company's ads that seem to be aimed at the person.</summary>
    public double? TargetedShare { get; init; }

    /// <summary>The topic's share of what the company saw the person read. Null once part of that reading is forgotten.</summary>
    public double? ReadShare { get; init; }

    /// <summary>Whether <see cref="ReadShare"/> is of the last few pages only.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsReadLately { get; init; }

    /// <summary>Whether <see cref="ReadShare"/> counts imported pages, whose trackers are unknown.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool HasImported { get; init; }

    /// <summary>How many of the <see cref="RevisitAds"/> were for this advertiser.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int AdvertiserRevisitAds { get; init; }

    /// <summary>The other companies' revisit ads.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int OtherRevisitAds { get; init; }

    /// <summary>Without all that tells what the person had been reading.</summary>
    public VerdictFigures WithoutReading() => this with { LeastRead = null, MostRead = null, ReadShare = null };

    /// <param name="nameOf">The name of a topic, by id.</param>
    public string InWords(AdClass adClass, string? selector, string? advertiser, Func<string, string> nameOf) =>
        Chance is { } chance ? ChanceReasons.For(this, chance, Owner ?? selector, advertiser, nameOf) : Reasons.For(this, adClass, advertiser, nameOf);
}
