namespace MyAdChoices.Engine.Revisits;

/// <summary>How revisits are going since the service started.</summary>
/// <param name="Browser">The browser's path. Null when a plain HTTP client stands in: it finds fewer ads, so learning is slower.</param>
/// <param name="Queued">Pages waiting, with the one being loaded.</param>
/// <param name="Done">Pages loaded.</param>
/// <param name="Problem">What is wrong and how to mend it. It names no site.</param>
public sealed record RevisitStatus(string? Browser, int Queued, long Done, string? Problem)
{
    /// <summary>Set while revisits keep finding no ads.</summary>
    public NoAdsNotice? NoAds { get; init; }
}
