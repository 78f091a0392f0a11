using MyAdChoices.Detection;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Reports;

/// <summary>One selector over the kept history. Its uniqueness takes longer, so ask <see cref="AdEngine.Population"/> for those shown.</summary>
public sealed record SelectorReport(string Selector, SelectorProgress Progress, AdTally Ads, ScenarioAgreement Agreement)
{
    /// <summary>Those that chose the most ads first. One met only in revisits has no ads.</summary>
    public static IReadOnlyList<SelectorReport> All(AdEngine engine)
    {
        var options = engine.Ledger.Options;
        var ads = new AdGroups();
        foreach (var ad in AdOutline.Of(engine.History.Ads()))
        {
            ads.Add(ad.Selector, ad);
        }

        // The ledger keeps a bounded number of selectors; the history may name more.
        var unlisted = ads.Ranked().Select(group => new SelectorProgress(group.Key, 0, options.MinPages, 0, options.MinRevisitAds));
        return [.. engine.Ledger.Progress().UnionBy(unlisted, progress => progress.Selector)
            .Select(progress => Of(progress, ads[progress.Selector])).OrderByDescending(report => report.Ads.Total)];
    }

    private static SelectorReport Of(SelectorProgress progress, AdTally ads) => new(progress.Selector, progress, ads, ads.Agreement);
}
