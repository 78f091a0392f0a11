namespace MyAdChoices.Detection;

/// <summary>What is known of one ad. Sites are registrable domains and topics are sub-topic ids.</summary>
/// <param name="VisitId">The visit that carries the ad.</param>
public sealed record AdFacts(string? Selector, string? Advertiser, string? Topic, string? PageTopic, string? PageSite, long? VisitId)
{
    /// <summary>
    /// The newest visit, in any tab, when the ad was sighted. Later ones, such as a click on this very ad, cannot have caused it.
    /// When null, the visit that carries the ad is taken as the newest.
    /// </summary>
    public long? NewestVisitId { get; init; }

    /// <summary>A chance for each likely sub-topic, for the mixture model. Without any, <see cref="Topic"/> is taken as certain.</summary>
    public IReadOnlyDictionary<string, double>? Topics { get; init; }

    /// <summary>The same for every reading of one ad, so that it is learned from once.</summary>
    public string? Id { get; init; }

    public DateTimeOffset? Time { get; init; }

    /// <summary>The site to hold responsible for the ad, where its page is unknown.</summary>
    internal string? ReportedBy { get; init; }
}

/// <param name="Error">The chance of a wrong verdict given the ad's true class; null when no test decided.</param>
/// <param name="Reason">The evidence, in plain words.</param>
/// <param name="OtherScenarioClass">The class under the scenario that is not in force.</param>
public sealed record Verdict(AdClass Class, double? Error, string Reason, AdClass OtherScenarioClass)
{
    public VerdictFigures? Figures { get; init; }

    /// <summary>How likely it is that the ad was aimed at the person; null when the model in force gives no such figure.</summary>
    public double? Chance { get; init; }

    /// <summary>The class by the minimax test.</summary>
    public AdClass MinimaxClass { get; init; }

    /// <summary>Two verdicts are equal when they say the same. The figures behind them are left out.</summary>
    public bool Equals(Verdict? other) =>
        other is not null && (Class, Error, Reason, OtherScenarioClass).Equals((other.Class, other.Error, other.Reason, other.OtherScenarioClass));

    public override int GetHashCode() => HashCode.Combine(Class, Error, Reason, OtherScenarioClass);
}
