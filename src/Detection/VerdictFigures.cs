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
}

/// <summary>The figures behind a verdict. They are stored with the ad as JSON, so they hold no sentence and name no site.</summary>
public sealed record VerdictFigures(VerdictGround Ground)
{
    public Scenario Scenario { get; init; }

    /// <summary>The sub-topic that the shares are of.</summary>
    public string? Topic { get; init; }

    /// <summary>The topic's least share of what the selector saw the person read. Null once part of that reading is forgotten.</summary>
    public double? LeastRead { get; init; }

    public double? MostRead { get; init; }

    /// <summary>The topic's share of the ads that the selector shows a stranger.</summary>
    public double StrangerShare { get; init; }

    /// <summary>Whether <see cref="StrangerShare"/> is for pages like the ad's.</summary>
    public bool IsForPage { get; init; }

    /// <summary>The share of such ads that the minimax test flags.</summary>
    public double FlaggedShare { get; init; }

    public double? Error { get; init; }

    public int Pages { get; init; }

    public int PagesNeeded { get; init; }

    public int RevisitAds { get; init; }

    public int RevisitAdsNeeded { get; init; }

    /// <summary>Without all that tells what the person had been reading.</summary>
    public VerdictFigures WithoutReading() => this with { LeastRead = null, MostRead = null };

    /// <param name="nameOf">The name of a topic, by id.</param>
    public string InWords(AdClass adClass, string? selector, string? advertiser, Func<string, string> nameOf) =>
        Reasons.For(this, adClass, advertiser, nameOf);
}
