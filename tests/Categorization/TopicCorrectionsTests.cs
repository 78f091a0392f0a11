namespace MyAdChoices.Categorization.Tests;

internal sealed class TopicCorrectionsTests
{
    [TestCase("shop.test", "sports/golf")]
    [TestCase("WWW.Shop.test.", "sports/golf")]
    [TestCase("eu.rail.shop.test", "travel/trains")]
    [TestCase("myshop.test", null)]
    [TestCase("", null)]
    public void The_nearest_corrected_domain_applies(string host, string? topic)
    {
        var corrections = new TopicCorrections();
        corrections.Set("https://www.SHOP.test/basket", "Golf");
        corrections.Set("rail.shop.test", "travel/trains");

        Assert.That(corrections.Find(host), Is.EqualTo(topic));
    }

    [TestCase("not a site", "sports/golf", "is not a site")]
    [TestCase("a.test", "sports/glof", "Did you mean sports/golf?")]
    [TestCase("a.test", "sports", "Choose one of its sub-topics")]
    public void A_wrong_entry_is_explained_and_changes_nothing(string site, string topic, string message)
    {
        var corrections = new TopicCorrections();
        corrections.Set("kept.test", "pets/dogs");

        Assert.That(
            () => corrections.Replace(new Dictionary<string, string> { ["b.test"] = "pets/cats", [site] = topic }),
            Throws.ArgumentException.With.Message.Contains(message));
        Assert.That(corrections.All.Keys, Is.EqualTo(new[] { "kept.test" }));
    }
}
