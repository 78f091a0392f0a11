using System.Net;
using MyAdChoices.Detection;
using MyAdChoices.Storage;

namespace MyAdChoices.Dashboard.Tests.Pages;

internal sealed class ContentTests
{
    private const string Markup = "=\"><img src=x>.test";

    private static readonly AdRecord Ad = new()
    {
        Id = "one",
        Time = DateTimeOffset.UtcNow,
        Site = "news.test",
        Selector = "ads.test",
        Advertiser = "rail.test",
        Topic = "travel/trains",
        Class = AdClass.InterestBased,
        Error = 0.12,
        Reason = "You read much about trains.",
    };

    private RunningDashboard _dashboard;

    [SetUp]
    public async Task StartAsync() => _dashboard = await RunningDashboard.StartAsync();

    [TearDown]
    public async Task StopAsync() => await _dashboard.DisposeAsync();

    [Test]
    public async Task The_overview_guides_the_set_up_until_there_are_ads_to_count()
    {
        Assert.That(await _dashboard.ReadAsync("/"), Does.StartWith("What would you rather not see?").And.Contain("myadchoices browse"));

        Save(Ad, Ad with { Id = "2", Masked = true }, Ad with { Id = "3", Class = AdClass.Retargeted }, Ad with { Id = "4", Time = Ad.Time.AddDays(-3) });

        Assert.That(await _dashboard.ReadAsync("/"), Does.Match("Interest-based ?75%").And.Match("Retargeted ?25%").And.Match("Masked ?25%"));
        Assert.That(await _dashboard.ReadAsync("/?period=day"), Does.Match("Interest-based ?67%"));
    }

    [Test]
    public async Task Why_this_ad_waits_for_the_verdict_and_then_explains_it()
    {
        Assert.That(await _dashboard.ReadAsync("/ads/one"), Does.Contain("on its way"));
        await _dashboard.SubmitAsync("/policy/add", "topic=travel");

        Save(Ad with { Masked = true, RuleId = _dashboard.Engine.Policy.Current.Rules[0].Id });

        Assert.That(
            await _dashboard.ReadAsync("/ads/one"),
            Does.Contain(Ad.Reason).And.Contain("Chance of error: 12%").And.Contain("was masked").And.Contain("Block ads about Travel"));
    }

    [Test]
    public async Task A_forgotten_ad_is_not_said_to_be_on_its_way()
    {
        Save(Ad);

        await _dashboard.Engine.ForgetAsync(Ad.Site);

        Assert.That(await _dashboard.ReadAsync("/ads/one"), Does.Contain("not in your history").And.Not.Contain("on its way"));
    }

    [Test]
    public async Task Why_this_ad_leads_with_how_sure_we_are_and_keeps_the_statistics_under_details()
    {
        var figures = new VerdictFigures(VerdictGround.OftenTargets) { Chance = 0.9, TargetedShare = 0.5, RevisitAds = 50, Owner = "Google" };
        Save(Ad with { Selector = "doubleclick.net", Chance = 0.9, Figures = figures, Reason = "", UniquenessBits = 1.5 });

        var parts = (await _dashboard.ReadAsync("/ads/one")).Split("Details");

        Assert.That(parts[0], Does.Match("Very likely aimed at you.*Chosen by ?Google.*Google seems to aim half").And.Not.Match("bits|minimax|scenario"));
        Assert.That(parts[1], Does.Contain("1.50 bits").And.Contain("minimax").And.Contain("scenario"));
    }

    [Test]
    public async Task Masked_ads_have_a_chart_of_their_own_and_only_a_long_name_may_wrap()
    {
        Save(Ad with { Masked = true, Advertiser = "a-rather-long-name.for-a-shop.test" });

        var page = RunningDashboard.Parse(await _dashboard.Owner.GetStringAsync("/"));

        Assert.That(page.SelectNodes("//*[@id='over-time']//svg[@role='img']").Select(chart => chart.SelectNodes(".//rect").Count), Is.EqualTo([4, 1]));
        Assert.That(page.SelectSingleNode("//*[@id='advertisers']//bdi").InnerHtml, Does.Match("^a-rather-long-name<wbr ?/?>.for-a-shop<wbr ?/?>.test$"));
        Assert.That(page.SelectSingleNode("//*[@id='selectors']//bdi[@class='site']").InnerHtml, Is.EqualTo("ads.test"));
    }

    [TestCase("", 50)]
    [TestCase("?page=2", 10)]
    [TestCase("?page=99999999999", 10)]
    [TestCase("?page=-1&class=nonsense", 50)]
    [TestCase("?masked=yes", 20)]
    [TestCase("?masked=yes&search=SHOP1", 3)]
    [TestCase("?topic=Travel&advertiser=shop7.test", 1)]
    [TestCase("?topic=sports", 0)]
    public async Task Ads_are_filtered_and_paged(string query, int rows)
    {
        Save([.. Enumerable.Range(0, 60).Select(index => Ad with { Id = $"{index}", Advertiser = $"shop{index}.test", Masked = index % 3 == 0 })]);

        Assert.That(RunningDashboard.Parse(await _dashboard.Owner.GetStringAsync($"/ads{query}")).Descendants("a").Count(link => link.HasClass("why")), Is.EqualTo(rows));
    }

    [Test]
    public async Task Text_from_the_web_stays_text_on_every_page_and_in_the_export()
    {
        Save(Ad with { Site = Markup, Selector = Markup, Advertiser = Markup, Reason = Markup, Words = Markup });
        await _dashboard.Engine.ImportAsync([new VisitRecord(1, Ad.Time, Markup, "health-fitness/cancer", [Markup])]);
        var escaped = Uri.EscapeDataString(Markup);

        foreach (var path in new[] { "/", "/ads", "/ads/one", "/companies", $"/companies/{escaped}", "/profile", "/profile/health-fitness", $"/policy/rule?site={escaped}" })
        {
            var html = await _dashboard.Owner.GetStringAsync(path);
            Assert.That(WebUtility.HtmlDecode(html), Does.Contain(Markup), path);
            Assert.That(html, Does.Not.Contain("<img src=x"), path);
        }

        using var export = await _dashboard.PostAsync("/export/ads.csv");
        Assert.That(await export.Content.ReadAsStringAsync(), Does.Contain(",\"'=\"\"><img src=x>.test\","));
    }

    [Test]
    public async Task A_history_that_cannot_be_opened_is_not_exported_as_empty()
    {
        FileStream held = null;
        await using var dashboard = await RunningDashboard.StartAsync(
            historySize: 5, prepare: folder => held = new FileStream(folder.HistoryFile, FileMode.Open, FileAccess.ReadWrite, FileShare.None));

        await using (held)
        {
            Assert.That(await dashboard.SubmitAsync("/export/visits.csv", "back=/settings"), Does.Contain("Nothing was exported"));
        }
    }

    [Test]
    public async Task An_ad_of_which_nothing_is_known_still_has_its_pages()
    {
        Save(Ad with { Selector = null, Advertiser = null, Topic = null, Error = null, Class = AdClass.Undecided });

        foreach (var path in new[] { "/ads", "/ads/one" })
        {
            Assert.That(await _dashboard.ReadAsync(path), Does.Contain("Undecided").And.Contain("Unknown"));
        }
    }

    [Test]
    public async Task A_broken_policy_file_is_named_on_every_page()
    {
        await File.WriteAllTextAsync(_dashboard.Engine.Policy.Path, "{\n\"default\": maybe }");

        Assert.That(await _dashboard.ReadAsync("/profile"), Does.Contain("Line 2").And.Contain("last good policy"));
    }

    private void Save(params AdRecord[] ads) => Array.ForEach(ads, _dashboard.Engine.History.SaveAd);
}
