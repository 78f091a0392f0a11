using MyAdChoices.Categorization;
using MyAdChoices.Detection;
using MyAdChoices.Policies;

namespace MyAdChoices.Storage;

/// <summary>One ad shown to the person: its evidence, its verdict and what the policy did.</summary>
public sealed record AdRecord
{
    public const int MaxWordsLength = 120;

    private readonly AdClass? _minimaxClass;

    public required string Id { get; init; }

    public required DateTimeOffset Time { get; init; }

    public required string Site { get; init; }

    public long? VisitId { get; init; }

    public string? PageTopic { get; init; }

    /// <summary>Null when no third party can be named.</summary>
    public string? Selector { get; init; }

    public string? Advertiser { get; init; }

    public string? Topic { get; init; }

    /// <summary>The ids of the subjects that a block rule would have matched.</summary>
    public IReadOnlyList<string> Subjects { get; init; } = [];

    /// <summary>The start of its own words. Null when it has none, or they are not kept.</summary>
    public string? Words { get => Details.Words; init => Details = Details with { Words = value }; }

    /// <summary>What each source said of it. Empty in a record of format 1.</summary>
    public IReadOnlyList<SourceReading> Evidence { get => Details.Evidence; init => Details = Details with { Evidence = value }; }

    public LandingOutcome Landing { get => Details.Landing; init => Details = Details with { Landing = value }; }

    public required AdClass Class { get; init; }

    /// <summary>How likely it is that the ad was aimed at the person.</summary>
    public double? Chance { get; init; }

    /// <summary>The class by the minimax test, which is all that a record of format 1 has.</summary>
    public AdClass MinimaxClass { get => _minimaxClass ?? Class; init => _minimaxClass = value; }

    /// <summary>The class under the scenario that was not in force.</summary>
    public AdClass OtherScenarioClass { get; init; }

    /// <summary>The chance of a wrong verdict by the minimax test, given the ad's true class.</summary>
    public double? Error { get; init; }

    public VerdictFigures? Figures { get => Details.Figures; init => Details = Details with { Figures = value }; }

    /// <summary>The evidence, in plain words. When set to nothing, it is made from <see cref="Figures"/> each time.</summary>
    public required string Reason
    {
        get => Details switch
        {
            { Reason.Length: > 0 } or { Figures: null } => Details.Reason,
            { Figures.Ground: VerdictGround.NoTopic } when Landing.ProblemInWords() is { } problem =>
                $"Its landing page {problem}, so there is no sure topic to test.",
            { Figures: var figures } => figures.InWords(Class, Selector, Advertiser, Taxonomy.Bundled.NameOf),
        };
        init => Details = Details with { Reason = value };
    }

    public double? UniquenessBits { get; init; }

    public double? UniquenessPercentile { get; init; }

    public bool Masked { get; init; }

    /// <summary>The rule that applied; null when the policy's default did.</summary>
    public string? RuleId { get; init; }

    /// <summary>Which evidence made the rule's conditions on topics, subjects and phrases hold.</summary>
    public IReadOnlyList<Ground> Grounds { get => Details.Grounds; init => Details = Details with { Grounds = value }; }

    internal AdDetails Details { get; init; } = AdDetails.None;

    /// <summary>On one line and within the limit, cut between characters. Null when there are none.</summary>
    public static string? WordsToKeep(string? words)
    {
        var line = string.Concat(string.Join(' ', (words ?? "").Split(default(char[]), StringSplitOptions.RemoveEmptyEntries)).Where(letter => !char.IsControl(letter)));
        var length = line.Length <= MaxWordsLength ? line.Length : MaxWordsLength - (char.IsHighSurrogate(line[MaxWordsLength - 1]) ? 1 : 0);
        return length == 0 ? null : line[..length].TrimEnd();
    }

    public AdRecord Under(Decision decision) => this with { Masked = decision.Masked, RuleId = decision.Rule?.Id, Grounds = decision.Grounds };

    public bool Equals(AdRecord? other) =>
        other is not null
        && (Id, Time, Site, VisitId, PageTopic, Selector, Advertiser, Topic)
            .Equals((other.Id, other.Time, other.Site, other.VisitId, other.PageTopic, other.Selector, other.Advertiser, other.Topic))
        && (Class, Chance, MinimaxClass, OtherScenarioClass, Error).Equals((other.Class, other.Chance, other.MinimaxClass, other.OtherScenarioClass, other.Error))
        && (UniquenessBits, UniquenessPercentile, Masked, RuleId).Equals((other.UniquenessBits, other.UniquenessPercentile, other.Masked, other.RuleId))
        && Subjects.SequenceEqual(other.Subjects) && Details.Equals(other.Details);

    public override int GetHashCode() => HashCode.Combine(Id, Time);
}
