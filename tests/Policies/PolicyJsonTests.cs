using MyAdChoices.Detection;
using MyAdChoices.Policies.Json;
using static MyAdChoices.Policies.Tests.Examples;

namespace MyAdChoices.Policies.Tests;

internal sealed class PolicyJsonTests
{
    [Test]
    public void What_is_written_reads_back_the_same()
    {
        var random = new Random(3);
        for (var trial = 0; trial < 100; trial++)
        {
            var policy = new Policy((RuleAction)random.Next(2), Enumerable.Range(0, random.Next(6)).Select(_ => RandomRule(random)));
            var read = PolicyJson.Parse(PolicyJson.ToJson(policy, id => id).ToJsonString(), Values);

            Assert.That(read.Default, Is.EqualTo(policy.Default));
            Assert.That(read.Rules, Is.EqualTo(policy.Rules));
        }
    }

    [Test]
    public void A_file_typed_by_hand_reads_like_a_clean_one()
    {
        const string Typed = """
            // Mine
            { "Rules": [
              { "Action": " BLOCK", "topic": "Travel", /* soon more */ "class": ["Interest based",], "min-percentile": "25%", "minBits": null, },
            ], }
            """;
        var clean = With(Block with { Topics = ["travel"], Classes = [AdClass.InterestBased], MinPercentile = 25 });

        Assert.That(PolicyJson.Parse(Typed.ReplaceLineEndings("\r"), Values).Rules, Is.EqualTo(clean.Rules));
    }

    [TestCase("""{ "action": "block" "topics": [] }""", "not valid JSON")]
    [TestCase("""{ "action": "block", "topcs": ["travel"] }""", "no key 'topcs'")]
    [TestCase("""{ "action": "block", "topics": ["travle"] }""", "no topic 'travle'")]
    [TestCase("""{ "action": "block", "topics": [["travel"]] }""", "A quoted text")]
    [TestCase("""{ "action": "block", "topics": "\ud800" }""", "escape")]
    [TestCase("""{ "action": "block", "topic": "home", "topics": "travel" }""", "given twice")]
    [TestCase("""{ "action": "hide", "topics": "travel" }""", "no action")]
    [TestCase("""{ "topics": "travel" }""", "no action")]
    [TestCase("""{ "action": "block", "topics": [] }""", "needs a topic")]
    [TestCase("""{ "action": "block", "classes": "red\u001b[0m" }""", "no class 'red?[0m'")]
    [TestCase("""{ "action": "block", "sites": "a b" }""", "no domain")]
    [TestCase("""{ "action": "block", "sites": "bu\u0308cher.de" }""", "accent")]
    [TestCase("""{ "action": "block", "minPercentile": 101 }""", "no percentile")]
    [TestCase("""{ "action": "block", "minBits": "NaN" }""", "no number of bits")]
    [TestCase("""{ "id": "ONE", "action": "block", "minBits": 1 }""", "Two rules")]
    public void A_broken_rule_is_named_by_its_line(string rule, string cause)
    {
        var text = $$"""
            { "rules": [
              { "id": "one", "action": "allow", "topics": "home" },
              {{rule}}
            ] }
            """;

        Assert.That(() => PolicyJson.Parse(text, Values), Throws.TypeOf<PolicyException>().With.Message.StartWith("Line 3: ").And.Message.Contains(cause));
    }

    [TestCase("")]
    [TestCase("// nothing")]
    [TestCase("{}")]
    [TestCase("[]")]
    [TestCase("""{ "default": "allow" } x""")]
    [TestCase("""{ "rules": [[[[[[[[[[[]]]]]]]]]]] }""")]
    public void What_is_no_policy_is_refused(string text) =>
        Assert.That(() => PolicyJson.Parse(text, Values), Throws.TypeOf<PolicyException>().With.Message.StartWith("Line 1: "));

    [Test]
    public void A_damaged_file_gives_a_policy_or_a_problem_and_never_a_crash()
    {
        var random = new Random(11);
        var text = PolicyJson.Write(With([.. Enumerable.Range(0, 4).Select(_ => RandomRule(random))]));
        var refused = 0;
        for (var trial = 0; trial < 2000; trial++)
        {
            var at = random.Next(text.Length);
            try
            {
                PolicyJson.Parse(text.Remove(at, Math.Min(random.Next(4), text.Length - at)).Insert(at, random.GetString("{}[]\",:\\/*0é", 1)), Values);
            }
            catch (PolicyException failure)
            {
                Assert.That(failure.Message, Does.Match(@"^Line \d+: [^\n]+$"));
                refused++;
            }
        }

        Assert.That(refused, Is.GreaterThan(1000));
    }

    [TestCase("Example.COM ", ExpectedResult = "example.com")]
    [TestCase("https://www.example.co.uk:8443/a?b", ExpectedResult = "example.co.uk")]
    [TestCase("*.example.com.", ExpectedResult = "example.com")]
    [TestCase("bücher.de", ExpectedResult = "xn--bcher-kva.de")]
    public string An_address_stands_for_its_site(string typed) => RuleValues.Site(typed);

    [Test]
    public void A_blank_value_is_refused_rather_than_dropped() =>
        Assert.That(() => new RuleDraft("block") { Topics = ["home"], Sites = [" "] }.ToRule(Values), Throws.TypeOf<PolicyException>());
}
