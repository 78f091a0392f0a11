using MyAdChoices.Categorization.Model;
using MyAdChoices.Categorization.Words;

namespace MyAdChoices.Categorization.Tests;

internal sealed class DataTests
{
    private static readonly string[] SubTopics = [.. Taxonomy.Bundled.SubTopics.Select(topic => topic.Id)];

    [Test]
    public void The_vectors_were_made_from_the_present_keywords_and_examples() => Assert.That(
        ExampleVectors.Load().SourceHash,
        Is.EqualTo(ExampleVectors.HashOf(ExampleVectors.Sources())),
        "Make them again, as docs/topics.md says under \"Changing the data\".");

    [Test]
    public void Each_language_has_3000_keywords_and_some_for_every_sub_topic([Values("en", "fr", "es", "it")] string code)
    {
        var keywords = Language.Covered.Single(language => language.Code == code).Keywords().ToList();

        Assert.That(keywords.DistinctBy(keyword => keyword.Text).Count(), Is.AtLeast(3000));
        Assert.That(SubTopics.Except(keywords.Select(keyword => keyword.Id)), Is.Empty);
    }

    [Test]
    public void Every_sub_topic_has_several_English_examples() =>
        Assert.That(SubTopics.Except(Language.English.Examples().CountBy(example => example.Id).Where(id => id.Value > 1).Select(id => id.Key)), Is.Empty);

    [Test]
    public void The_site_list_has_3000_single_topic_sites_each_under_one_topic()
    {
        var sites = BundledData.Entries("sites/").SelectMany(entry => entry.Text.Split(' ').Select(site => (entry.Id, Site: site))).Distinct().ToList();
        var withTopic = sites.FindAll(entry => entry.Id != "general");

        Assert.That(withTopic.Where(entry => Taxonomy.Bundled.Find(entry.Id)?.Id != entry.Id), Is.Empty);
        Assert.That(withTopic.CountBy(entry => entry.Site).Where(site => site.Value > 1), Is.Empty);
        Assert.That(sites.Where(entry => PageAddress.Parse(entry.Site).Site != entry.Site), Is.Empty);
        Assert.That(sites.GroupBy(entry => entry.Site).Count(site => site.All(entry => entry.Id != "general")), Is.AtLeast(3000));
    }
}
