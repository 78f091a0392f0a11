using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.StaticFiles;
using MyAdChoices.Ads;
using MyAdChoices.Dashboard;
using PuppeteerSharp;

namespace MyAdChoices.EndToEnd.Tests.Reading;

/// <summary>Ads whose markup says nothing, under a rule that blocks health. Health ads are yellow, and the others magenta.</summary>
internal sealed class BidAndPictureTests
{
    private const int Yellow = 0xffff00;
    private const int Magenta = 0xff00ff;
    private const string Health = "https://s0.2mdn.net/parts/health-words.png";
    private const string Cars = "https://s0.2mdn.net/parts/car-words.png";

    private static readonly string Cases = Path.Combine(AppContext.BaseDirectory, "Reading", "Cases");

    private Rig _rig;

    [OneTimeSetUp]
    public async Task StartAsync()
    {
        _rig = await Rig.StartAsync(prepare: async product =>
        {
            await File.AppendAllTextAsync(product.ListFile, AdKnowledge.StarterAdList);
            await product.RunAsync("policy", "add", "block", "--topic", "health-fitness");
        });
        var named = Directory.GetFiles(Cases, "*", SearchOption.AllDirectories)
            .SelectMany(file => Regex.Matches(File.ReadAllText(file), @"https://[\w./]+(/parts/[\w.-]+)"));
        foreach (var url in named)
        {
            ServeFile(url.Value, Cases + url.Groups[1].Value);
        }

        foreach (var clinic in LoopbackBidders.Selectors.Select(LoopbackBidders.AdvertiserOf).Append("clinic.test"))
        {
            _rig.Serve($"https://{clinic}/", "<title>Diabetes care</title><h1>Diabetes care</h1><p>Insulin, blood sugar tests and doctors who treat diabetes.");
        }
    }

    [OneTimeTearDown]
    public async Task StopAsync() => await _rig.DisposeAsync();

    [TestCase("bid-other-endpoint", "sharethrough.com")]
    [TestCase("bid-script-only", "openx.net")]
    public async Task A_bid_names_the_advertiser(string name, string selector)
    {
        await using var page = await OpenCaseAsync(name);

        var ads = await ExpectAsync(page, masked: 1, shown: 0);

        Assert.That((ads[0].Selector, ads[0].Advertiser), Is.EqualTo((selector, "clinic.test")));
    }

    [Test]
    public async Task A_bids_category_masks_its_ad_and_its_disclosure_is_shown()
    {
        await using var page = await OpenCaseAsync("bid-category");
        await ExpectAsync(page, masked: 1, shown: 0);

        var why = await _rig.Product.RunAsync("ads", "--why", "--advertiser", "zorvo.test");
        var id = Regex.Match(await _rig.Product.RunAsync("ads", "--json", "--advertiser", "zorvo.test"), @"""id"": ?""(\w+)").Groups[1].Value;
        await page.GoToAsync(DashboardServer.SignInUrl(_rig.Product.DashboardPort, _rig.Product.Token, $"/ads/{id}"));
        var card = await (await page.WaitForSelectorAsync("#disclosure")).EvaluateFunctionAsync<string>("card => card.innerText");

        Assert.That(why, Does.Contain("""own statement, unchecked: Shown for "Zorvo Ltd". Paid for by "Zorvo Ltd". Chosen using a profile of you."""));
        Assert.That(card, Does.Match(@"own statement[\s\S]*Paid for by\s+Zorvo Ltd\s+Chosen using\s+A profile of you"));
    }

    [Test]
    public async Task Each_bidder_is_read_behind_the_real_prebid()
    {
        LoopbackBidders.ServeOn(_rig.Web);
        ServeFile("https://prebid.test/prebid.js", Path.Combine(Cases, "..", "prebid.js"));
        await using var page = await OpenCaseAsync("prebid");

        var ads = await ExpectAsync(page, masked: LoopbackBidders.Selectors.Length, shown: 0);

        Assert.That(
            ads.Select(ad => (ad.Selector, ad.Advertiser)),
            Is.EquivalentTo(LoopbackBidders.Selectors.Select(selector => (selector, LoopbackBidders.AdvertiserOf(selector)))));
    }

    [Test]
    public async Task The_words_in_a_picture_mask_its_ad()
    {
        await using var page = await OpenCaseAsync("picture-words");

        await ExpectAsync(page, masked: 1, shown: 1);
    }

    [Test]
    public async Task Pictures_are_read_from_srcset_backgrounds_and_sandboxed_frames_as_they_pass()
    {
        ServeFile("https://kinds.test/own.png", Path.Combine(Cases, "parts", "health-words.png"));
        _rig.Serve("https://ad.doubleclick.net/ddm/adi/frame", Ad(3, $"<img src='{Health}?3'>"));
        var before = _rig.Web.Requests.Count;

        await using var page = await _rig.OpenAsync(_rig.Serve("https://kinds.test/", $"""
            <!doctype html><body style="margin:0;display:flex;flex-wrap:wrap">
            {Ad(1, "<img width=200 height=166 srcset='/own.png 1x'>")}
            {Ad(2, $"<div style='width:200px;height:166px;background:url({Health}?2) 0 0/cover'></div>")}
            <iframe sandbox width=300 height=250 src="https://ad.doubleclick.net/ddm/adi/frame"></iframe>
            <iframe sandbox width=300 height=250 srcdoc="{Ad(4, $"<img src='{Health}?4'>")}"></iframe>
            {Ad(5, $"<img width=200 height=166 src='{Cars}?5'>")}
            """));

        await ExpectAsync(page, masked: 4, shown: 1);
        Assert.That(_rig.Web.Requests.Skip(before).Count(request => request.Path.EndsWith(".png", StringComparison.Ordinal)), Is.EqualTo(5));
    }

    [Test]
    public async Task A_picture_from_the_browsers_cache_is_fetched_without_cookies_whether_it_is_blocked_or_not()
    {
        string[] pictures = ["https://cached.test/health-words.png", "https://cached.test/car-words.png"];
        Array.ForEach(pictures, url => ServeFile(url, Path.Combine(Cases, "parts", Path.GetFileName(url)), "max-age=600"));
        var images = pictures.Select(url => $"<img width=300 height=250 src='{url}'>").ToList();
        await using var page = await _rig.OpenAsync(_rig.Serve("https://cached.test/first", string.Concat(images), ("Set-Cookie", "id=1")));
        await _rig.Product.RunAsync("history", "forget", "--site", "cached.test", "--yes");

        await page.GoToAsync(_rig.Serve("https://cached.test/second", "<!doctype html>" + Ad(6, images[0]) + Ad(7, images[1])));

        await ExpectAsync(page, masked: 1, shown: 1);
        Assert.That(
            _rig.Web.Requests.Where(request => pictures.Contains($"https://{request.Host}{request.Path}"))
                .Select(request => (request.HadCookie, HadReferrer: request.Referer is not null)),
            Is.EqualTo(new[] { (true, true), (true, true), (false, false), (false, false) }));
    }

    private static string Ad(int id, string content) => $"<a href='https://ad.doubleclick.net/ddm/trackclk/N1.2/B3;dc_trk_aid={id}'>{content}</a>";

    private Task<IPage> OpenCaseAsync(string name) => _rig.OpenAsync(_rig.Serve($"https://{name}.test/", File.ReadAllText(Path.Combine(Cases, $"{name}.html"))));

    private void ServeFile(string url, string file, string caching = "no-store") => _rig.Web.Serve(new Uri(url).Host, new Uri(url).AbsolutePath, context =>
    {
        context.Response.ContentType = new FileExtensionContentTypeProvider().Mappings[Path.GetExtension(file)];
        (context.Response.Headers.AccessControlAllowOrigin, context.Response.Headers.CacheControl) = ("*", caching);
        return context.Response.SendFileAsync(Path.GetFullPath(file));
    });

    /// <summary>A cover hides an ad too, so the history must say that it was masked.</summary>
    private async Task<ListedAd[]> ExpectAsync(IPage page, int masked, int shown)
    {
        ListedAd[] OnPage(ListedAd[] all) => [.. all.Where(ad => ad.Site == new Uri(page.Url).Host)];
        var all = await _rig.Product.AdsAsync(
            all => OnPage(all) is var ads && ads.Length == masked + shown && ads.Count(ad => ad.Masked) == masked, $"{masked} masked and {shown} shown");
        await Eventually.HoldsAsync(
            async () => await Screen.OfAsync(page) is var screen && screen.FirstPixelOf(Yellow) is null && screen.FirstPixelOf(Magenta) is null == (shown == 0),
            "no yellow on the screen, and magenta for the ads that are shown");
        return OnPage(all);
    }
}
