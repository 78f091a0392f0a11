using MyAdChoices.Detection;
using MyAdChoices.Storage.History;

namespace MyAdChoices.Storage;

/// <summary>What ads are counted, filtered and grouped by. The members mean what they do in an <see cref="AdRecord"/>.</summary>
public readonly record struct AdOutline(
    DateTimeOffset Time, string Site, string? Selector, string? Advertiser, string? Topic, string? RuleId,
    AdClass Class, AdClass OtherScenarioClass, bool Masked)
{
    public static AdOutline Of(AdRecord ad) =>
        new(ad.Time, ad.Site, ad.Selector, ad.Advertiser, ad.Topic, ad.RuleId, ad.Class, ad.OtherScenarioClass, ad.Masked);

    /// <summary>In the same order. For <see cref="HistoryStore.Ads"/> they come from an index, and nothing is read from the disk.</summary>
    public static IReadOnlyList<AdOutline> Of(IEnumerable<AdRecord> ads) =>
        ads is RecordList<AdRecord> stored ? new IndexedAds(stored) : ads.Select(Of).ToList();
}
