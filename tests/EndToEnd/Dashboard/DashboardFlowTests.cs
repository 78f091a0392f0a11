using MyAdChoices.Dashboard;
using MyAdChoices.DemoWeb;
using PuppeteerSharp;

namespace MyAdChoices.EndToEnd.Tests.Dashboard;

internal sealed class DashboardFlowTests
{
    private const string Hotel = "lanternhotels.test";
    private const string Coffee = "emberroast.test";

    private Rig _rig;

    [OneTimeSetUp]
    public async Task StartAsync() => _rig = await Rig.StartAsync();

    [OneTimeTearDown]
    public async Task StopAsync() => await _rig.DisposeAsync();

    [Test]
    public async Task A_badge_leads_to_why_this_ad_where_one_click_masks_its_advertiser_on_the_still_open_page()
    {
        await (await OpenDashboardAsync("/")).CloseAsync();
        var delivery = Enum.GetValues<Delivery>()[0];
        await using var article = await _rig.OpenAsync(_rig.Web.ShowcaseUrl((delivery, Hotel), (delivery, Coffee)));
        await ExpectMaskAsync(article, "#slot-0", masked: false);

        await using var why = await ClickBadgeAsync(article, "#slot-0");
        await ExpectTextAsync(why, $"From {Hotel}");
        await why.ClickAsync($"button[aria-label='Block ads from {Hotel}']");
        await ExpectTextAsync(why, "Your policy now masks such an ad");

        await article.BringToFrontAsync();

        await ExpectMaskAsync(article, "#slot-0", masked: true);
        await ExpectMaskAsync(article, "#slot-1", masked: false);
        Assert.That(_rig.Web.Clicks, Is.Empty);
    }

    [Test]
    public async Task One_switch_on_the_first_screen_masks_a_gambling_ad()
    {
        await using var dashboard = await OpenDashboardAsync("/");
        await Task.WhenAll(dashboard.WaitForNavigationAsync(), dashboard.ClickAsync("nav a[href='/hide']"));
        await dashboard.ClickAsync("[role=switch][value=gambling]");
        await ExpectTextAsync(dashboard, "You now hide ads about Gambling");

        await using var article = await _rig.OpenAsync(_rig.Serve("https://switches.test/", Article(
            ("https://luckyspins.test/", "Online casino: 100 free spins on slots, roulette and poker"),
            ("https://railrover.test/", "Cheap train tickets and rail passes"))));

        await ExpectMaskAsync(article, "#ad-0", masked: true);
        await ExpectMaskAsync(article, "#ad-1", masked: false);
    }

    [Test]
    public async Task What_is_marked_as_not_an_ad_is_left_alone_from_then_on_until_that_is_undone()
    {
        (string, string)[] ads = [("https://railrover.test/timetable", "Timetable changes this week"), ("https://railrover.test/", "Cheap train tickets")];
        await _rig.Product.RunAsync("policy", "add", "block", "--site", "marks.test");
        await (await OpenDashboardAsync("/")).CloseAsync();
        await using var article = await _rig.OpenAsync(_rig.Serve("https://marks.test/", Article(ads)));
        await ExpectMaskAsync(article, "#ad-0", masked: true);

        await using var why = await ClickBadgeAsync(article, "#ad-0");
        await ExpectTextAsync(why, "This is not an ad");
        await why.ClickAsync("#not-an-ad button");
        await ExpectTextAsync(why, "Nothing is painted on it");
        await article.BringToFrontAsync();
        await Screen.ExpectAsync(article, "#ad-0", Badge.None, masked: false);

        await article.GoToAsync(_rig.Serve("https://marks.test/another", Article(ads)));
        await ExpectMaskAsync(article, "#ad-1", masked: true);
        await Screen.ExpectAsync(article, "#ad-0", Badge.None, masked: false);

        await why.BringToFrontAsync();
        await why.ClickAsync("form[action='/undo'] button");
        await ExpectTextAsync(why, "Undone.");
        await article.BringToFrontAsync();
        await ExpectMaskAsync(article, "#ad-0", masked: true);
    }

    [Test]
    public async Task A_rule_added_on_the_command_line_shows_in_the_open_dashboard()
    {
        await using var page = await OpenDashboardAsync("/policy");
        await page.EvaluateExpressionAsync("window.neverReloaded = true");

        await _rig.Product.RunAsync("policy", "add", "block", "--topic", "Theme Parks");

        await ExpectTextAsync(page, "Block ads about Theme parks");
        Assert.That(await page.EvaluateExpressionAsync<bool>("window.neverReloaded === true"));
    }

    private static Task<IJSHandle> ExpectTextAsync(IPage page, string text) =>
        page.WaitForFunctionAsync("text => document.body?.innerText.includes(text)", new WaitForFunctionOptions { Timeout = 120_000 }, text);

    // The cover has no badge, so a badge shows that the ad has been decided.
    private static Task ExpectMaskAsync(IPage page, string ad, bool masked) => Eventually.HoldsAsync(
        async () => await Screen.LookAsync(page, ad) is { Badge: not Badge.None } look && look.Masked == masked,
        $"{ad} to have a badge and {(masked ? "a" : "no")} mask");

    /// <summary>Each call gives its ads new click URLs, as each load of a real page does.</summary>
    private string Article(params (string Landing, string Words)[] ads) => "<!doctype html><title>News</title><h1>Today's news</h1>" + string.Concat(
        ads.Select((ad, index) => $"""
            <section><h2>Story {index}</h2><p>The council met on Monday, and agreed to meet again.</p>
            <a id="ad-{index}" href="{_rig.ClickUrlTo(ad.Landing)}" style="display:block;width:300px;height:120px;background:#cde">{ad.Words}</a></section>
            """));

    private async Task<IPage> ClickBadgeAsync(IPage page, string selector)
    {
        var (ad, earlier) = (await Screen.BoxAsync(page, selector), _rig.Browser.Targets());
        await page.Mouse.ClickAsync(ad.X + 13, ad.Y + 13);
        var opened = await _rig.Browser.WaitForTargetAsync(
            target => !earlier.Contains(target) && target.Url.StartsWith($"http://127.0.0.1:{_rig.Product.DashboardPort}/ads/", StringComparison.Ordinal),
            new WaitForOptions { Timeout = 120_000 });
        return await opened.PageAsync();
    }

    private Task<IPage> OpenDashboardAsync(string path) => _rig.OpenAsync(DashboardServer.SignInUrl(_rig.Product.DashboardPort, _rig.Product.Token, path));
}
