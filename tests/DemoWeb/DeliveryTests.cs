using PuppeteerSharp;

namespace MyAdChoices.DemoWeb.Tests;

/// <summary>The demo web in Chromium, with no proxy between them.</summary>
internal sealed class DeliveryTests
{
    private TemporaryFolder _profile;
    private DemoWebServer _web;
    private IBrowser _browser;
    private IPage _page;

    [SetUp]
    public async Task StartAsync()
    {
        _web = await DemoWebServer.StartAsync(new DemoWebOptions { RefreshAfter = Timeout.InfiniteTimeSpan });

        // Some builds of Chromium block third-party cookies unless the profile says otherwise.
        _profile = new TemporaryFolder();
        Directory.CreateDirectory(_profile.File("Default"));
        await File.WriteAllTextAsync(_profile.File("Default/Preferences"), """{"profile":{"cookie_controls_mode":0}}""");
        _browser = await TestChromium.LaunchAsync(
            $"--host-resolver-rules=\"MAP * 127.0.0.1:{_web.Port}\"", "--ignore-certificate-errors", $"--user-data-dir=\"{_profile.Path}\"");
        _page = await _browser.NewPageAsync();
        _page.DefaultTimeout = 120_000;
    }

    [TearDown]
    public async Task StopAsync()
    {
        await _page.DisposeAsync();
        await _browser.DisposeAsync();
        await _web.DisposeAsync();
        _profile.Dispose();
    }

    [Test]
    public async Task Every_delivery_shows_its_ad_and_fills_its_slot()
    {
        var slots = Enum.GetValues<Delivery>().Select((delivery, index) => (delivery, _web.Advertisers[index].Host)).ToArray();
        await _page.GoToAsync(_web.ShowcaseUrl(slots));

        foreach (var advertiser in _web.Advertisers.Take(slots.Length))
        {
            await Eventually.HoldsAsync(() => ShowsAsync(advertiser), $"the ad of {advertiser.Host}");
        }

        var sizes = await _page.EvaluateExpressionAsync<string[]>(
            "[...document.querySelectorAll('.slot > *')].map(ad => `${ad.offsetWidth}x${ad.offsetHeight}`)");
        var eighthEnds = await _page.EvaluateExpressionAsync<double>("document.querySelector('#slot-7').getBoundingClientRect().bottom");
        Assert.That(sizes, Has.Length.EqualTo(slots.Length).And.All.EqualTo("300x250"));
        Assert.That(eighthEnds, Is.LessThan(900));
        Assert.That(_web.Impressions.Select(ad => (ad.Delivery, ad.Advertiser)), Is.EquivalentTo(slots));
        Assert.That(_web.Clicks, Is.Empty);
    }

    [Test]
    public async Task A_refreshing_slot_changes_to_its_second_advertiser()
    {
        var (first, second) = (_web.Advertisers[0], _web.Advertisers[1]);
        await _page.GoToAsync(_web.ShowcaseUrl((Delivery.Refreshing, $"{first.Host},{second.Host}")));
        await Eventually.HoldsAsync(() => ShowsAsync(first), "the first ad");

        await _page.EvaluateExpressionAsync("refreshAds()");

        await Eventually.HoldsAsync(() => ShowsAsync(second), "the second ad");
        Assert.That(await ShowsAsync(first), Is.False);
    }

    [Test]
    public async Task A_lazy_ad_waits_for_the_scroll_and_then_carries_the_tracking_cookie()
    {
        await _page.GoToAsync(_web.Publishers[1].Url);
        await Eventually.HoldsAsync(() => _web.Impressions.Any(ad => ad.Delivery == Delivery.Late), "the late ad");
        Assert.That(_web.Impressions.Select(ad => ad.Delivery), Has.None.EqualTo(Delivery.Lazy));

        await _page.EvaluateExpressionAsync("scrollTo(0, document.body.scrollHeight)");

        await Eventually.HoldsAsync(() => _web.Impressions.Any(ad => ad.Delivery == Delivery.Lazy), "the lazy ad");
        Assert.That(_web.Impressions.Single(ad => ad.Delivery == Delivery.Lazy).HadCookie, Is.True);
    }

    private async Task<bool> ShowsAsync(Advertiser advertiser)
    {
        foreach (var frame in _page.Frames)
        {
            try
            {
                var text = await frame.EvaluateExpressionAsync<string>("document.body?.innerText ?? ''").WaitAsync(TimeSpan.FromSeconds(2));
                if (text.Contains(advertiser.Headline, StringComparison.Ordinal))
                {
                    return true;
                }
            }
            catch (Exception failure) when (failure is PuppeteerException or TimeoutException)
            {
                // The frame is being replaced; the caller asks again.
            }
        }

        return false;
    }
}
