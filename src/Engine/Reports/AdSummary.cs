using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Reports;

/// <summary>The ads of one period: in all, step by step, and by topic, selector and advertiser, the commonest first.</summary>
public sealed record AdSummary(
    AdTally All, IReadOnlyList<AdTally> Steps, IReadOnlyList<AdGroup> Topics, IReadOnlyList<AdGroup> Selectors, IReadOnlyList<AdGroup> Advertisers)
{
    public static AdSummary Of(IEnumerable<AdRecord> history, Period period)
    {
        var ads = history.Where(ad => period.Contains(ad.Time)).ToList();
        var steps = period.Starts.Select(_ => new AdTally()).ToArray();
        ads.ForEach(ad => steps[period.StepOf(ad.Time)].Add(ad));
        return new AdSummary(
            AdTally.Of(ads), steps, AdTally.By(ads, ad => ad.Topic), AdTally.By(ads, ad => ad.Selector), AdTally.By(ads, ad => ad.Advertiser));
    }
}
