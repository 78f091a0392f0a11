using MyAdChoices.DemoWeb;

namespace MyAdChoices.EndToEnd.Tests.Pages;

internal sealed class HeldClickTests
{
    private Rig _rig;

    [SetUp]
    public async Task StartAsync() => _rig = await Rig.StartAsync(prepare: product => product.RunAsync("policy", "add", "block", "--topic", "health-fitness"));

    [TearDown]
    public async Task StopAsync() => await _rig.DisposeAsync();

    [Test]
    public async Task A_click_on_a_masked_ad_is_held_until_the_person_goes_on()
    {
        await using var page = await _rig.OpenAsync(_rig.Web.ShowcaseUrl((Delivery.FriendlyFrame, "brightmolar.test")));
        await Screen.ExpectAsync(page, "#slot-0", Badge.Plain, masked: true);

        await page.ClickAsync("#slot-0");

        var held = await (await _rig.Browser.WaitForTargetAsync(target => target.Url.Contains("/held/", StringComparison.Ordinal))).PageAsync();
        await held.WaitForSelectorAsync("a[href^='/go/']");
        Assert.That(await held.EvaluateExpressionAsync<string>("document.body.innerText"), Does.Contain("Health & fitness").And.Contain("brightmolar.test"));
        Assert.That(_rig.Web.Clicks, Is.Empty);

        await held.ClickAsync("a[href^='/go/']");

        await Eventually.HoldsAsync(() => held.Url.StartsWith("https://brightmolar.test/", StringComparison.Ordinal), "the advertiser's page");
        Assert.That(_rig.Web.Clicks, Has.Count.EqualTo(1));
    }

    [Test]
    public async Task A_click_is_held_when_the_ads_script_adds_to_its_URL([Values("'&nx=7$&'", "'$&'")] string beforeDestination)
    {
        await using var page = await _rig.OpenAsync(_rig.Serve("https://paper.test/", $$"""
            <!doctype html><a id="ad" style="display:block;width:600px;height:250px;background:#eef" href="{{_rig.ClickUrl("brightmolar.test")}}"></a>
            <script>ad.onclick = () => { ad.href = ad.href.replace('&adurl=', {{beforeDestination}}) + '&ms=1' }</script>
            """));
        await Screen.ExpectAsync(page, "#ad", Badge.Plain, masked: true);

        await page.ClickAsync("#ad");

        await Eventually.HoldsAsync(() => page.Url.Contains("/held/", StringComparison.Ordinal), "the held click's page");
        Assert.That(_rig.Web.Clicks, Is.Empty);
    }

    [Test]
    public async Task A_click_on_a_visible_ad_and_a_scripts_own_navigation_pass()
    {
        var masked = _rig.ClickUrl("brightmolar.test");
        await using var page = await _rig.OpenAsync(_rig.Serve("https://snoop.test/", $$"""
            <!doctype html><style>a{display:block;width:600px;height:250px;background:#eef}</style>
            <a id="masked" href="{{masked}}"></a><a id="visible" target="_blank" href="{{_rig.ClickUrl("emberroast.test")}}"></a>
            """));
        await Screen.ExpectAsync(page, "#masked", Badge.Plain, masked: true);
        await Screen.ExpectAsync(page, "#visible", Badge.Plain, masked: false);

        await page.ClickAsync("#visible");
        await using var scripted = await _rig.OpenAsync(_rig.Serve("https://snoop.test/scripted", $"<script>location = '{masked}'</script>"));

        await Eventually.HoldsAsync(() => _rig.Web.Clicks.Count == 2, "both clicks to reach the network");
        Assert.That(_rig.Web.Clicks.Select(click => new Uri(click.Destination).Host), Is.EquivalentTo(new[] { "emberroast.test", "brightmolar.test" }));
    }
}
