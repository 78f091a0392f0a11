using MyAdChoices.Policies;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Reports;

/// <summary>What a rule would have done to the most recent ads.</summary>
/// <param name="Matched">The ads that meet its conditions, newest first.</param>
/// <param name="NewlyMasked">How many ads the policy masks with the rule and shows without it.</param>
public sealed record RulePreview(int Examined, IReadOnlyList<AdRecord> Matched, int NewlyMasked, int NewlyShown)
{
    public const int RecentAds = 1000;

    public static RulePreview Of(Rule rule, Policy others, IReadOnlyList<AdRecord> history) => Of(rule, others, history, AdReplay.Plain);

    /// <param name="others">The policy without the rule.</param>
    /// <param name="history">Oldest first, as the store gives it.</param>
    public static RulePreview Of(Rule rule, Policy others, IReadOnlyList<AdRecord> history, AdReplay replay)
    {
        var matched = Matching(rule, history, replay);
        var before = matched.Select(ad => replay.Decide(others, ad)).ToList();

        // An allow lifts only the default's mask: a block rule beats it.
        return new RulePreview(
            Math.Min(history.Count, RecentAds),
            matched,
            NewlyMasked: rule.Action == RuleAction.Block ? before.Count(decision => !decision.Masked) : 0,
            NewlyShown: rule.Action == RuleAction.Allow ? before.Count(decision => decision is { Masked: true, Rule: null }) : 0);
    }

    public static IReadOnlyList<AdRecord> Matching(Rule rule, IReadOnlyList<AdRecord> history) => Matching(rule, history, AdReplay.Plain);

    public static IReadOnlyList<AdRecord> Matching(Rule rule, IReadOnlyList<AdRecord> history, AdReplay replay) =>
        [.. Recent(history).Where(ad => replay.Matches(rule, ad))];

    /// <summary>Newest first, without a pass over the older ones.</summary>
    public static IEnumerable<AdRecord> Recent(IReadOnlyList<AdRecord> history) =>
        Enumerable.Range(1, Math.Min(history.Count, RecentAds)).Select(age => history[^age]);

    public static AdTraits TraitsOf(AdRecord ad) => AdReplay.Plain.TraitsOf(ad);
}
