namespace MyAdChoices.Ads;

/// <summary>An ad as an ad server's reply offers it. It may never be shown: most bids lose.</summary>
/// <param name="Marks">Strings peculiar to this ad, by which it is recognised once rendered.</param>
public sealed record OfferedAd(string Selector, Landing? Landing, IReadOnlyList<string> ClickUrls, string Text, IReadOnlyList<string> Marks,
    bool IsVideo)
{
    /// <summary>Whether rendered HTML holds one of the marks, as it is or as an attribute is serialised.</summary>
    public bool AppearsIn(string html) =>
        Marks.Any(mark => html.Contains(mark, StringComparison.Ordinal)
            || (mark.Contains('&') && html.Contains(mark.Replace("&", "&amp;"), StringComparison.Ordinal)));
}
