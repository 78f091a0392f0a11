namespace MyAdChoices.Ads;

/// <summary>An ad as an ad server's reply offers it. It may never be shown: most bids lose.</summary>
/// <param name="Marks">Strings peculiar to this ad, by which it is recognised once rendered.</param>
public sealed record OfferedAd(string Selector, Landing? Landing, IReadOnlyList<string> ClickUrls, string Text, IReadOnlyList<string> Marks,
    bool IsVideo)
{
    private const int LeastMarkLength = 8;

    // A click URL names one ad; a slot or a script may be shared by several.
    private const int ClickWeight = 1000;

    /// <summary>The IAB codes that its bid declares, such as "IAB7-17".</summary>
    public IReadOnlyList<string> Categories { get; init; } = [];

    /// <summary>OpenRTB's "cattax", the taxonomy of the <see cref="Categories"/>. Null when the bid names none.</summary>
    public int? CategoryTaxonomy { get; init; }

    /// <summary>The addresses of its pictures, without counting pixels.</summary>
    public IReadOnlyList<string> Pictures { get; init; } = [];

    public Disclosure? Disclosure { get; init; }

    /// <summary>Whether rendered HTML holds one of the ad's click URLs or marks.</summary>
    public bool AppearsIn(string html) => LikenessTo(html) > 0;

    /// <summary>How surely this is the ad that was rendered; 0 when nothing says so.</summary>
    /// <param name="rendered">The ad's markup, and any addresses that go with it.</param>
    public int LikenessTo(string rendered)
    {
        // In an attribute, a URL is serialised with its ampersands escaped.
        bool Appears(string mark) =>
            mark.Length >= LeastMarkLength
            && (rendered.Contains(mark, StringComparison.Ordinal)
                || (mark.Contains('&') && rendered.Contains(mark.Replace("&", "&amp;"), StringComparison.Ordinal)));

        return (ClickUrls.Any(Appears) ? ClickWeight : 0) + Marks.Count(Appears);
    }
}
