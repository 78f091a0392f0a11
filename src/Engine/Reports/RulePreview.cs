using MyAdChoices.Categorization;
using MyAdChoices.Policies;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Reports;

/// <summary>What a rule would have done to the most recent ads.</summary>
/// <param name="Matched">The ads that meet its conditions, newest first.</param>
/// <param name="NewlyMasked">How many ads the policy masks with the rule and shows without it.</param>
public sealed record RulePreview(int Examined, IReadOnlyList<AdRecord> Matched, int NewlyMasked, int NewlyShown)
{
    public const int RecentAds = 1000;

    /// <param name="others">The policy without the rule.</param>
    /// <param name="history">Oldest first, as the store gives it.</param>
    public static RulePreview Of(Rule rule, Policy others, IReadOnlyList<AdRecord> history)
    {
        var matched = Matching(rule, history);
        var before = matched.Select(ad => others.Decide(TraitsOf(ad))).ToList();

        // An allow lifts only the default's mask: a block rule beats it.
        return new RulePreview(
            Math.Min(history.Count, RecentAds),
            matched,
            NewlyMasked: rule.Action == RuleAction.Block ? before.Count(decision => !decision.Masked) : 0,
            NewlyShown: rule.Action == RuleAction.Allow ? before.Count(decision => decision is { Masked: true, Rule: null }) : 0);
    }

    public static IReadOnlyList<AdRecord> Matching(Rule rule, IReadOnlyList<AdRecord> history) =>
        [.. history.TakeLast(RecentAds).Where(ad => rule.Matches(TraitsOf(ad))).Reverse()];

    public static AdTraits TraitsOf(AdRecord ad)
    {
        var traits = new AdTraits(ad.Topic, ad.Class, ad.Selector, ad.Advertiser, ad.Site, ad.UniquenessBits, ad.UniquenessPercentile);
        return ad.Evidence.Count == 0 ? traits : traits.With(AdCategorizer.Combine(ad.Evidence));
    }
}
