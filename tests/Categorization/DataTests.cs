using MyAdChoices.Categorization.Model;
using MyAdChoices.Categorization.Words;

namespace MyAdChoices.Categorization.Tests;

internal sealed class DataTests
{
    private const string Remedy = "Make them again, as docs/topics.md says under \"Changing the data\".";

    private static readonly string[] SubTopics = [.. Taxonomy.Bundled.SubTopics.Select(topic => topic.Id)];

    [Test]
    public void The_vectors_were_made_from_the_present_keywords_and_examples() => Assert.That(
        ExampleVectors.Load().SourceHash,
        Is.EqualTo(ExampleVectors.HashOf(ExampleVectors.Sources())),
        Remedy);

    [Test]
    public void The_vectors_of_ads_and_the_weights_of_subjects_were_made_from_the_present_texts()
    {
        Assert.That(ExampleVectors.LoadAds().SourceHash, Is.EqualTo(ExampleVectors.HashOf(ExampleVectors.AdSources())), Remedy);
        Assert.That(new SubjectModel().SourceHash, Is.EqualTo(SubjectModel.HashOf(SubjectModel.Sources())), Remedy);
    }

    [Test]
    public void Every_subject_has_terms_in_every_language_and_each_is_spelt_as_it_is_looked_up()
    {
        var terms = SubjectTerms.Bundled().ToList();
        var texts = terms.Select(term => term.Text).Concat(BundledData.Lists("ads/look-alikes").Select(entry => entry.Text));

        Assert.That(terms.Select(term => term.Subject).Distinct(), Is.EquivalentTo(Subjects.All.Select(subject => subject.Id)));
        Assert.That(terms.DistinctBy(term => (term.Subject, term.Language)).Count(), Is.EqualTo(13 * 5));
        Assert.That(texts, Has.All.Matches(@"^(\*[a-z]+|[a-z]+\*|[a-z0-9]+( [a-z0-9]+)*)$"));
    }

    [Test]
    public void Every_code_of_a_bid_leads_to_a_sub_topic_or_a_subject()
    {
        var codes = BundledData.Lists("ads/bids", ' ').Where(entry => entry.Id != "broadest").Select(entry => entry.Text.Split("..")[0]);
        var readings = codes.Select(code => code[0] switch
        {
            'c' => AdCategorizer.OfBid([code[1..]], 7),
            'a' => AdCategorizer.OfBid([code[1..]], 3),
            'p' => AdCategorizer.OfBid([code[1..]], 8),
            _ => AdCategorizer.OfBid([code], 1),
        }).ToList();

        Assert.That(readings.Select(reading => reading.Topics.Count + reading.Subjects.Count), Has.None.Zero);
        Assert.That(readings.SelectMany(reading => reading.Topics.Keys).Except(SubTopics), Is.Empty);
        Assert.That(readings.SelectMany(reading => reading.Subjects.Keys).Except(Subjects.All.Select(subject => subject.Id)), Is.Empty);
    }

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
