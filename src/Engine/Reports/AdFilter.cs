using MyAdChoices.Detection;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Reports;

/// <summary>Picks ads from the history. What is null is not asked about.</summary>
public sealed record AdFilter
{
    /// <summary>An older ad's words are on disk, so only this many of the newest are searched or compared by their words.</summary>
    public const int NewestByWords = 300;

    private const int FewAds = 20_000;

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
        var subTopicPrefix = $"{Topic}/";
        var search = Search is null ? null : new AdSearch(Search);
        bool Matches(AdRecord ad, int place) =>
            (Class is null || ad.Class == Class) && (Masked is null || ad.Masked == Masked)
            && (Topic is null || ad.Topic == Topic || ad.Topic?.StartsWith(subTopicPrefix, StringComparison.Ordinal) == true)
            && Is(Selector, ad.Selector) && Is(Advertiser, ad.Advertiser) && Is(Site, ad.Site)
            && (search is null || search.IsNamedBy(ad) || (place >= history.Count - NewestByWords && search.IsInWordsOf(ad)));

        // Going through a few ads that are spread over the history would unpack all of it again.
        var held = new Dictionary<int, AdRecord>();
        bool Takes(AdRecord ad, int place) => Matches(ad, place) && (held.Count > FewAds || held.TryAdd(place, ad));

        var first = FirstPlaceIn(history);
        var places = Enumerable.Range(first, history.Count - first).Reverse();
        var takesAll = this == new AdFilter { Since = Since };
        int[] picked = [.. takesAll ? places : places.Where(place => Takes(history[place], place))];
        if (!takesAll && picked.Length <= FewAds)
        {
            return Array.ConvertAll(picked, place => held[place]);
        }

        // The store makes its records as they are read, so holding their places costs far less than holding them.
        return new ComputedList<AdRecord>(picked.Length, index => history[picked[index]]);
    }

    private int FirstPlaceIn(IReadOnlyList<AdRecord> history)
    {
        var (low, high) = (0, history.Count);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = history[middle].Time < Since ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private static bool Is(string? wanted, string? actual) => wanted is null || wanted.Equals(actual, StringComparison.OrdinalIgnoreCase);
}
