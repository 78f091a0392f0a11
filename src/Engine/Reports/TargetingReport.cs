using MyAdChoices.Ads;
using MyAdChoices.Detection;
using MyAdChoices.Engine.History;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Reports;

/// <summary>How much one company has lately aimed at the person, under all its names.</summary>
/// <param name="Selector">Its busiest name.</param>
/// <param name="Estimate">The mixture model's. Without one, the share and the interests are counted from the verdicts.</param>
/// <param name="Interests">Sub-topic ids, the sensitive ones first.</param>
public sealed record TargetingReport(string Selector, int Ads, double Share, SelectorTargeting? Estimate, IReadOnlyList<string> Interests)
{
    private const int RecentAds = 5000;
    private const int MaxInterests = 5;

    // Among many ads, one or two on any topic look aimed by accident.
    private const int LeastAdsOfInterest = 3;

    public bool UsesSensitive => Interests.Any(SensitiveTopics.Has);

    /// <summary>The companies with the most aimed ads, those that use a sensitive interest first. One with no verdict yet is left out.</summary>
    /// <param name="count">Each takes a fit of the model.</param>
    public static IReadOnlyList<TargetingReport> Leading(HistoryQueries history, int count)
    {
        var all = AdOutline.Of(history.Ads());
        var companies = Enumerable.Range(1, Math.Min(all.Count, RecentAds)).Select(age => all[^age])
            .Where(ad => ad is { Selector: not null, Class: not AdClass.Undecided })
            .GroupBy(ad => AdKnowledge.OwnerOf(ad.Selector!) ?? ad.Selector!)
            .OrderByDescending(ads => ads.Count(IsAimed)).ThenByDescending(ads => ads.Count());
        return [.. companies.Take(count).Select(ads => Of([.. ads], history))
            .OrderByDescending(report => report.UsesSensitive).ThenByDescending(report => report.Share * report.Ads)];
    }

    private static bool IsAimed(AdOutline ad) => ad.Class is AdClass.InterestBased or AdClass.Retargeted;

    private static TargetingReport Of(List<AdOutline> ads, HistoryQueries history)
    {
        var selector = ads.CountBy(ad => ad.Selector!).MaxBy(name => name.Value).Key;
        if (history.TargetingOf(selector) is { } estimate)
        {
            return new(selector, estimate.Ads, estimate.Share, estimate, SensitiveFirst(estimate.Interests.Select(interest => interest.Topic)));
        }

        var interests = ads.Where(ad => ad is { Class: AdClass.InterestBased, Topic: not null }).CountBy(ad => ad.Topic!)
            .Where(topic => topic.Value >= LeastAdsOfInterest).OrderByDescending(topic => topic.Value).Take(MaxInterests).Select(topic => topic.Key);
        return new(selector, ads.Count, (double)ads.Count(IsAimed) / ads.Count, Estimate: null, SensitiveFirst(interests));
    }

    private static string[] SensitiveFirst(IEnumerable<string> topics) => [.. topics.OrderByDescending(SensitiveTopics.Has)];
}
