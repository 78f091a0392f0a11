namespace MyAdChoices.Categorization.Tests;

internal sealed class TaxonomyTests
{
    [TestCase("TRAVEL/Trains", "travel/trains")]
    [TestCase(" health & FITNESS ", "health-fitness")]
    [TestCase("theme-parks", "travel/theme-parks")]
    [TestCase("travel/golf", null)]
    public void A_topic_is_found_by_id_or_name(string typed, string? id) => Assert.That(Taxonomy.Bundled.Find(typed)?.Id, Is.EqualTo(id));

    [TestCase("travel/trians", "travel/trains")]
    [TestCase("health", "health-fitness")]
    [TestCase("helth", "health-fitness")]
    [TestCase("tehnology", "technology-computing")]
    [TestCase("hotles", "travel/hotels")]
    [TestCase("finanse", "personal-finance")]
    [TestCase("finance", "personal-finance")]
    [TestCase("travel/golf", "sports/golf")]
    [TestCase("qqqqqqqq", null)]
    [TestCase("", null)]
    public void A_typo_gets_a_suggestion(string typed, string? id) => Assert.That(Taxonomy.Bundled.Suggest(typed), Is.EqualTo(id));

    [Test]
    public void Five_of_the_32_top_level_topics_are_sensitive()
    {
        Assert.That(Taxonomy.Bundled.TopLevel, Has.Count.EqualTo(32));
        Assert.That(Taxonomy.Bundled.TopLevel.Count(topic => Taxonomy.IsSensitive(topic.Id)), Is.EqualTo(5));
        Assert.That(Taxonomy.IsSensitive("religion/islam"));
    }
}
