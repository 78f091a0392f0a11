using System.Security.Cryptography;
using System.Text;

namespace MyAdChoices.Policies;

/// <summary>The person's rules. Immutable: a change gives a new policy.</summary>
public sealed class Policy
{
    public const int MaxRules = 1000;
    public const int MaxValuesPerCondition = 500;
    public const int MaxPhrases = 500;

    private const int IdLength = 6;

    /// <exception cref="PolicyException">A limit is passed, a rule has no condition, or two rules share an id.</exception>
    public Policy(RuleAction defaultAction, IEnumerable<Rule> rules)
    {
        Default = defaultAction;
        Rules = WithIds([.. rules]);
        BlocksAnything = Default == RuleAction.Block || Rules.Any(rule => rule.Action == RuleAction.Block);
        HasTopicRule = Rules.Any(rule => rule.Needs.HasFlag(Awaited.Content));
        Phrases = [.. Rules.SelectMany(rule => rule.About).Distinct()];
        if (Phrases.Count > MaxPhrases)
        {
            throw new PolicyException($"A policy holds at most {MaxPhrases} phrases in your own words. Remove some, or use a subject or a topic.");
        }

        UsesUniqueness = Rules.Any(rule => rule.MinBits is not null || rule.MinPercentile is not null);
    }

    /// <summary>What a new installation has: every ad is allowed.</summary>
    public static Policy Empty { get; } = new(RuleAction.Allow, []);

    /// <summary>Applies to an ad that no rule matches.</summary>
    public RuleAction Default { get; }

    public IReadOnlyList<Rule> Rules { get; }

    public bool BlocksAnything { get; }

    /// <summary>Whether any rule turns on what an ad is about: a topic, a subject or a phrase.</summary>
    public bool HasTopicRule { get; }

    /// <summary>Every phrase of every rule's <see cref="Rule.About"/>, once.</summary>
    public IReadOnlyList<string> Phrases { get; }

    public bool UsesUniqueness { get; }

    public Decision Decide(AdTraits ad) => Decide(ad, Strictness.Cautious);

    /// <summary>A matching block beats a matching allow, whatever their order.</summary>
    public Decision Decide(AdTraits ad, Strictness strictness)
    {
        Rule? allowing = null;
        foreach (var rule in Rules)
        {
            if (rule.Matches(ad, strictness))
            {
                if (rule.Action == RuleAction.Block)
                {
                    return By(rule, ad, strictness);
                }

                allowing ??= rule;
            }
        }

        return By(allowing, ad, strictness);
    }

    /// <summary>The decision, if nothing that is awaited can change whether the ad is masked; else null.</summary>
    public Decision? DecideEarly(AdTraits ad, Awaited awaited, Strictness strictness = Strictness.Cautious)
    {
        var possible = Rules.Where(rule => rule.MayMatch(ad, awaited, strictness)).ToLookup(rule => rule.Action);
        Rule? Certain(RuleAction action) => possible[action].FirstOrDefault(rule => (rule.Needs & awaited) == Awaited.Nothing);

        if (Certain(RuleAction.Block) is { } block)
        {
            return By(block, ad, strictness);
        }

        if (Default == RuleAction.Block && !possible.Contains(RuleAction.Allow))
        {
            return new Decision(Masked: true, null);
        }

        var allow = Certain(RuleAction.Allow);
        var isAllowed = allow is not null || Default == RuleAction.Allow;
        return isAllowed && !possible.Contains(RuleAction.Block) ? By(allow, ad, strictness) : null;
    }

    public Rule? Find(string id) => Rules.FirstOrDefault(rule => string.Equals(rule.Id, id.Trim(), StringComparison.OrdinalIgnoreCase));

    /// <summary>The rule of this policy that says the same as <paramref name="rule"/>.</summary>
    public Rule? FindSame(Rule rule)
    {
        var meaning = rule.Meaning;
        return Rules.FirstOrDefault(own => own.Meaning == meaning);
    }

    /// <summary>Adding a rule that the policy has already changes nothing.</summary>
    public Policy Add(Rule rule) => FindSame(rule) is null ? new Policy(Default, [.. Rules, rule]) : this;

    /// <summary>Adds the rules of <paramref name="other"/> that this policy lacks, and keeps its own default.</summary>
    public Policy Merge(Policy other)
    {
        var meanings = Rules.Select(rule => rule.Meaning).ToHashSet();
        return new Policy(Default, [.. Rules, .. other.Rules.Where(rule => meanings.Add(rule.Meaning)).Select(rule => rule with { Id = "" })]);
    }

    public Policy Remove(string id)
    {
        var removed = Require(id);
        return new Policy(Default, Rules.Where(rule => !ReferenceEquals(rule, removed)));
    }

    /// <summary>The new rule takes the old one's place but not its id, so past ads are never credited to a rule that they did not meet.</summary>
    public Policy Replace(string id, Rule replacement) => Swap(Require(id), replacement with { Id = "" });

    /// <summary>As <see cref="Replace"/>, but the rule keeps its id, so that links to it still work.</summary>
    public Policy Edit(string id, Rule replacement) => Swap(Require(id), replacement with { Id = Require(id).Id });

    public Policy WithDefault(RuleAction action) => action == Default ? this : new Policy(action, Rules);

    /// <summary>The rules that can never take effect.</summary>
    public IReadOnlyList<PolicyWarning> Warnings(bool hasPopulationServer) => [.. PolicyWarning.For(this, hasPopulationServer)];

    internal static Rule Check(Rule rule)
    {
        if (!rule.HasCondition)
        {
            throw new PolicyException(
                "A rule needs a topic, subject, phrase, class, selector, advertiser, site or uniqueness. To block or allow every ad, change the default.");
        }

        if (new[] { rule.Topics, rule.Selectors, rule.Advertisers, rule.Sites }.Any(values => values.Count > MaxValuesPerCondition))
        {
            throw new PolicyException($"A condition takes at most {MaxValuesPerCondition} values. Split the rule in two.");
        }

        return rule;
    }

    private Policy Swap(Rule replaced, Rule replacement) => FindSame(replacement) switch
    {
        null => new Policy(Default, Rules.Select(rule => ReferenceEquals(rule, replaced) ? replacement : rule)),
        var same => ReferenceEquals(same, replaced) ? this : Remove(replaced.Id),
    };

    private Decision By(Rule? rule, AdTraits ad, Strictness strictness) => new(Masked: (rule?.Action ?? Default) == RuleAction.Block, rule)
    {
        Grounds = rule is null ? [] : [.. rule.ContentConditions(ad, strictness).OfType<Ground>()],
    };

    private Rule Require(string id) =>
        Find(id) ?? throw new PolicyException($"No rule has the id {PolicyException.Quote(id)}. `myadchoices policy list` shows the ids.");

    private static Rule[] WithIds(Rule[] rules)
    {
        if (rules.Length > MaxRules)
        {
            throw new PolicyException($"A policy holds at most {MaxRules} rules. Remove some, or join those that differ in one condition.");
        }

        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var rule in rules)
        {
            Check(rule);
            if (rule.Id.Length > 0 && !taken.Add(rule.Id))
            {
                throw new PolicyException($"Two rules have the id {PolicyException.Quote(rule.Id)}. Change one, or leave it out.");
            }
        }

        return Array.ConvertAll(rules, rule => rule.Id.Length > 0 ? rule : rule with { Id = ClaimId(rule, taken) });
    }

    // A hash rather than a counter: a rule written by hand without an id gets the same one in every process.
    private static string ClaimId(Rule rule, HashSet<string> taken)
    {
        for (var hash = SHA256.HashData(Encoding.UTF8.GetBytes(rule.Meaning)); ; hash = SHA256.HashData(hash))
        {
            var id = Convert.ToHexStringLower(hash)[..IdLength];
            if (taken.Add(id))
            {
                return id;
            }
        }
    }
}
