using System.Net;
using MyAdChoices.Detection;
using MyAdChoices.Storage;

namespace MyAdChoices.Dashboard.Tests.Pages;

/// <summary>Ads can be recognised and found, and each page's figures agree with those of the pages that it leads to.</summary>
internal sealed class FigureTests
{
    private const string Selector = "doubleclick.net";

    private RunningDashboard _dashboard;

    [OneTimeSetUp]
    public async Task StartAsync() => _dashboard = await RunningDashboard.StartAsync(prepare: folder =>
    {
        using var history = HistoryStore.Open(folder.HistoryFile, TimeProvider.System, Serilog.Core.Logger.None);
        var (now, earlier) = (DateTimeOffset.UtcNow, DateTimeOffset.UtcNow.AddDays(-3));
        var hotel = new AdRecord
        {
            Id = "hotel",
            Time = now,
            Site = "news.test",
            Selector = Selector,
            Advertiser = "lanternhotels.test",
            Topic = "travel/hotels",
            Class = AdClass.InterestBased,
            Words = "Rooms by the sea",
            Reason = "",
        };
        for (var index = 0; index < 30; index++)
        {
            history.SaveVisit(new(history.NextVisitId(), earlier, "news.test", "travel/hotels", [Selector]));
            history.SaveAd(hotel with { Id = $"old{index}", Time = earlier });
        }

        history.SaveVisit(new(history.NextVisitId(), now, "news.test", "travel/hotels", [Selector, "once.test"]));
        history.SaveVisit(new(history.NextVisitId(), now, "news.test", "family-parenting/pregnancy", ["nosy.test"]));
        history.SaveAd(hotel);
        history.SaveAd(hotel with { Id = "suite", Words = "Suites in town" });
        history.SaveAd(hotel with { Id = "casino", Advertiser = "xn--mnchen-3ya.de", Topic = "hobbies-interests/gambling", Words = "Spin to win", Masked = true, RuleId = "bets" });
        history.Flush();
        File.WriteAllText(folder.PolicyFile, """{ "rules": [{ "id": "bets", "action": "block", "subject": "gambling" }] }""");
    });

    [OneTimeTearDown]
    public async Task StopAsync() => await _dashboard.DisposeAsync();

    [Test]
    public async Task Repeats_share_a_row_and_a_masked_row_names_its_rule_and_hides_its_words()
    {
        var page = RunningDashboard.Parse(await _dashboard.Owner.GetStringAsync("/ads"));
        var repeats = page.SelectSingleNode("//a[@class='repeats']");

        Assert.That(page.SelectNodes("//tbody//th/q").Select(words => words.InnerText), Is.EquivalentTo(["Rooms by the sea", "Suites in town"]));
        Assert.That(page.SelectSingleNode("//tbody//details[not(@open)]/q").InnerText, Is.EqualTo("Spin to win"));
        Assert.That(await _dashboard.ReadAsync("/ads"), Does.Contain("33 ads in the last 7 days").And.Contain("Masked Block ads about Gambling"));
        Assert.That(repeats.InnerText, Is.EqualTo("31 times"));
        Assert.That(await _dashboard.ReadAsync(AddressOf(repeats)), Does.Contain("31 showings"));
    }

    [TestCase("https://www.lanternhotels.test/rooms?a=1,2", 32)]
    [TestCase("Lantern Hotels", 32)]
    [TestCase("google", 33)]
    [TestCase("suites in", 1)]
    [TestCase("München", 1)]
    [TestCase("münchen.de", 1)]
    public async Task The_search_takes_what_people_type(string typed, int ads) =>
        Assert.That(await _dashboard.ReadAsync($"/ads?search={Uri.EscapeDataString(typed)}"), Does.Match($@"(?<!\d){ads} ads? in the last"));

    [TestCase("alcohol", "food-drink/wine")]
    [TestCase("casino", "hobbies-interests/gambling")]
    [TestCase("baby", "family-parenting/babies-toddlers")]
    [TestCase("railway", "travel/trains")]
    public async Task Everyday_words_find_topics(string words, string topic) =>
        Assert.That(await _dashboard.Owner.GetStringAsync($"/topics/search?words={words}"), Does.Contain(topic));

    [Test]
    public async Task Every_count_on_the_overview_opens_that_many_ads_and_who_is_watching_follows_the_period()
    {
        var page = RunningDashboard.Parse(await _dashboard.Owner.GetStringAsync("/?period=day"));
        var links = page.SelectNodes("//ol[@class='ranking']//a[starts-with(@href, '/ads?')]");

        Assert.That(links, Has.Count.EqualTo(5));
        foreach (var link in links)
        {
            var count = link.SelectSingleNode("ancestor::li/span[@class='muted']").InnerText;
            Assert.That(await _dashboard.ReadAsync(AddressOf(link)), Does.Match($@"(?<!\d){count} in the last 24 hours"));
        }

        var watcher = page.SelectSingleNode("//*[@id='trackers']//li");
        Assert.That(watcher.InnerText, Does.Contain(Selector).And.Match(@"(?<!\d)1 page"));
        Assert.That(await _dashboard.ReadAsync(AddressOf(watcher.SelectSingleNode(".//a"))), Does.Contain("present on 1 page in the last 24 hours"));
    }

    [Test]
    public async Task Overview_and_companies_lead_with_who_targets_the_person([Values("/", "/companies")] string path)
    {
        var card = RunningDashboard.Parse(await _dashboard.Owner.GetStringAsync(path)).SelectSingleNode("//main//section");

        Assert.That(card.InnerText, Does.Contain("Who targets you").And.Contain("Google").And.Contain("%"));
    }

    [Test]
    public async Task One_page_gives_no_likeness_and_a_pregnancy_page_is_sensitive()
    {
        Assert.That(await _dashboard.ReadAsync("/companies/once.test"), Does.Match("Likeness to your profile ?It has seen too few pages to say. ?–"));
        Assert.That(await _dashboard.ReadAsync("/profile?period=day"), Does.Match("Sensitive pages ?50%").And.Match("Who saw those ?1"));
    }

    [Test]
    public async Task A_companys_chart_says_when_it_is_an_assumption([Values] Scenario scenario)
    {
        _dashboard.Engine.ChangeSetting("Detection:Scenario", $"{scenario}");

        var page = await _dashboard.ReadAsync($"/companies/{Selector}");

        Assert.That(page.Contains("This is an assumption", StringComparison.Ordinal), Is.EqualTo(scenario == Scenario.Paranoid));
    }

    private static string AddressOf(HtmlAgilityPack.HtmlNode link) => WebUtility.HtmlDecode(link.GetAttributeValue("href", ""));
}
