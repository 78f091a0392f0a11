using MyAdChoices.Detection;
using static MyAdChoices.Policies.Tests.Examples;

namespace MyAdChoices.Policies.Tests;

internal sealed class WarningTests
{
    [Test]
    public void An_allow_that_two_blocks_beat_between_them_names_both()
    {
        var policy = With(
            Allow with { Id = "a", Topics = ["travel/trains", "home"] },
            Block with { Id = "b", Topics = ["travel"] },
            Block with { Id = "c", Topics = ["home"] });

        Assert.That(policy.Warnings(hasPopulationServer: true).Single().Message, Does.StartWith("Rule a never applies: rules b, c block"));
    }

    [TestCase(false, ExpectedResult = 1)]
    [TestCase(true, ExpectedResult = 0)]
    public int A_percentile_needs_a_population_server(bool hasServer) => With(Block with { MinPercentile = 90 }).Warnings(hasServer).Count;

    [Test]
    public void An_allow_is_warned_of_exactly_when_no_ad_can_pass_by_it()
    {
        AdTraits[] everyAd =
        [
            .. from topic in Topics.Append(null)
               from adClass in Enum.GetValues<AdClass>()
               from selector in new[] { "a.test", "b.test", "c.test", null }
               from bits in new double?[] { null, 0, 1, 2, 3 }
               select new AdTraits(topic, adClass, selector, null, null, bits, null),
        ];
        var random = new Random(7);
        var warned = 0;
        for (var trial = 0; trial < 300; trial++)
        {
            var policy = With([.. Enumerable.Range(0, 5).Select(_ => RandomRule(random))]);
            var useless = policy.Rules.Where(rule => rule.Action == RuleAction.Allow && everyAd.Where(rule.Matches).All(ad => policy.Decide(ad).Masked));

            Assert.That(policy.Warnings(hasPopulationServer: true).Select(warning => warning.Rule), Is.EqualTo(useless));
            warned += useless.Count();
        }

        Assert.That(warned, Is.GreaterThan(30));
    }
}
