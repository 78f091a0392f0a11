using MyAdChoices.Detection;
using static MyAdChoices.Policies.Tests.Examples;

namespace MyAdChoices.Policies.Tests;

internal sealed class DecisionTests
{
    [TestCase("travel/trains", AdClass.InterestBased, ExpectedResult = false)]
    [TestCase("travel/theme-parks", AdClass.InterestBased, ExpectedResult = false)]
    [TestCase("travel/hotels", AdClass.InterestBased, ExpectedResult = true)]
    [TestCase("travel/trains", AdClass.Retargeted, ExpectedResult = true)]
    [TestCase("travel/trains", AdClass.NotInterestBased, ExpectedResult = true)]
    [TestCase(null, AdClass.Undecided, ExpectedResult = true)]
    public bool Alice_sees_only_interest_based_ads_on_trains_and_theme_parks(string? topic, AdClass adClass) =>
        new Policy(RuleAction.Block, [Allow with { Classes = [AdClass.InterestBased], Topics = ["travel/trains", "travel/theme-parks"] }])
            .Decide(Ad(topic, adClass)).Masked;

    [TestCase("health-fitness/cancer", AdClass.InterestBased, 25.0, ExpectedResult = true)]
    [TestCase("health-fitness/cancer", AdClass.Retargeted, 80.0, ExpectedResult = true)]
    [TestCase("health-fitness/cancer", AdClass.InterestBased, 24.9, ExpectedResult = false)]
    [TestCase("health-fitness/cancer", AdClass.InterestBased, null, ExpectedResult = false)]
    [TestCase("health-fitness/cancer", AdClass.NotInterestBased, 80.0, ExpectedResult = false)]
    [TestCase("travel/hotels", AdClass.InterestBased, 80.0, ExpectedResult = false)]
    public bool Bob_masks_interest_based_health_ads_once_his_profile_is_unique(string topic, AdClass adClass, double? percentile) =>
        With(Block with { Classes = [AdClass.InterestBased], Topics = ["health-fitness"], MinPercentile = 25 })
            .Decide(Ad(topic, adClass, percentile)).Masked;

    [TestCase("shop.new-hosting.test", "shop.new-hosting.test", ExpectedResult = true)]
    [TestCase("github.io", "someone.github.io", ExpectedResult = false)]
    public bool A_rule_holds_for_a_site_that_only_a_newer_suffix_list_knows(string typed, string advertiser) =>
        (Block with { Advertisers = [RuleValues.Site(typed)] }).Matches(Ad("home") with { Advertiser = advertiser });

    [Test]
    public void A_rule_on_a_public_suffix_is_refused_as_it_would_match_nothing() =>
        Assert.That(() => new RuleDraft("block") { Advertisers = ["github.io"] }.ToRule(Values),
            Throws.TypeOf<PolicyException>().With.Message.Contains("like example.github.io"));

    [Test]
    public void A_block_beats_an_allow_in_either_order()
    {
        var (block, allow) = (Block with { Id = "b", Sites = ["news.test"] }, Allow with { Id = "a", Topics = ["travel"] });

        Assert.That(With(block, allow).Decide(Ad("travel/hotels")), Is.EqualTo(new Decision(true, block)));
        Assert.That(With(allow, block).Decide(Ad("travel/hotels")), Is.EqualTo(new Decision(true, block)));
    }

    [TestCase("home", ExpectedResult = true)]
    [TestCase("home/gardening", ExpectedResult = true)]
    [TestCase("homework/maths", ExpectedResult = false)]
    [TestCase(null, ExpectedResult = false)]
    public bool A_top_level_topic_covers_its_sub_topics_while_the_class_is_undecided(string? topic) =>
        With(Block with { Topics = ["home"] }).Decide(Ad(topic, AdClass.Undecided)).Masked;

    [Test]
    public void Every_condition_must_hold_and_none_holds_on_the_unknown()
    {
        var policy = With(Block with { Selectors = ["x.test", "ads.test"], Advertisers = ["shop.test"], Sites = ["news.test"], MinBits = 0 });
        var ad = Ad("home") with { UniquenessBits = 0 };
        AdTraits[] misses =
            [ad with { Selector = null }, ad with { Advertiser = null }, ad with { Site = "other.test" }, ad with { UniquenessBits = null }];

        Assert.That(policy.Decide(ad).Masked);
        Assert.That(misses.Select(policy.Decide), Is.All.EqualTo(new Decision(false, null)));
    }

    [Test]
    public void Adding_the_same_rule_again_changes_nothing()
    {
        var policy = With(Block with { Topics = ["travel", "home"] });

        Assert.That(policy.Add(Block with { Topics = ["home", "travel"] }), Is.SameAs(policy));
    }

    [Test]
    public void A_replaced_rule_keeps_its_place_and_loses_its_id()
    {
        var policy = With(Block with { Id = "a", Topics = ["travel"] }, Block with { Id = "b", Topics = ["home"] })
            .Replace("A", Block with { Sites = ["news.test"] });

        Assert.That(policy.Rules[0].Sites, Is.EqualTo(new[] { "news.test" }));
        Assert.That(policy.Find("a"), Is.Null);
    }

    [Test]
    public void A_rule_reads_as_a_sentence()
    {
        var rule = Block with
        {
            Classes = [AdClass.InterestBased],
            Topics = ["a", "b", "c"],
            Advertisers = ["shop.test"],
            Selectors = ["ads.test"],
            Sites = ["news.test"],
            MinBits = 1.5,
        };

        Assert.That(
            rule.Describe(id => id.ToUpperInvariant()),
            Is.EqualTo("Block interest-based or retargeted ads about A, B or C from shop.test chosen by ads.test on news.test "
                + "when my profile's uniqueness is 1.5 bits or more"));
    }
}
