using MyAdChoices.Detection;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Reports;

/// <summary>Picks ads from the history. What is null is not asked about.</summary>
public sealed record AdFilter
{
    public AdClass? Class { get; init; }

    public bool? Masked { get; init; }

    /// <summary>A topic id. A top-level one covers its sub-topics.</summary>
    public string? Topic { get; init; }

    public string? Selector { get; init; }

    public string? Advertiser { get; init; }

    public string? Site { get; init; }

    /// <summary>Part of the site, the selector or the advertiser, in any case.</summary>
    public string? Search { get; init; }

    /// <param name="history">Oldest first, as the store gives it.</param>
    public IReadOnlyList<AdRecord> NewestFirst(IReadOnlyList<AdRecord> history)
    {
        var subTopicPrefix = $"{Topic}/";
        bool Matches(AdRecord ad) =>
            (Class is null || ad.Class == Class) && (Masked is null || ad.Masked == Masked)
            && (Topic is null || ad.Topic == Topic || ad.Topic?.StartsWith(subTopicPrefix, StringComparison.Ordinal) == true)
            && Is(Selector, ad.Selector) && Is(Advertiser, ad.Advertiser) && Is(Site, ad.Site)
            && (Search is null || Mentions(ad.Site) || Mentions(ad.Selector) || Mentions(ad.Advertiser));

        var places = this == new AdFilter() ? Enumerable.Range(0, history.Count) : history.Index().Where(ad => Matches(ad.Item)).Select(ad => ad.Index);
        return new Selection(history, [.. places.Reverse()]);
    }

    private static bool Is(string? wanted, string? actual) => wanted is null || wanted.Equals(actual, StringComparison.OrdinalIgnoreCase);

    private bool Mentions(string? site) => site?.Contains(Search!, StringComparison.OrdinalIgnoreCase) == true;

    /// <summary>The store makes its records as they are read, so holding their places costs far less than holding them.</summary>
    private sealed class Selection(IReadOnlyList<AdRecord> history, int[] places) : IReadOnlyList<AdRecord>
    {
        public int Count => places.Length;

        public AdRecord this[int index] => history[places[index]];

        public IEnumerator<AdRecord> GetEnumerator() => places.Select(place => history[place]).GetEnumerator();

        System.Collections.IEnumerator System.Collections.IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
