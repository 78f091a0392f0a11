namespace MyAdChoices.Engine.Judging;

/// <summary>An ad as the script found it. The same id comes again when more of the ad has loaded.</summary>
/// <param name="InnerFrame">The address of the frame that the ad is, or holds.</param>
internal sealed record Sighting(string Id, IReadOnlyList<string> Clicks, string Html, string Text, string? InnerFrame)
{
    /// <summary>The addresses of its pictures, largest first: http, https or data. Like all else here, a page can make them up.</summary>
    public IReadOnlyList<string> Pictures { get => field ?? []; init; }

    /// <summary>The site itself calls this item sponsored, and so is its selector.</summary>
    public bool SiteLabelled { get; init; }
}
