using MyAdChoices.Categorization;
using MyAdChoices.Policies.Json;
using static MyAdChoices.Policies.Tests.Examples;

namespace MyAdChoices.Policies.Tests;

internal sealed class ChanceTests
{
    // Most likely a hotel ad, but perhaps one for a cancer clinic.
    private static readonly AdTraits Doubtful = Ad("travel/hotels") with
    {
        TopicChances = Of(("travel/hotels", 0.7), ("health-fitness/cancer", 0.1), ("health-fitness/diabetes", 0.1)),
        SubjectChances = Of(("alcohol", 0.9), ("health", 0.2)),
        AboutChances = Of(("spas", 0.3)),
    };

    [TestCase("""{ "topic": "travel" }""", true, true)]
    [TestCase("""{ "topic": "health-fitness" }""", true, false)]
    [TestCase("""{ "topic": "health-fitness/cancer" }""", false, false)]
    [TestCase("""{ "subject": "Alcohol" }""", true, true)]
    [TestCase("""{ "subjects": ["gambling", "health"] }""", true, false)]
    [TestCase("""{ "subject": "alcohol", "topic": "home" }""", false, false)]
    [TestCase("""{ "about": "spas" }""", true, false)]
    public void A_cautious_block_needs_a_fair_chance_and_every_other_rule_the_likeliest_reading(string conditions, bool cautious, bool likeliest)
    {
        var block = PolicyJson.Parse($$"""{ "rules": [{ "action": "block", {{conditions[1..]}}] }""", Values).Rules[0];

        Assert.That(With(block).Decide(Doubtful, Strictness.Cautious).Masked, Is.EqualTo(cautious));
        Assert.That(With(block).Decide(Doubtful, Strictness.Balanced).Masked, Is.EqualTo(likeliest));
        Assert.That((block with { Action = RuleAction.Allow }).Matches(Doubtful, Strictness.Cautious), Is.EqualTo(likeliest));
    }

    [Test]
    public void A_decision_names_each_condition_that_held_and_the_source_that_speaks_most_for_it()
    {
        SourceReading[] sources =
        [
            new(EvidenceSource.Words, Of(("travel/hotels", 0.9))) { Subjects = Of(("alcohol", 0.1)) },
            new(EvidenceSource.Picture, Of(("travel/hotels", 0.2))) { Subjects = Of(("alcohol", 0.9)) },
        ];

        var decision = With(Block with { Topics = ["home", "travel"], Subjects = ["health", "alcohol"] }).Decide(Doubtful).WithSources(sources, [], null);

        Assert.That(decision.Grounds.Select(ground => ground.Describe()), Is.EqualTo(new[]
        {
            "Travel: 70% likely, from its words and its advertiser's name",
            "Alcohol: 90% likely, from the words in its picture",
        }));
    }

    [Test]
    public void An_ad_with_only_a_topic_has_the_subjects_that_it_implies() =>
        Assert.That(
            Array.ConvertAll(["health-fitness/cancer", "travel/hotels", null], topic => (Block with { Subjects = ["health"] }).Matches(Ad(topic))),
            Is.EqualTo(new[] { true, false, false }));

    [Test]
    public void Subjects_and_phrases_survive_the_file_and_are_put_in_words()
    {
        var draft = new RuleDraft("block") { Subjects = ["Tobacco", "credit"], About = [" “Crème\tbrûlée, \\ <b>” ", "hair loss", "Hair Loss"] };
        var policy = With(draft.ToRule(Values));

        Assert.That(PolicyJson.Parse(PolicyJson.Write(policy), Values).Rules, Is.EqualTo(policy.Rules));
        Assert.That(
            policy.Rules[0].Describe(id => id),
            Is.EqualTo("Block ads about Tobacco & drugs or Credit & debt and also about \"Crème brûlée, \\ <b>\" or \"hair loss\""));
    }

    [TestCase("gamblng", "fine", "no subject 'gamblng'. Use gambling, alcohol")]
    [TestCase("gambling", " ?! ", "has no word in it")]
    public void A_wrong_subject_or_an_empty_phrase_is_refused(string subject, string phrase, string message) => Assert.That(
        () => new RuleDraft("block") { Subjects = [subject], About = [phrase] }.ToRule(Values),
        Throws.TypeOf<PolicyException>().With.Message.Contains(message));

    [Test]
    public void An_allow_is_warned_of_when_a_block_takes_its_subject_or_its_phrase()
    {
        var policy = With(
            Allow with { Id = "topic", Topics = ["health-fitness/cancer"] },
            Allow with { Id = "phrase", About = ["Spas"] },
            Allow with { Id = "free", Subjects = ["alcohol"] },
            Block with { Subjects = ["health"] },
            Block with { About = ["spas"] });

        Assert.That(policy.Warnings(hasPopulationServer: true).Select(warning => warning.Rule.Id), Is.EqualTo(["topic", "phrase"]));
    }

    private static Chances Of(params (string Id, double Chance)[] chances) => new(chances.Select(entry => KeyValuePair.Create(entry.Id, entry.Chance)));
}
