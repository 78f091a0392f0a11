using System.Runtime.InteropServices;
using MyAdChoices.Categorization.Model;
using static MyAdChoices.Categorization.Tests.Samples;

namespace MyAdChoices.Categorization.Tests;

internal sealed class CategorizerTests
{
    [TestCase("Bright Smile", Dentist, "health-fitness/dental-care")]
    [TestCase("Harbour View", Hotel, "travel/hotels")]
    [TestCase("Swift 3", "Running shoes for your next marathon. Light, with a soft sole.", "sports/running-athletics")]
    [TestCase("Paris to Milan by rail", "Find a seat on the night train. Tickets from 29 euros.", "travel/trains")]
    [TestCase("Fixed for five years", "Compare mortgages for your first home.", "real-estate/mortgages")]
    [TestCase("Cabinet dentaire", "Nos dentistes soignent vos caries et posent des implants.", "health-fitness/dental-care")]
    [TestCase("Vuelos baratos", "Reserva tu billete de avión con las mejores aerolíneas.", "travel/air-travel")]
    [TestCase("Calciomercato", "Il portiere lascia la squadra dopo la partita di Serie A.", "sports/soccer")]
    public void A_short_plain_page_gets_its_sub_topic(string title, string text, string topic) =>
        Assert.That(Shared.OfHtml("https://a.test/", Page(title, $"<p>{text}</p>")).Topic, Is.EqualTo(topic));

    [TestCase("Cheap car insurance", "personal-finance")]
    [TestCase("Lose weight fast", "health-fitness")]
    [TestCase("Tennis rackets, 20% off", "sports")]
    [TestCase("Grain-free food your dog will love. Shop now", "pets")]
    [TestCase("Meet singles near you", "society")]
    public void The_few_words_of_an_ad_are_enough(string words, string top) =>
        Assert.That(Shared.OfText("", null, words).Topic, Does.StartWith(top + "/"));

    [TestCase("https://a.test/recipes/chocolate-cake?utm_source=golf", "food-drink")]
    [TestCase("https://bestdogbreeders.test/", "pets")]
    [TestCase("https://qzx.ac.uk/", "education")]
    [TestCase("https://www.google.com/search?q=asthma+inhaler", "health-fitness")]
    public void The_address_alone_can_be_enough(string url, string top) =>
        Assert.That(Shared.OfText(url, null, null).Topic, Does.StartWith(top + "/"));

    [Test]
    public void Candidates_lie_under_three_top_level_topics_and_the_evidence_quotes_the_page()
    {
        var reading = Shared.OfText("", null, Dentist);

        Assert.That(reading.Candidates.Select(Taxonomy.TopOf).Distinct().Count(), Is.EqualTo(3));
        Assert.That(reading.Candidates[0], Is.EqualTo(reading.Topic));
        Assert.That(reading.Evidence, Does.Contain("Dental care").And.Contain("\"dentists\""));
    }

    [TestCase("", "")]
    [TestCase("12345", "!!! 678")]
    [TestCase("Sign in", "Enter your email and password to continue.")]
    [TestCase("Ad", "Click here")]
    [TestCase("Big sale", "Shop now and save 30%")]
    [TestCase("Home", "Welcome")]
    [TestCase("xqzt", "vbnm qwrtp zxcvk")]
    [TestCase("Page", "Lorem ipsum dolor sit amet, consectetur adipiscing elit.")]
    public void Words_with_no_topic_get_none(string title, string text) =>
        Assert.That(Shared.OfText("https://a.test/", title, text).Topic, Is.Null);

    [TestCase("404 Not Found", "nginx", "an error page")]
    [TestCase("Page not found | Harbour Hotel", Hotel, "an error page")]
    [TestCase("Oups", "Page introuvable. Retour à l'accueil.", "an error page")]
    [TestCase("Just a moment...", "Enable JavaScript and cookies to continue", "a bot wall")]
    [TestCase("Shop", "Please verify you are a human to go on.", "a bot wall")]
    [TestCase("golf.test", "This domain is for sale!", "a placeholder")]
    public void A_page_that_stands_in_for_another_gets_no_topic(string title, string text, string kind)
    {
        var reading = Shared.OfHtml("https://golf.test/", Page(title, text));

        Assert.That((reading.Topic, reading.Evidence), Is.EqualTo(((string)null, $"This is {kind}.")));
    }

    [Test]
    public void An_article_about_errors_is_no_error_page()
    {
        var text = string.Concat(Enumerable.Repeat("Check the web server log, the PHP plugins and the WordPress hosting settings. ", 20));

        Assert.That(Shared.OfText("", "How to fix a 502 Bad Gateway on your site", text).Topic, Does.StartWith("technology-computing/"));
    }

    [TestCase("Unser Hotel liegt direkt am See und ist auch mit der Bahn gut zu erreichen. Wir freuen uns auf Sie.")]
    [TestCase("Het hotel ligt aan het strand en is ook voor gezinnen een goede keuze.")]
    [TestCase("O nosso hotel fica em frente ao mar e tem uma piscina para você e seus filhos, com muito conforto.")]
    [TestCase("Гостиница у моря с завтраком и бассейном, Wi-Fi")]
    [TestCase("海辺のホテルで朝食付きの宿泊プランをご用意しています")]
    public void A_language_that_is_not_covered_gets_no_topic(string text)
    {
        var reading = Shared.OfText("", null, text);

        Assert.That(reading.Topic, Is.Null);
        Assert.That(reading.Evidence, Does.Contain("not in English"));
    }

    [Test]
    public void A_known_site_decides_the_top_level_topic_and_its_text_the_sub_topic()
    {
        Assert.That(Shared.OfText("https://m.booking.com/x", null, Dentist).Topic, Does.StartWith("travel/"));
        Assert.That(Shared.OfText("https://www.webmd.com/x", null, Dentist).Topic, Is.EqualTo("health-fitness/dental-care"));
        Assert.That(Shared.OfText("https://notbooking.com.test/x", null, Dentist).Topic, Is.EqualTo("health-fitness/dental-care"));
    }

    [Test]
    public void A_site_listed_under_a_top_level_topic_gets_one_of_its_sub_topics_even_behind_a_bot_wall()
    {
        var sites = BundledData.Entries("sites/").First(entry => entry.Id == "pets").Text.Split(' ');

        Assert.That(Shared.OfText($"https://{sites[0]}/", "Just a moment...", null).Topic, Does.StartWith("pets/"));
    }

    [Test]
    public void A_general_site_is_judged_page_by_page()
    {
        Assert.That(Shared.OfText("https://www.nytimes.com/2024/x", null, Hotel).Topic, Is.EqualTo("travel/hotels"));
        Assert.That(Shared.OfText("https://www.nytimes.com/", null, null).Topic, Does.StartWith("news/"));
    }

    [Test]
    public void The_cache_answers_only_for_the_same_address_and_words()
    {
        var first = Shared.OfHtml("https://cache.test/", Page("", Hotel, "<script>nonce = 1</script>"));

        Assert.That(Shared.OfHtml("https://cache.test/", Page("", Hotel, "<script>nonce = 2</script>")), Is.SameAs(first));
        Assert.That(Shared.OfHtml("https://cache.test/", Page("", Dentist)).Topic, Is.EqualTo("health-fitness/dental-care"));
        Shared.ClearCache();
        Assert.That(Shared.OfHtml("https://cache.test/", Page("", Hotel)), Is.Not.SameAs(first));
    }

    [Test]
    public void A_correction_beats_the_cache_and_the_site_list_until_it_is_removed()
    {
        var corrections = new TopicCorrections();
        using var categorizer = new Categorizer(corrections);
        string Topic() => categorizer.OfText("https://www.booking.com/", null, Hotel).Topic;
        Assert.That(Topic(), Is.EqualTo("travel/hotels"));

        corrections.Set("booking.com", "sports/golf");
        Assert.That(Topic(), Is.EqualTo("sports/golf"));

        corrections.Remove("booking.com");
        Assert.That(Topic(), Is.EqualTo("travel/hotels"));
    }

    [Test]
    public void Threads_get_the_answers_that_one_thread_would()
    {
        var topics = Enumerable.Range(0, 24).AsParallel().AsOrdered().WithDegreeOfParallelism(6)
            .Select(i => Shared.OfText($"https://a.test/{i}", null, i % 2 == 0 ? Hotel : Dentist).Topic);

        Assert.That(topics.Chunk(2), Has.All.EqualTo(new[] { "travel/hotels", "health-fitness/dental-care" }));
    }

    [TestCase(null)]
    [TestCase(100)]
    [TestCase(2_000_000)]
    public void Keywords_answer_when_the_model_is_missing_or_cut_short(int? bytesLeft)
    {
        using var folder = new TemporaryFolder();
        var path = Path.Combine(folder.Path, "minilm.model");
        if (bytesLeft is { } count)
        {
            using var model = new BinaryReader(File.OpenRead(ModelFile.DefaultPath));
            File.WriteAllBytes(path, model.ReadBytes(count));
        }

        using var categorizer = new Categorizer(null, path, TimeProvider.System);

        Assert.That(categorizer.OfText("", null, Dentist).Topic, Is.EqualTo("health-fitness/dental-care"));
        Assert.That(categorizer.ModelProblem, Does.Contain("keywords alone").And.Not.Contain("\n"));
    }

    [Test]
    [Platform("Linux")]
    public void The_model_loads_with_the_telemetry_of_its_runtime_off()
    {
        Shared.WarmUp();

        Assert.That(Shared.ModelProblem, Is.Null);
        Assert.That(Marshal.PtrToStringUTF8(GetNativeVariable("ORT_DISABLE_TELEMETRY\0"u8.ToArray())), Is.EqualTo("1"));
    }

    [DllImport("libc", EntryPoint = "getenv")]
    private static extern nint GetNativeVariable(byte[] name);
}
