using MyAdChoices.Detection;

namespace MyAdChoices.Policies.Tests;

internal sealed class EarlyDecisionTests
{
    private const Awaited Everything = Awaited.Content | Awaited.Verdict;

    private static readonly AdTraits Ad = new(null, AdClass.Undecided, "ads.test", "shop.test", "paper.test", null, null);

    private static readonly Rule[] Conditions =
    [
        new() { Action = RuleAction.Block, Selectors = ["ads.test"] },
        new() { Action = RuleAction.Block, Selectors = ["other.test"], Topics = ["travel"] },
        new() { Action = RuleAction.Block, Topics = ["travel"] },
        new() { Action = RuleAction.Block, Classes = [AdClass.Undecided] },
        new() { Action = RuleAction.Block, Topics = ["pets"], MinBits = 1 },
    ];

    [TestCase(0, Everything, true)]
    [TestCase(1, Everything, false)]
    [TestCase(2, Everything, null)]
    [TestCase(2, Awaited.Verdict, false)]
    [TestCase(3, Awaited.Verdict, null)]
    [TestCase(4, Awaited.Verdict, false)]
    public void A_rule_waits_only_for_what_could_change_its_outcome(int rule, Awaited awaited, bool? masked) =>
        Assert.That(new Policy(RuleAction.Allow, [Conditions[rule]]).DecideEarly(Ad, awaited)?.Masked, Is.EqualTo(masked));

    [Test]
    public void An_early_decision_is_the_one_that_full_knowledge_gives()
    {
        Rule[] rules = [.. Conditions, .. Conditions.Select(rule => rule with { Action = RuleAction.Allow })];
        var outcomes =
            from topic in new[] { null, "travel/trains", "pets/dogs" }
            from adClass in Enum.GetValues<AdClass>()
            select Ad with { Topic = topic, Class = adClass, UniquenessBits = 2 };
        var cases = (
            from action in Enum.GetValues<RuleAction>()
            from first in rules
            from second in rules
            let policy = new Policy(action, [first]).Add(second)
            from ad in outcomes
            select (Full: policy.Decide(ad), Early: policy.DecideEarly(Ad, Everything), Late: policy.DecideEarly(ad, Awaited.Nothing))).ToList();

        Assert.That(cases.Where(known => known.Early is not null).Select(known => known.Early.Masked == known.Full.Masked), Is.Not.Empty.And.All.True);
        Assert.That(cases.Select(known => known.Late), Is.EqualTo(cases.Select(known => known.Full)));
    }
}
