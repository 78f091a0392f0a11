using MyAdChoices.Categorization;

namespace MyAdChoices.Storage;

/// <summary>One page that the person opened. Ids grow with time.</summary>
/// <param name="Trackers">The third-party sites that saw it.</param>
/// <param name="Imported">Read from a browser's history, so its trackers are unknown.</param>
public sealed record VisitRecord(long Id, DateTimeOffset Time, string Site, string? Topic, IReadOnlyList<string> Trackers, bool Imported = false);

/// <summary>One ad shown to a stranger in a revisit of a page of <paramref name="Site"/>.</summary>
/// <param name="Topic">As it was read, without the person's corrections. Empty when no topic stood out.</param>
public sealed record RevisitAdRecord(DateTimeOffset Time, string Site, string Selector, string? PageTopic, string Topic)
{
    public string? Advertiser { get; init; }

    /// <summary>Empty in a record of format 1.</summary>
    public Chances Topics { get; init; } = Chances.None;
}
