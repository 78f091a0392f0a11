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
    public async Task A_badge_leads_to_why_this_ad_where_one_click_masks_its_advertiser()
    {
        await (await OpenDashboardAsync("/")).CloseAsync();
        var delivery = Enum.GetValues<Delivery>()[0];
        await using var article = await _rig.OpenAsync(_rig.Web.ShowcaseUrl((delivery, Hotel), (delivery, Coffee)));
        await Screen.ExpectAsync(article, "#slot-0", Badge.Orange, masked: false);

        var ad = await Screen.BoxAsync(article, "#slot-0");
        await article.Mouse.ClickAsync(ad.X + 13, ad.Y + 13);
        var opened = await _rig.Browser.WaitForTargetAsync(
            target => target.Url.StartsWith($"http://127.0.0.1:{_rig.Product.DashboardPort}/ads/", StringComparison.Ordinal), new WaitForOptions { Timeout = 120_000 });
        await using var why = await opened.PageAsync();
        await ExpectTextAsync(why, $"From {Hotel}");
        await why.ClickAsync($"button[aria-label='Block ads from {Hotel}']");
        await ExpectTextAsync(why, "Your policy now masks such an ad");

        await article.BringToFrontAsync();
        await article.ReloadAsync();

        await Screen.ExpectAsync(article, "#slot-0", Badge.Orange, masked: true);
        await Screen.ExpectAsync(article, "#slot-1", Badge.Orange, masked: false);
        Assert.That(_rig.Web.Clicks, Is.Empty);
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

    private Task<IPage> OpenDashboardAsync(string path) => _rig.OpenAsync(DashboardServer.SignInUrl(_rig.Product.DashboardPort, _rig.Product.Token, path));
}
