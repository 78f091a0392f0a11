using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Reports;

/// <summary>The ads of one period: in all, step by step, and by topic, selector and advertiser, the commonest first.</summary>
public sealed record AdSummary(
    AdTally All, IReadOnlyList<AdTally> Steps, IReadOnlyList<AdGroup> Topics, IReadOnlyList<AdGroup> Selectors, IReadOnlyList<AdGroup> Advertisers)
{
    public static AdSummary Of(IEnumerable<AdRecord> history, Period period)
    {
        var all = new AdTally();
        var steps = period.Starts.Select(_ => new AdTally()).ToArray();
        var (topics, selectors, advertisers) = (new AdGroups(), new AdGroups(), new AdGroups());
        foreach (var ad in PickedAds.OutlinesOf(history))
        {
            if (period.StepOf(ad.Time) is >= 0 and var step)
            {
                all.Add(ad);
                steps[step].Add(ad);
                topics.Add(ad.Topic, ad);
                selectors.Add(ad.Selector, ad);
                advertisers.Add(ad.Advertiser, ad);
            }
        }

        return new AdSummary(all, steps, topics.Ranked(), selectors.Ranked(), advertisers.Ranked());
    }
}
