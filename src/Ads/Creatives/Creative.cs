namespace MyAdChoices.Ads;

/// <summary>What an ad's markup gives away.</summary>
/// <param name="Landings">One for each advertiser, best first.</param>
/// <param name="Text">The ad's own words, alt text included.</param>
/// <param name="Selector">The ad site that the markup names, if any.</param>
public sealed record Creative(IReadOnlyList<Landing> Landings, IReadOnlyList<string> ClickUrls, string Text, string? Selector)
{
    /// <summary>The addresses of its images and inline backgrounds, without counting pixels.</summary>
    public IReadOnlyList<string> Pictures { get; init; } = [];
}
