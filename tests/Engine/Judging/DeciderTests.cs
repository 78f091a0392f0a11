using MyAdChoices.Categorization;
using MyAdChoices.Detection;
using MyAdChoices.Engine.Judging;
using MyAdChoices.Policies;

namespace MyAdChoices.Engine.Tests.Judging;

internal sealed class DeciderTests
{
    private static readonly AdEvidence Hotel = new("paper.test", "ads.test", "inn.test", "") { Sources = [AdCategorizer.OfCorrection("travel/hotels")] };
    private static readonly AdVerdict Retargeted = new(new Verdict(AdClass.Retargeted, null, "", AdClass.Retargeted), null, null);

    [Test]
    public void A_selector_rule_waits_for_nothing() =>
        Assert.That(Masks(new() { Action = RuleAction.Block, Selectors = ["ads.test"] }, Hotel with { Pending = [EvidenceSource.Words] }), Is.True);

    [TestCase(EvidenceSource.Landing, true, ExpectedResult = null)]
    [TestCase(EvidenceSource.Landing, false, ExpectedResult = false)]
    [TestCase(EvidenceSource.Words, false, ExpectedResult = null)]
    public bool? A_topic_rule_waits_a_while_for_a_landing_and_for_ever_for_the_service(EvidenceSource pending, bool waitsForLanding) =>
        Masks(new() { Action = RuleAction.Block, Topics = ["health-fitness"] }, Hotel with { Pending = [pending] }, null, waitsForLanding);

    [Test]
    public void Only_a_rule_on_the_class_waits_for_the_verdict()
    {
        var byClass = new Rule { Action = RuleAction.Block, Classes = [AdClass.Retargeted] };

        Assert.That(Masks(new() { Action = RuleAction.Block, Topics = ["travel"] }, Hotel), Is.True);
        Assert.That((Masks(byClass, Hotel), Masks(byClass, Hotel, Retargeted)), Is.EqualTo(((bool?)null, (bool?)true)));
    }

    [TestCase(0, ExpectedResult = false)]
    [TestCase(1, ExpectedResult = null)]
    public bool? An_ad_that_was_let_through_is_covered_again_while_a_new_picture_is_read(int picturesHash)
    {
        var terms = new Terms(Policy.Empty.Add(new() { Action = RuleAction.Block, Subjects = ["gambling"] }), Strictness.Cautious, []);
        var shown = new ShownAd("ad", DateTimeOffset.UnixEpoch);
        shown.Judge(shown.Revise([]), Hotel, Retargeted, new Decision(Masked: false, null));

        shown.Learn(shown.Revise([]), Hotel with { Pending = [EvidenceSource.Picture], PicturesHash = picturesHash });

        return shown.LookUnder(terms, DateTimeOffset.UnixEpoch.AddMinutes(1)).Decision?.Masked;
    }

    private static bool? Masks(Rule rule, AdEvidence evidence, AdVerdict verdict = null, bool waitsForLanding = false) =>
        Decider.Decide(evidence, verdict, new Terms(Policy.Empty.Add(rule), Strictness.Cautious, []), waitsForLanding)?.Masked;
}
