using System.Net;
using System.Text.Json.Nodes;
using MyAdChoices.Detection;

namespace MyAdChoices.Dashboard.Tests.Api;

internal sealed class ApiTests
{
    private const int HistorySize = 400;

    private RunningDashboard _dashboard;
    private HttpClient _api;

    [SetUp]
    public async Task StartAsync()
    {
        _dashboard = await RunningDashboard.StartAsync(HistorySize);
        _api = _dashboard.NewClient(_dashboard.Engine.Folder.Token);
    }

    [TearDown]
    public async Task StopAsync()
    {
        _api.Dispose();
        await _dashboard.DisposeAsync();
    }

    [Test]
    public async Task Every_report_answers_the_token_and_nothing_else()
    {
        foreach (var route in "status ads selectors topics corrections tunnels policy history history/ads.csv history/visits.csv".Split(' '))
        {
            Assert.That((await _api.GetAsync($"/api/{route}")).StatusCode, Is.EqualTo(HttpStatusCode.OK), route);
            Assert.That((await _dashboard.Owner.GetAsync($"/api/{route}")).StatusCode, Is.EqualTo(HttpStatusCode.Unauthorized), route);
        }
    }

    [Test]
    public async Task Filters_combine_and_the_limit_keeps_the_newest()
    {
        var expected = _dashboard.Engine.History.Ads()
            .Where(ad => ad is { Selector: SampleHistory.Selector, Class: AdClass.InterestBased, Masked: false } && ad.Topic.StartsWith("travel/", StringComparison.Ordinal))
            .Select(ad => ad.Id).Reverse().ToList();
        var ads = await GetAsync("ads?selector=cdn.AdRelay.test&class=Interest-Based&masked=false&topic=Travel&limit=3");

        Assert.That(expected, Has.Count.GreaterThan(3));
        Assert.That(ads.AsArray().Select(ad => (string)ad["id"]), Is.EqualTo(expected.Take(3)));
    }

    [Test]
    public async Task A_wrong_filter_is_refused_and_never_ignored()
    {
        foreach (var query in "limit=0 limit=ten masked=maybe class=creepy topic=travle site= sight=a.test site=a.test&site=b.test".Split(' '))
        {
            await AssertRefusedAsync(await _api.GetAsync($"/api/ads?{query}"), query);
        }
    }

    [Test]
    public async Task Selectors_account_for_every_ad_and_give_uniqueness_once_enough_was_seen()
    {
        var selectors = (await GetAsync("selectors")).AsArray();
        var first = selectors[0];

        Assert.That(selectors.Sum(row => (int)row["ads"]), Is.EqualTo(HistorySize));
        Assert.That((string)first["selector"], Is.EqualTo(SampleHistory.Selector));
        Assert.That("interestBased retargeted notInterestBased undecided".Split(' ').Sum(name => (int)first[name]), Is.EqualTo((int)first["ads"]));
        Assert.That((double)first["uniqueness"]["bits"], Is.Positive);
    }

    [Test]
    public async Task The_policy_is_read_from_its_file_at_once()
    {
        await File.WriteAllTextAsync(_dashboard.Engine.Folder.PolicyFile, """{"default": "block", "rules": []}""");

        Assert.That((string)(await GetAsync("policy"))["default"], Is.EqualTo("block"));
    }

    [TestCase("history/forget", "", "{}", "null", """{"site": ""}""", """{"sight": "a.test"}""", """{"site": "a.test", "all": true}""")]
    [TestCase("pause", """{"seconds": 0}""", """{"seconds": 1e300}""", """{"seconds": "NaN"}""", """{"site": "Google"}""", """{"sight": "a.test"}""")]
    [TestCase("corrections/set", """{"site": "a.test"}""", """{"site": "a.test", "topic": "travel"}""", """{"site": null, "topic": "hotels"}""")]
    [TestCase("tunnels/add", "{}", """{"site": "two words"}""")]
    public async Task A_wrong_body_is_refused_and_changes_nothing(string route, params string[] bodies)
    {
        var before = await _api.GetStringAsync("/api/status") + await _api.GetStringAsync("/api/tunnels");
        foreach (var body in bodies)
        {
            await AssertRefusedAsync(await PostAsync(route, body), body);
        }

        Assert.That(await _api.GetStringAsync("/api/status") + await _api.GetStringAsync("/api/tunnels"), Is.EqualTo(before));
        Assert.That(_dashboard.Engine.History.Corrections(), Is.Empty);
    }

    [Test]
    public async Task Resuming_one_site_leaves_the_other_pauses()
    {
        await PostAsync("pause", """{"site": "www.a.test"}""");
        await PostAsync("pause", """{"site": "b.test", "seconds": 600}""");
        await PostAsync("resume", """{"site": "https://A.test/"}""");

        Assert.That(_dashboard.Engine.Pauses.Current.Select(pause => pause.Site), Is.EqualTo(["b.test"]));
    }

    [Test]
    public async Task A_site_without_a_dot_can_be_forgotten_when_the_history_has_it()
    {
        var history = _dashboard.Engine.History;
        await _dashboard.Engine.ImportAsync([new(history.NextVisitId(), DateTimeOffset.UtcNow, "intranet", null, [], Imported: true)]);
        Assert.That(history.Visits(), Has.Count.EqualTo(HistorySize + 1));

        await PostAsync("history/forget", """{"site": "Intranet"}""");
        Assert.That(history.Visits(), Has.Count.EqualTo(HistorySize));
    }

    [Test]
    public async Task A_correction_applies_at_once_and_can_be_withdrawn_once()
    {
        await PostAsync("corrections/set", """{"site": "https://www.shop.test/", "topic": "Hotels"}""");
        Assert.That(_dashboard.Engine.Corrections.Find("shop.test"), Is.EqualTo("travel/hotels"));
        Assert.That((await GetAsync("corrections")).ToJsonString(), Is.EqualTo("""[{"site":"shop.test","topic":"travel/hotels"}]"""));

        await PostAsync("corrections/remove", """{"site": "shop.test"}""");
        Assert.That(_dashboard.Engine.Corrections.All, Is.Empty);
        Assert.That((await PostAsync("corrections/remove", """{"site": "shop.test"}""")).StatusCode, Is.EqualTo(HttpStatusCode.NotFound));
    }

    [Test]
    public async Task A_tunnel_covers_its_subdomains_until_it_is_removed()
    {
        await PostAsync("tunnels/add", """{"site": "Bank.test"}""");
        Assert.That(_dashboard.Engine.Tunnels.Find("www.bank.test"), Is.Not.Null);

        await PostAsync("tunnels/remove", """{"site": "bank.test"}""");
        Assert.That(_dashboard.Engine.Tunnels.Find("www.bank.test"), Is.Null);
        Assert.That((await PostAsync("tunnels/remove", """{"site": "bank.test"}""")).StatusCode, Is.EqualTo(HttpStatusCode.NotFound));
    }

    private static async Task AssertRefusedAsync(HttpResponseMessage response, string input)
    {
        Assert.That(response.StatusCode, Is.EqualTo(HttpStatusCode.BadRequest), input);
        Assert.That((string)JsonNode.Parse(await response.Content.ReadAsStringAsync())["problem"], Is.Not.Empty, input);
    }

    private async Task<JsonNode> GetAsync(string route) => JsonNode.Parse(await _api.GetStringAsync($"/api/{route}"));

    private async Task<HttpResponseMessage> PostAsync(string route, string body)
    {
        using var content = new StringContent(body);
        return await _api.PostAsync($"/api/{route}", content);
    }
}
