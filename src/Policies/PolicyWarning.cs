using MyAdChoices.Categorization;
using MyAdChoices.Detection;

namespace MyAdChoices.Policies;

/// <summary>Why <paramref name="Rule"/> can never take effect, and what to do about it.</summary>
public sealed record PolicyWarning(Rule Rule, string Message)
{
    /// <summary>An allow rule with more combinations of values than this is not examined.</summary>
    private const int MaxCombinations = 2000;

    internal static IEnumerable<PolicyWarning> For(Policy policy, bool hasPopulationServer)
    {
        foreach (var rule in policy.Rules)
        {
            if (rule.Action == RuleAction.Allow && BlocksThatBeat(rule, policy) is { Count: > 0 } blocks)
            {
                var winners = blocks.Count == 1 ? $"rule {blocks.Single()} blocks" : $"rules {string.Join(", ", blocks)} block";
                yield return new(rule, $"Rule {rule.Id} never applies: {winners} every ad that it allows, and a block wins. Narrow the block.");
            }

            if (rule.MinPercentile is not null && !hasPopulationServer)
            {
                yield return new(
                    rule,
                    $"Rule {rule.Id} never applies: a percentile needs a population server. Join one, or give the uniqueness in bits.");
            }
        }
    }

    // Knowing more about an ad never makes a rule stop matching. So it is enough to try the ads of which
    // nothing is known but what the allow rule demands: if blocks take those, they take all its ads.
    private static SortedSet<string> BlocksThatBeat(Rule allow, Policy policy)
    {
        var leastKnownAds =
            from adClass in Enum.GetValues<AdClass>().Where(allow.CoversClass)
            from topic in OrUnknown(allow.Topics)
            from subject in OrUnknown(allow.Subjects)
            from phrase in OrUnknown(allow.About)
            from selector in OrUnknown(allow.Selectors)
            from advertiser in OrUnknown(allow.Advertisers)
            from site in OrUnknown(allow.Sites)
            select new AdTraits(topic, adClass, selector, advertiser, site, allow.MinBits, allow.MinPercentile)
            {
                SubjectChances = subject is null ? Chances.None : Chances.Certain(subject),
                AboutChances = new(policy.Phrases.Where(own => own.Equals(phrase, StringComparison.OrdinalIgnoreCase))
                    .Select(own => KeyValuePair.Create(own, 1.0))),
            };

        var blocks = new SortedSet<string>(StringComparer.Ordinal);
        foreach (var (index, ad) in leastKnownAds.Index())
        {
            if (index == MaxCombinations || policy.Decide(ad) is not { Masked: true, Rule: { } block })
            {
                return [];
            }

            blocks.Add(block.Id);
        }

        return blocks;
    }

    private static IReadOnlyList<string?> OrUnknown(IReadOnlyList<string?> values) => values.Count > 0 ? values : [null];
}
