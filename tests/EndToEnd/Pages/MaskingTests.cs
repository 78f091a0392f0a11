using MyAdChoices.DemoWeb;

namespace MyAdChoices.EndToEnd.Tests.Pages;

/// <summary>The main job: every ad gets a badge, and the ones that a rule blocks get a mask.</summary>
internal sealed class MaskingTests
{
    private const string Health = "brightmolar.test";
    private const string Hotel = "lanternhotels.test";

    private Rig _rig;

    [OneTimeSetUp]
    public async Task StartAsync() => _rig = await Rig.StartAsync(
        ["Revisit:Ratio=0"], product => product.RunAsync("policy", "add", "block", "--topic", "health-fitness"));

    [OneTimeTearDown]
    public async Task StopAsync() => await _rig.DisposeAsync();

    [TearDown]
    public void NothingWasClicked() => Assert.That(_rig.Web.Clicks, Is.Empty);

    [Test]
    public async Task A_health_ad_is_masked_and_another_is_visible([Values] Delivery delivery)
    {
        await using var page = await _rig.OpenAsync(_rig.Web.ShowcaseUrl((delivery, Health), (delivery, Hotel)));

        await Screen.ExpectAsync(page, "#slot-0", Badge.Any, masked: true);
        await Screen.ExpectAsync(page, "#slot-1", Badge.Any, masked: false);
        Assert.That((await Screen.LookAsync(page, "#slot-0")).Is(Badge.Any, masked: true));
    }

    [Test]
    public async Task A_refreshed_slot_follows_its_new_ad()
    {
        await using var page = await _rig.OpenAsync(_rig.Web.ShowcaseUrl((Delivery.Refreshing, $"{Hotel},{Health}"), (Delivery.Refreshing, $"{Health},{Hotel}")));
        await Screen.ExpectAsync(page, "#slot-0", Badge.Any, masked: false);
        await Screen.ExpectAsync(page, "#slot-1", Badge.Any, masked: true);

        await page.EvaluateExpressionAsync("refreshAds()");

        await Screen.ExpectAsync(page, "#slot-0", Badge.Any, masked: true);
        await Screen.ExpectAsync(page, "#slot-1", Badge.Any, masked: false);
    }

    [Test]
    public async Task Each_item_of_a_native_widget_is_an_ad_of_its_own()
    {
        await using var page = await _rig.OpenAsync(_rig.Web.ShowcaseUrl((Delivery.Native, $"{Hotel},{Health},emberroast.test")));

        await Screen.ExpectAsync(page, "#slot-0 a:nth-of-type(2)", Badge.Any, masked: true);
        await Screen.ExpectAsync(page, "#slot-0 a:nth-of-type(1)", Badge.Any, masked: false);
        await Screen.ExpectAsync(page, "#slot-0 a:nth-of-type(3)", Badge.Any, masked: false);
    }

    [Test]
    public async Task Each_ad_is_listed_once_with_its_selector_and_topic()
    {
        string[] advertisers =
            ["railrover.test", "loopland.test", "ironleafgym.test", "goodpup.test", "voltaway.test", "stridewell.test", "glucosteady.test", "bastionkey.test"];
        var slots = Enum.GetValues<Delivery>().Where(delivery => delivery != Delivery.Refreshing).Zip(advertisers).ToArray();
        await using var page = await _rig.OpenAsync(_rig.Web.ShowcaseUrl(slots));

        var ads = await _rig.Product.AdsAsync(
            listed => advertisers.All(advertiser =>
                listed.Where(ad => ad.Advertiser == advertiser).ToList() is [var only] && !only.Reason.Contains("landing", StringComparison.Ordinal)),
            "each of the eight ads, once");

        foreach (var truth in _rig.Web.Impressions.Where(ad => advertisers.Contains(ad.Advertiser)).DistinctBy(ad => ad.Advertiser))
        {
            var ad = ads.Single(ad => ad.Advertiser == truth.Advertiser);
            Assert.That(
                (ad.Site, ad.Selector, ad.Topic?.Split('/')[0], ad.Masked),
                Is.EqualTo((new Uri(truth.Page).Host, truth.Network, truth.Topic.Split('/')[0], truth.Topic.StartsWith("health", StringComparison.Ordinal))),
                truth.Delivery.ToString());
        }
    }

    [Test]
    public async Task Landings_and_revisits_carry_none_of_the_persons_cookies()
    {
        await using var rig = await Rig.StartAsync(["Revisit:Ratio=1", "Revisit:SiteGapSeconds=0"]);
        const string shop = "groovecellar.test";
        var publisher = rig.Web.Publishers[0];
        await using var page = await rig.OpenAsync($"https://{shop}/");
        await page.EvaluateExpressionAsync("document.cookie = 'basket=1'");
        await page.GoToAsync(publisher.Url);
        var showcase = rig.Web.ShowcaseUrl((Delivery.CrossOriginFrame, shop));

        await page.GoToAsync(showcase);

        await Screen.ExpectAsync(page, "#slot-0", Badge.Red, masked: false);
        await Eventually.HoldsAsync(() => rig.Web.Impressions.Count(ad => ad.Advertiser == shop && ad.Kind == AdKind.Booked) == 2, "the revisit's ad");
        var landingFetches = rig.Web.Requests.Where(request => request.Path == "/welcome").ToList();
        Assert.That(landingFetches.Select(request => request.Host), Does.Contain(shop));
        Assert.That(landingFetches.Select(request => (request.HadCookie, request.Query, request.Referer)), Is.All.EqualTo((false, "", (string)null)));
        Assert.That(rig.Web.Impressions.Where(ad => ad.Advertiser == shop && ad.Kind == AdKind.Booked).Select(ad => ad.HadCookie), Is.EqualTo(new[] { true, false }));
        Assert.That(rig.Web.Clicks, Is.Empty);
    }

    [Test]
    public async Task A_new_rule_applies_at_the_next_page_load_and_so_does_its_removal()
    {
        await using var page = await _rig.OpenAsync(_rig.Web.ShowcaseUrl((Delivery.SafeFrame, "purrfectly.test")));
        await Screen.ExpectAsync(page, "#slot-0", Badge.Any, masked: false);

        await _rig.Product.RunAsync("policy", "add", "block", "--advertiser", "purrfectly.test");
        await page.ReloadAsync();
        await Screen.ExpectAsync(page, "#slot-0", Badge.Any, masked: true);

        using var policy = System.Text.Json.JsonDocument.Parse(await _rig.Product.RunAsync("policy", "list", "--json"));
        await _rig.Product.RunAsync("policy", "remove", policy.RootElement.GetProperty("rules").EnumerateArray().Last().GetProperty("id").ToString());
        await page.ReloadAsync();
        await Screen.ExpectAsync(page, "#slot-0", Badge.Any, masked: false);
    }
}
