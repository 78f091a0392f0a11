using System.Net;
using Microsoft.Extensions.Time.Testing;
using MyAdChoices.Dashboard.Security;

namespace MyAdChoices.Dashboard.Tests.Security;

internal sealed class GuardTests
{
    private RunningDashboard _dashboard;

    [OneTimeSetUp]
    public async Task StartAsync() => _dashboard = await RunningDashboard.StartAsync(historySize: 800);

    [OneTimeTearDown]
    public async Task StopAsync() => await _dashboard.DisposeAsync();

    [TestCaseSource(typeof(EveryPage), nameof(EveryPage.Paths))]
    [TestCase("/stamp")]
    [TestCase("/topics/search?words=travel")]
    public async Task A_stranger_is_told_how_to_sign_in_and_nothing_else(string path)
    {
        using var response = await _dashboard.NewClient().GetAsync(path);

        Assert.That(response.StatusCode, Is.EqualTo(HttpStatusCode.Unauthorized));
        Assert.That(await response.Content.ReadAsStringAsync(), Does.Contain("myadchoices dashboard").And.Not.Contain(".test"));
    }

    [TestCase("/api/policy")]
    [TestCase("/API/policy")]
    [TestCase("/api")]
    public async Task The_api_takes_the_token_and_not_a_cookie(string path)
    {
        Assert.That((await _dashboard.Owner.GetAsync(path)).StatusCode, Is.EqualTo(HttpStatusCode.Unauthorized));
        Assert.That((await _dashboard.NewClient("wrong").GetAsync(path)).StatusCode, Is.EqualTo(HttpStatusCode.Unauthorized));
        Assert.That((await _dashboard.NewClient(_dashboard.Engine.Folder.Token).GetAsync(path)).StatusCode, Is.AnyOf(HttpStatusCode.OK, HttpStatusCode.NotFound));
    }

    [Test]
    public async Task The_auto_config_file_is_open() =>
        Assert.That(await _dashboard.NewClient().GetStringAsync("/proxy.pac"), Does.Contain("FindProxyForURL"));

    [TestCase("localhost", ExpectedResult = HttpStatusCode.OK)]
    [TestCase("rebound.test", ExpectedResult = HttpStatusCode.BadRequest)]
    [TestCase("127.0.0.1.rebound.test", ExpectedResult = HttpStatusCode.BadRequest)]
    public async Task<HttpStatusCode> Only_a_loopback_name_is_answered(string host)
    {
        var client = _dashboard.NewClient(_dashboard.Engine.Folder.Token);
        client.DefaultRequestHeaders.Host = $"{host}:{_dashboard.Port}";
        return (await client.GetAsync("/")).StatusCode;
    }

    [TestCase("cross-site", "document", ExpectedResult = HttpStatusCode.OK)]
    [TestCase("cross-site", "iframe", ExpectedResult = HttpStatusCode.Forbidden)]
    [TestCase("same-site", "image", ExpectedResult = HttpStatusCode.Forbidden)]
    public async Task<HttpStatusCode> Another_site_may_link_but_not_embed(string site, string destination)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, "/ads") { Headers = { { "Sec-Fetch-Site", site }, { "Sec-Fetch-Dest", destination } } };
        return (await _dashboard.Owner.SendAsync(request)).StatusCode;
    }

    [Test]
    public async Task A_link_signs_in_one_browser_and_never_shows_the_token()
    {
        var link = _dashboard.SignInUrl("/policy");
        var first = _dashboard.NewClient();

        Assert.That(link, Does.Not.Contain(_dashboard.Engine.Folder.Token));
        Assert.That((await _dashboard.NewClient().GetAsync(link.Replace("policy", "ads", StringComparison.Ordinal))).IsSuccessStatusCode, Is.False);
        Assert.That(await first.GetStringAsync(link), Does.Contain("Your rules"));
        Assert.That(await first.GetStringAsync(link), Does.Contain("Your rules"));
        Assert.That((await _dashboard.NewClient().GetAsync(link)).StatusCode, Is.EqualTo(HttpStatusCode.Unauthorized));
    }

    [Test]
    public async Task A_used_link_and_a_signed_out_cookie_stay_dead_over_a_restart()
    {
        await using var dashboard = await RunningDashboard.StartAsync();
        using var browser = new HttpClient(new SocketsHttpHandler { UseProxy = false, UseCookies = false, AllowAutoRedirect = false });
        var link = dashboard.SignInUrl();
        browser.DefaultRequestHeaders.Add("Cookie", (await browser.GetAsync(link)).Headers.GetValues("Set-Cookie").Single().Split(';')[0]);
        browser.DefaultRequestHeaders.ConnectionClose = true;
        var token = RunningDashboard.Parse(await browser.GetStringAsync(dashboard.Url("/hide"))).SelectSingleNode("//input[@name='anti-forgery']");

        await browser.PostAsync(dashboard.Url("/sign-out"), RunningDashboard.Form($"anti-forgery={token.GetAttributeValue("value", "")}"));
        Assert.That((await browser.GetAsync(dashboard.Url("/"))).StatusCode, Is.EqualTo(HttpStatusCode.Unauthorized));

        await dashboard.RestartAsync();
        Assert.That((await browser.GetAsync(dashboard.Url("/"))).StatusCode, Is.EqualTo(HttpStatusCode.Unauthorized));
        Assert.That((await browser.GetAsync(link)).StatusCode, Is.EqualTo(HttpStatusCode.Unauthorized));
        Assert.That(await dashboard.ReadAsync("/policy"), Does.Contain("Your rules"));
    }

    [Test]
    public void A_ticket_serves_one_purpose_one_token_and_a_limited_time()
    {
        var time = new FakeTimeProvider();
        var signatures = new Signatures("token", time);
        var ticket = signatures.IssueTicket("link", TimeSpan.FromMinutes(10));

        Assert.That(signatures.IsValidTicket("link", ticket));
        Assert.That(signatures.IsValidTicket("session", ticket), Is.False);
        Assert.That(signatures.IsValidTicket("link", "9" + ticket), Is.False);
        Assert.That(new Signatures("other", time).IsValidTicket("link", ticket), Is.False);
        time.Advance(TimeSpan.FromMinutes(10));
        Assert.That(signatures.IsValidTicket("link", ticket), Is.False);
    }

    [Test]
    public async Task A_form_needs_its_own_sessions_token_and_the_dashboards_origin()
    {
        var other = _dashboard.NewClient();
        await other.GetStringAsync(_dashboard.SignInUrl());
        var own = await _dashboard.FormTokenAsync();

        foreach (var (token, origin) in new[] { ("", null), (await _dashboard.FormTokenAsync(other), null), (own, "http://site.test") })
        {
            using var request = new HttpRequestMessage(HttpMethod.Post, "/policy/default") { Content = RunningDashboard.Form("action=block", $"anti-forgery={token}") };
            if (origin is not null)
            {
                request.Headers.Add("Origin", origin);
            }

            Assert.That((await _dashboard.Owner.SendAsync(request)).StatusCode, Is.EqualTo(HttpStatusCode.Forbidden));
        }

        Assert.That(_dashboard.Engine.Policy.Current.BlocksAnything, Is.False);
    }

    [TestCase("/ads?page=2", ExpectedResult = "/ads?page=2")]
    [TestCase("//site.test", ExpectedResult = "/")]
    [TestCase("/\\site.test", ExpectedResult = "/")]
    [TestCase("/\t/site.test", ExpectedResult = "/")]
    [TestCase("https://site.test", ExpectedResult = "/")]
    public string A_redirect_stays_on_the_dashboard(string path) => LocalPath.OrHome(path);

    [Test]
    public async Task A_page_cannot_be_framed_cached_or_held_by_its_opener()
    {
        using var response = await _dashboard.Owner.GetAsync("/ads/ad1");

        Assert.That(
            response.Headers.GetValues("Content-Security-Policy").Single(),
            Does.Contain("default-src 'none'").And.Contain("frame-ancestors 'none'").And.Not.Contain("unsafe"));
        Assert.That(response.Headers.GetValues("Cross-Origin-Opener-Policy").Single(), Is.EqualTo("same-origin"));
        Assert.That(response.Headers.CacheControl.NoStore);
    }

    [Test]
    public void A_port_in_use_is_one_clear_line() =>
        Assert.That(
            () => DashboardServer.StartAsync(_dashboard.Engine, _dashboard.Port),
            Throws.TypeOf<IOException>().With.Message.Contains("in use").And.Message.Contains("Dashboard:Port"));
}
