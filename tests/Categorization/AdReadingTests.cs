using System.Text;
using System.Text.Json;
using static MyAdChoices.Categorization.AdCategorizer;
using static MyAdChoices.Categorization.Tests.Samples;

namespace MyAdChoices.Categorization.Tests;

internal sealed class AdReadingTests
{
    private const double Cautious = 0.15;
    private const string Diabetes = "Lower your blood sugar. New treatment for type 2 diabetes";
    private const string Headlines = "Breaking news, latest headlines, world news, weather and politics: Senate election results";

    private static AdCategorizer Ads => new(Shared);

    [TestCase("Wine tours in Tuscany, hotel included", "alcohol")]
    [TestCase("BET365", "gambling")]
    [TestCase("Get $200 when you bet $5", "gambling")]
    [TestCase("Lose 20 pounds by June", "dieting")]
    [TestCase("Contrat obsèques sans questionnaire", "funerals")]
    [TestCase("Pañales con un 30% de descuento", "pregnancy")]
    [TestCase("Prestiti veloci per pensionati", "credit")]
    [TestCase("GETFREESPINS today", "gambling")]
    public void A_subject_is_found_in_any_topic_language_or_spelling(string words, string subject) =>
        Assert.That(Ads.OfPicture(words).Subjects.Of(subject), Is.AtLeast(0.5));

    [TestCase("Your best bet for cheap flights")]
    [TestCase("Old-fashioned ROOT BEER, 12 cans")]
    [TestCase("Hot glue guns for crafters")]
    [TestCase("Baby carrots and hummus")]
    [TestCase("Try our notes app. No credit card required")]
    [TestCase("Pistolet à colle sans fil")]
    [TestCase("Pure nostalgia: toys of the 80s")]
    public void A_look_alike_has_no_subject(string words) => Assert.That(Ads.OfWords(null, words).Subjects.Values, Has.All.LessThan(Cautious));

    [TestCase("draftkings.com", "gambling")]
    [TestCase("luckyonlinecasino.test", "gambling")]
    [TestCase("gunbroker.com", "weapons")]
    [TestCase("quick-loans.test", "credit")]
    public void The_advertisers_name_can_be_enough(string advertiser, string subject) =>
        Assert.That(Ads.OfWords(advertiser, "Learn more").Subjects.Of(subject), Is.AtLeast(0.5));

    [TestCase("yahoo.com")]
    [TestCase("unlisted-portal.test")]
    public void A_portals_front_page_never_overrules_the_ads_words(string portal)
    {
        var (words, landing) = (Ads.OfWords(portal, Diabetes), Landing($"https://{portal}/", Headlines, Headlines));

        Assert.That(Combine([landing, words]), Is.EqualTo(Combine([words])));
        Assert.That(Combine([landing, words]).Topic, Is.EqualTo("health-fitness/diabetes"));
        Assert.That(Combine([landing]).Topics.Likeliest, Does.StartWith("news/"));
    }

    [Test]
    public void Sources_that_agree_are_surer_and_one_that_disagrees_is_not_silenced()
    {
        var (bid, hotel) = (OfBid(["IAB7-20"], null), Landing("https://a.test/rooms", "Harbour hotel", Hotel));
        var agreeing = Combine([bid, bid with { Source = EvidenceSource.Words }]);
        var split = Combine([Ads.OfWords(null, Diabetes), hotel, hotel with { Source = EvidenceSource.Picture }]);

        Assert.That(agreeing.Topics.Of("health-fitness"), Is.GreaterThan(bid.Topics.Of("health-fitness")));
        Assert.That(split.Topics.Of("health-fitness"), Is.InRange(Cautious, split.Topics.Of("travel")));
        Assert.That(split.Subjects.Of("health"), Is.AtLeast(0.5));
    }

    [Test]
    public void Combined_chances_are_ordered_add_up_to_at_most_one_and_ignore_the_order_of_sources()
    {
        var random = new Random(3);
        string[] topics = [.. Taxonomy.Bundled.SubTopics.Select(topic => topic.Id).Take(40), "gone/topic"];
        for (var trial = 0; trial < 200; trial++)
        {
            SourceReading[] sources =
            [
                .. Enumerable.Range(1, random.Next(2, 5)).Select(kind => new SourceReading(
                    (EvidenceSource)kind, new(random.GetItems(topics, 3).Distinct().Select(id => KeyValuePair.Create(id, random.NextDouble() / 3))))),
            ];
            var combined = Combine(sources).Topics;
            var reversed = Combine([.. sources.Reverse()]).Topics;

            Assert.That(combined.Values, Is.Ordered.Descending);
            Assert.That(combined.Values.Sum(), Is.AtMost(1.01));
            Assert.That(combined.Values.Sum(), Is.EqualTo(reversed.Values.Sum()).Within(0.01));
        }
    }

    [Test]
    public void A_landing_has_the_subject_of_its_title_but_not_of_a_passing_mention()
    {
        var body = string.Concat(Enumerable.Repeat(Hotel + " ", 12));

        Assert.That(Landing("https://a.test/stay", "Hotel with wine tasting", body).Subjects.Of("alcohol"), Is.AtLeast(0.5));
        Assert.That(Landing("https://a.test/stay", "Harbour hotel", body + "Pay by credit card.").Subjects.Of("credit"), Is.LessThan(Cautious));
    }

    [Test]
    public void A_correction_settles_the_topic_and_drops_only_the_subjects_that_went_with_the_old_one()
    {
        var tour = Ads.OfWords(null, "Cheap flights and hotels in Rome, with a free beer");

        Assert.That(Combine([Ads.OfWords(null, Diabetes), OfCorrection("travel/hotels")]), Is.EqualTo(Combine([OfCorrection("travel/hotels")])));
        Assert.That(Combine([tour, OfCorrection("travel/trains")]).Subjects.Keys, Is.EqualTo(["alcohol"]));
        Assert.That(Combine([OfCorrection("food-drink/wine")]).Subjects.Keys, Is.EqualTo(["alcohol"]));
    }

    [TestCase("IAB7 IAB7-20", null, "health-fitness/diabetes", "health")]
    [TestCase("iab8-18", 1, "food-drink/wine", "alcohol")]
    [TestCase("IAB20-99", 1, "travel/destinations", "")]
    [TestCase("IAB9-9", 1, "hobbies-interests/crafts", "tobacco-drugs")]
    [TestCase("IAB13", 1, "personal-finance/financial-planning", "")]
    [TestCase("181", 6, "hobbies-interests/gambling", "gambling")]
    [TestCase("181", 3, "fashion/jewelry-watches", "")]
    [TestCase("1366", 8, "hobbies-interests/gambling", "gambling")]
    [TestCase("1548", null, null, "tobacco-drugs")]
    [TestCase("181", 4, null, "")]
    [TestCase("IAB24 nonsense", null, null, "")]
    public void A_bids_codes_are_read_by_their_taxonomy(string codes, int? cattax, string? topic, string subjects)
    {
        var reading = Combine([OfBid(codes.Split(' '), cattax)]);

        Assert.That((reading.Topic, string.Join(' ', reading.Subjects.Keys)), Is.EqualTo((topic, subjects)));
    }

    [TestCase("fibromyalgia", "FIBROMYALGIA? Call us", true)]
    [TestCase("fibromyalgia", "Relief from widespread muscle pain and chronic fatigue", true)]
    [TestCase("fibromyalgia", Hotel, false)]
    [TestCase("Diabetes", "Socks and hotel slippers for diabetic guests", true)]
    [TestCase("crème brûlée", "Cheap flights, with CREME BRULEE on board", true)]
    [TestCase("root beer", "Hotels with free root beer", true)]
    [TestCase("perte de cheveux", "Vols pas chers vers Paris", false)]
    [TestCase("perte de cheveux", "Stop à la perte des cheveux", true)]
    [TestCase("Haarausfall", "Günstige Flüge nach Mallorca buchen", false)]
    [TestCase("cat", "A catalogue of hotels", false)]
    public void A_phrase_matches_by_word_or_meaning_also_after_the_ad_was_stored(string phrase, string words, bool matches)
    {
        var live = Ads.OfWords(null, words);
        var stored = JsonSerializer.Deserialize<SourceReading>(JsonSerializer.Serialize(live));
        var phrases = Ads.PhrasesOf([phrase]);

        Assert.That(stored, Is.EqualTo(live));
        Assert.That(Combine([live], phrases, null).About.GetValueOrDefault(phrase) >= Cautious, Is.EqualTo(matches));
        Assert.That(Combine([stored], phrases, words).About, Is.EqualTo(Combine([live], phrases, null).About));
    }

    [Test]
    public void A_stored_reading_holds_no_word_of_the_ad() =>
        Assert.That(JsonSerializer.Serialize(Ads.OfWords("zebrashop.test", "Zanzibar hotels")), Does.Not.Contain("zanzibar").IgnoreCase.And.Not.Contain("zebra"));

    [Test]
    public void Scrambled_words_and_names_never_throw()
    {
        string[] pieces = ["best bet", " ", "\ud800", "é", "1", "a", "*", ".", "casino", "xn--", "\0", "海", "://", new string('x', 70), "lose", "-"];
        var random = new Random(5);
        string Scrambled() => string.Concat(random.GetItems(pieces, random.Next(8)));
        for (var trial = 0; trial < 100; trial++)
        {
            SourceReading[] sources = [Ads.OfWords(Scrambled(), Scrambled()), OfBid([Scrambled()], random.Next(10))];
            Assert.That(Combine(sources, Ads.PhrasesOf([Scrambled()]), Scrambled()).Topics.Values, Has.All.InRange(0, 1));
        }
    }

    [TestCase("alcohol", "food-drink/wine", "alcohol")]
    [TestCase("Casino", "hobbies-interests/gambling", "gambling")]
    [TestCase("baby", "family-parenting/babies-toddlers", "pregnancy")]
    [TestCase("railway", "travel/trains", null)]
    [TestCase("toothache", "health-fitness/dental-care", "health")]
    public void Everyday_words_find_topics_and_subjects(string words, string topic, string? subject)
    {
        var found = TopicSearch.For(words, Shared);

        Assert.That(found.Topics.Take(4).Select(match => match.Id), Does.Contain(topic));
        Assert.That(found.Subjects.Select(match => match.Id).FirstOrDefault(), Is.EqualTo(subject));
    }

    [Test]
    public void Nonsense_finds_no_topic() => Assert.That(TopicSearch.For("xqzvt", Shared).Topics, Is.Empty);

    private static SourceReading Landing(string url, string title, string body) =>
        Ads.OfLanding(url, Encoding.UTF8.GetBytes(Page(title, body)), "text/html");
}
