using MyAdChoices.Detection;

namespace MyAdChoices.Storage;

/// <summary>One page that the person opened. Ids grow with time.</summary>
/// <param name="Trackers">The third-party sites that saw it.</param>
/// <param name="Imported">Read from a browser's history, so its trackers are unknown.</param>
public sealed record VisitRecord(long Id, DateTimeOffset Time, string Site, string? Topic, IReadOnlyList<string> Trackers, bool Imported = false);

/// <summary>One ad shown to the person, with its verdict and what the policy did.</summary>
public sealed record AdRecord
{
    public required string Id { get; init; }

    public required DateTimeOffset Time { get; init; }

    public required string Site { get; init; }

    public string? PageTopic { get; init; }

    /// <summary>Null when no third party can be named.</summary>
    public string? Selector { get; init; }

    public string? Advertiser { get; init; }

    public string? Topic { get; init; }

    public required AdClass Class { get; init; }

    /// <summary>The class under the scenario that was not in force.</summary>
    public AdClass OtherScenarioClass { get; init; }

    /// <summary>The chance of a wrong verdict, given the ad's true class.</summary>
    public double? Error { get; init; }

    /// <summary>The evidence, in plain words.</summary>
    public required string Reason { get; init; }

    public double? UniquenessBits { get; init; }

    public double? UniquenessPercentile { get; init; }

    public bool Masked { get; init; }

    /// <summary>The rule that applied; null when the policy's default did.</summary>
    public string? RuleId { get; init; }
}

/// <summary>One ad shown to a stranger in a revisit of a page of <paramref name="Site"/>.</summary>
public sealed record RevisitAdRecord(DateTimeOffset Time, string Site, string Selector, string? PageTopic, string Topic);
