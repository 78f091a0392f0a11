using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization;
using MyAdChoices.Ads;
using MyAdChoices.Categorization;
using MyAdChoices.Detection;
using MyAdChoices.Policies;

namespace MyAdChoices.Storage;

/// <summary>One ad shown to the person: its evidence, its verdict and what the policy did.</summary>
public sealed record AdRecord
{
    public const int MaxWordsLength = 120;

    private readonly AdClass? _minimaxClass;
    private readonly AdDetails? _details;

    public AdRecord() => _details = AdDetails.None;

    /// <summary>One from the store, whose details are read when first asked for.</summary>
    [SetsRequiredMembers]
#pragma warning disable CS8618 // Reason is among the details.
    internal AdRecord(string id, DateTimeOffset time, string site, DetailsReader readDetails) =>
        (Id, Time, Site, ReadDetails) = (id, time, site, readDetails);
#pragma warning restore CS8618

    public required string Id { get; init; }

    public required DateTimeOffset Time { get; init; }

    public required string Site { get; init; }

    public long? VisitId { get; init; }

    /// <summary>The newest visit, in any tab, when the ad was sighted.</summary>
    public long? NewestVisitId { get => Details.NewestVisitId; init => Details = Details with { NewestVisitId = value }; }

    public string? PageTopic { get; init; }

    /// <summary>Null when no third party can be named.</summary>
    public string? Selector { get; init; }

    public string? Advertiser { get; init; }

    public string? Topic { get; init; }

    /// <summary>The ids of the subjects that a block rule would have matched.</summary>
    public IReadOnlyList<string> Subjects { get; init; } = [];

    /// <summary>The start of its own words. Null when it has none, or they are not kept.</summary>
    public string? Words
    {
        get => (_details ?? ReadDetails!(DetailsNumber, onlyWords: true)).Words;
        init => Details = Details with { Words = value };
    }

    /// <summary>A keyed hash that is the same when its site shows this element again. Null in a record of format 1.</summary>
    [JsonIgnore]
    public string? Fingerprint { get => Details.Fingerprint; init => Details = Details with { Fingerprint = value }; }

    /// <summary>What each source said of it. Empty in a record of format 1.</summary>
    public IReadOnlyList<SourceReading> Evidence { get => Details.Evidence; init => Details = Details with { Evidence = value }; }

    public LandingOutcome Landing { get => Details.Landing; init => Details = Details with { Landing = value }; }

    /// <summary>What its bid stated of who paid and how it was aimed. Null when it stated nothing.</summary>
    public Disclosure? Disclosure { get => Details.Disclosure; init => Details = Details with { Disclosure = value }; }

    public required AdClass Class { get; init; }

    /// <summary>How likely it is that the ad was aimed at the person.</summary>
    public double? Chance { get; init; }

    /// <summary>The class by the minimax test, which is all that a record of format 1 has.</summary>
    public AdClass MinimaxClass { get => _minimaxClass ?? Class; init => _minimaxClass = value; }

    /// <summary>The class under the scenario that was not in force.</summary>
    public AdClass OtherScenarioClass { get; init; }

    /// <summary>The chance of a wrong verdict by the minimax test, given the ad's true class.</summary>
    public double? Error { get => Details.Error; init => Details = Details with { Error = value }; }

    public VerdictFigures? Figures { get => Details.Figures; init => Details = Details with { Figures = value }; }

    /// <summary>The evidence, in plain words. When set to nothing, it is made from <see cref="Figures"/> each time.</summary>
    public required string Reason
    {
        get => Details switch
        {
            { Reason.Length: > 0 } or { Figures: null } => Details.Reason,
            { Figures.Ground: VerdictGround.NoTopic } when Landing.ProblemInWords() is { } problem =>
                $"Its landing page {problem}, so there is no sure topic to test.",
            { Figures: var figures } => figures.InWords(Class, Selector, Advertiser, Taxonomy.Bundled.NameOf)
                + (Landing.ProblemInWords() is { } problem ? $" Its landing page {problem}." : ""),
        };
        init => Details = Details with { Reason = value };
    }

    public double? UniquenessBits { get => Details.UniquenessBits; init => Details = Details with { UniquenessBits = value }; }

    public double? UniquenessPercentile { get => Details.UniquenessPercentile; init => Details = Details with { UniquenessPercentile = value }; }

    public bool Masked { get; init; }

    /// <summary>The rule that applied; null when the policy's default did.</summary>
    public string? RuleId { get; init; }

    /// <summary>Which evidence made the rule's conditions on topics, subjects and phrases hold.</summary>
    public IReadOnlyList<Ground> Grounds { get => Details.Grounds; init => Details = Details with { Grounds = value }; }

    internal long DetailsNumber { get; init; }

    // A stored record is shared, and must not hold on to what it has read: the store may revise or erase that.
    internal AdDetails Details { get => _details ?? ReadDetails!(DetailsNumber, onlyWords: false); init => _details = value; }

    private DetailsReader? ReadDetails { get; init; }

    /// <summary>On one line and within the limit, cut between characters. Null when there are none.</summary>
    public static string? WordsToKeep(string? words)
    {
        var line = string.Concat(string.Join(' ', (words ?? "").Split(default(char[]), StringSplitOptions.RemoveEmptyEntries)).Where(letter => !char.IsControl(letter)));
        var length = line.Length <= MaxWordsLength ? line.Length : MaxWordsLength - (char.IsHighSurrogate(line[MaxWordsLength - 1]) ? 1 : 0);
        return length == 0 ? null : line[..length].TrimEnd();
    }

    /// <summary>A copy that reads its details once, and not for each of them. Use it for a moment only.</summary>
    public AdRecord WithDetailsRead() => this with { Details = Details };

    public AdRecord Under(Decision decision) => this with { Masked = decision.Masked, RuleId = decision.Rule?.Id, Grounds = decision.Grounds };

    internal AdRecord WithDetailsAt(long number, DetailsReader readDetails) =>
        this with { Details = null!, DetailsNumber = number, ReadDetails = readDetails };

    public bool Equals(AdRecord? other) =>
        other is not null
        && (Id, Time, Site, VisitId, PageTopic, Selector, Advertiser, Topic)
            .Equals((other.Id, other.Time, other.Site, other.VisitId, other.PageTopic, other.Selector, other.Advertiser, other.Topic))
        && (Class, Chance, MinimaxClass, OtherScenarioClass, Masked, RuleId)
            .Equals((other.Class, other.Chance, other.MinimaxClass, other.OtherScenarioClass, other.Masked, other.RuleId))
        && Subjects.SequenceEqual(other.Subjects) && Details.Equals(other.Details);

    public override int GetHashCode() => HashCode.Combine(Id, Time);
}
