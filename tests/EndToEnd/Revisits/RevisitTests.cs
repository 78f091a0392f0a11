using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Http;
using MyAdChoices.DemoWeb;
using MyAdChoices.EndToEnd.Tests.Harness;
using MyAdChoices.Storage;
using PuppeteerSharp;
using Serilog.Core;

namespace MyAdChoices.EndToEnd.Tests.Revisits;

internal sealed class RevisitTests
{
    private const string NoBrowser = "Revisit:Browser=no-such-browser";
    private const string UserAgent = "Mozilla/5.0 (X11; Linux x86_64; rv:153.0) Gecko/20100101 Firefox/153.0";
    private const string Languages = "nl-BE,nl;q=0.9,fr;q=0.8";

    private static readonly string[] EveryPage = ["Revisit:Ratio=1", "Revisit:SiteGapSeconds=0"];

    [TestCase(true)]
    [TestCase(false)]
    public async Task A_revisit_looks_like_the_person_without_their_cookies_and_its_ads_are_not_theirs(bool hasBrowser)
    {
        await using var rig = await Rig.StartAsync(hasBrowser ? EveryPage : [.. EveryPage, NoBrowser]);
        var publisher = rig.Web.Publishers[0];
        var (withToken, article) = ($"{publisher.UrlOf(publisher.Articles[0])}?token=abc", publisher.Articles[1]);
        var page = await rig.Browser.NewPageAsync();
        await page.SetUserAgentAsync(new SetUserAgentOptions { UserAgent = UserAgent });
        await page.SetExtraHttpHeadersAsync(new() { ["Accept-Language"] = Languages });

        await page.GoToAsync(withToken, timeout: 120_000);
        await rig.Product.AdsAsync(ads => ads.Length > 0, "an ad on the page with the token");
        await page.GoToAsync(publisher.UrlOf(article), timeout: 120_000);
        await Eventually.HoldsAsync(() => Loads(rig, $"/{article.Slug}").Count == 2, "the revisit");
        await page.CloseAsync();
        await Eventually.HoldsAsync(async () => await QueuedAsync(rig.Product) == 0, "the revisit's end");

        Assert.That(Loads(rig, $"/{publisher.Articles[0].Slug}"), Has.Count.EqualTo(1));
        Assert.That(
            Loads(rig, $"/{article.Slug}").Select(load => (load.HadCookie, load.UserAgent, load.AcceptLanguage, load.Referer)),
            Is.EqualTo(new (bool, string, string, string?)[] { (true, UserAgent, Languages, null), (false, UserAgent, Languages, null) }));
        Assert.That(rig.Web.Clicks, Is.Empty);

        // The person never scrolled, so a lazy ad can only be the revisit's.
        var strangers = rig.Web.Impressions.Where(ad => ad.Page == publisher.UrlOf(article) && !ad.HadCookie).ToList();
        Assert.That(strangers.Exists(ad => ad.Delivery == Delivery.Lazy), Is.EqualTo(hasBrowser));

        // A correction is answered only once everything before it is on the disk.
        await rig.Product.RunAsync("topics", "correct", "elsewhere.test", "travel/hotels");
        await rig.Product.KillAsync();
        using var history = HistoryStore.Open(DataFolder.Open(rig.Product.DataDir).HistoryFile, TimeProvider.System, Logger.None);
        Assert.That(history.Visits().Count(visit => visit.Site == publisher.Host), Is.EqualTo(2));
        Assert.That(history.Ads().Count(ad => ad.Site == publisher.Host), Is.LessThanOrEqualTo(rig.Web.Impressions.Count - strangers.Count));
        Assert.That(
            history.RevisitAds().Where(ad => ad.Site == publisher.Host).Select(ad => (ad.Selector, ad.PageTopic, ad.Topic)),
            Is.Not.Empty.And.SubsetOf(strangers.Select(ad => (ad.Network, article.Topic, ad.Topic))));
    }

    [Test]
    public async Task A_revisit_reaches_loopback_only_where_the_host_map_says([Values] bool hasBrowser, [Values] bool isMapped)
    {
        using var mock = new TcpListener(IPAddress.Loopback, 0);
        mock.Start();
        var reached = AcceptAndCloseAsync(mock);
        await using var web = await DemoWebServer.StartAsync();
        var hostMap = $"Upstream:HostMap=*.test=127.0.0.1:{web.Port}{(isMapped ? $",{mock.LocalEndpoint}={mock.LocalEndpoint}" : "")}";
        await using var product = new Product(web, [.. EveryPage, hostMap, .. hasBrowser ? Array.Empty<string>() : [NoBrowser]]);
        await product.StartAsync();
        await using var browser = await TestChromium.LaunchThroughProxyAsync(product.ProxyPort, product.Authority.LeafKeyPin);
        var loads = 0;
        web.Serve("moving.test", "/", context =>
        {
            if (Interlocked.Increment(ref loads) > 1)
            {
                context.Response.Redirect($"http://{mock.LocalEndpoint}/");
                return Task.CompletedTask;
            }

            context.Response.ContentType = "text/html";
            return context.Response.WriteAsync($"<!doctype html><iframe width=300 height=250 src=https://{web.Networks[0].Host}/frame></iframe>");
        });

        var page = await browser.NewPageAsync();
        await page.GoToAsync("https://moving.test/", timeout: 120_000);
        await Eventually.HoldsAsync(() => loads > 1, "the revisit");
        await Eventually.HoldsAsync(async () => await QueuedAsync(product) == 0, "the revisit's end");

        Assert.That(reached.IsCompletedSuccessfully, Is.EqualTo(isMapped));
    }

    [Test]
    [Platform("Linux")]
    public async Task No_browser_outlives_a_service_that_is_killed()
    {
        await using var rig = await Rig.StartAsync(EveryPage);
        await rig.OpenAsync(rig.Web.Publishers[0].Url);
        await Eventually.HoldsAsync(() => Loads(rig, "/").Count == 2, "the revisit");
        var profile = Path.Combine(rig.Product.DataDir, "revisit-profile");
        Assert.That(ProcessesNaming(profile), Is.Not.Empty);

        using var service = Process.GetProcessById(rig.Product.ProcessId);
        service.Kill(entireProcessTree: false);

        await Eventually.ReadAsync(() => Task.FromResult(ProcessesNaming(profile)), left => left.Count == 0, "no browser process");
    }

    private static List<DemoRequest> Loads(Rig rig, string path) =>
        [.. rig.Web.Requests.Where(request => request.Host == rig.Web.Publishers[0].Host && request.Path == path)];

    private static async Task<int> QueuedAsync(Product product) =>
        System.Text.Json.JsonElement.Parse(await product.RunAsync("status", "--json")).GetProperty("revisits").GetProperty("queued").GetInt32();

    private static async Task AcceptAndCloseAsync(TcpListener listener)
    {
        (await listener.AcceptSocketAsync()).Dispose();
        listener.Stop();
    }

    private static List<string> ProcessesNaming(string text) =>
    [
        .. Directory.EnumerateDirectories("/proc").Where(process => char.IsAsciiDigit(process[^1])).Where(process =>
        {
            try
            {
                return File.ReadAllText(Path.Combine(process, "cmdline")).Contains(text, StringComparison.Ordinal);
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
            {
                return false;
            }
        }),
    ];
}
