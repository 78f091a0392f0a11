using MyAdChoices.Detection;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Reports;

/// <summary>Picks ads from the history. What is null is not asked about.</summary>
public sealed record AdFilter
{
    /// <summary>An older ad's words are on disk, so only this many of the newest are searched or compared by their words.</summary>
    public const int NewestByWords = 300;

    public DateTimeOffset? Since { get; init; }

    public AdClass? Class { get; init; }

    public bool? Masked { get; init; }

    /// <summary>A topic id. A top-level one covers its sub-topics.</summary>
    public string? Topic { get; init; }

    public string? Selector { get; init; }

    public string? Advertiser { get; init; }

    public string? Site { get; init; }

    /// <summary>Part of the site, the selector, its owner, the advertiser, the topic or a recent ad's words; or a pasted address.</summary>
    public string? Search { get; init; }

    /// <param name="history">Oldest first, as the store gives it.</param>
    public IReadOnlyList<AdRecord> NewestFirst(IReadOnlyList<AdRecord> history)
    {
        var (outlines, subTopicPrefix) = (PickedAds.OutlinesOf(history), $"{Topic}/");
        var search = Search is null ? null : new AdSearch(Search);
        var picked = new List<int>();
        for (var place = outlines.Count - 1; place >= 0 && outlines[place] is var ad && !(ad.Time < Since); place--)
        {
            if ((Class is null || ad.Class == Class) && (Masked is null || ad.Masked == Masked)
                && (Topic is null || ad.Topic == Topic || ad.Topic?.StartsWith(subTopicPrefix, StringComparison.Ordinal) == true)
                && Is(Selector, ad.Selector) && Is(Advertiser, ad.Advertiser) && Is(Site, ad.Site)
                && (search is null || search.IsNamedBy(ad) || (place >= history.Count - NewestByWords && search.IsInWordsOf(history[place]))))
            {
                picked.Add(place);
            }
        }

        return new PickedAds(history, outlines, [.. picked]);
    }

    private static bool Is(string? wanted, string? actual) => wanted is null || wanted.Equals(actual, StringComparison.OrdinalIgnoreCase);
}
