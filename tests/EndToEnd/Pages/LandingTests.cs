using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Http;
using MyAdChoices.Categorization;
using MyAdChoices.Storage;

namespace MyAdChoices.EndToEnd.Tests.Pages;

internal sealed class LandingTests
{
    private static readonly JsonSerializerOptions Json =
        new(JsonSerializerDefaults.Web) { Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) } };

    private Rig _rig;

    [OneTimeSetUp]
    public async Task StartAsync()
    {
        _rig = await Rig.StartAsync();
        _rig.Web.Serve("slow.test", "/", context => Task.Delay(Timeout.Infinite, context.RequestAborted));
        _rig.Web.Serve("gone.test", "/", context =>
        {
            context.Response.StatusCode = 410;
            return Task.CompletedTask;
        });
        _rig.Web.Serve("circle.test", "/", RedirectTo("/"));
        _rig.Web.Serve("huge.test", "/", async context =>
        {
            context.Response.ContentType = "text/html";
            while (!context.RequestAborted.IsCancellationRequested)
            {
                await context.Response.WriteAsync(new string('x', 64 * 1024), context.RequestAborted);
            }
        });
    }

    [OneTimeTearDown]
    public async Task StopAsync() => await _rig.DisposeAsync();

    [TestCase("slow.test", "took more than 10 seconds")]
    [TestCase("gone.test", "answered with error 410")]
    [TestCase("circle.test", "redirected more than 5 times")]
    [TestCase("huge.test", "is larger than 5 MB")]
    public async Task A_bad_landing_gives_no_evidence_and_leaves_the_page_unharmed(string advertiser, string problem)
    {
        await using var page = await OpenAdAsync($"https://{advertiser}/", "Click here");

        var ad = await RecordAsync(_rig, advertiser);
        Assert.That(ad.Landing.ProblemInWords(), Is.EqualTo(problem));
        Assert.That(ad.Evidence.Select(source => source.Source), Is.EqualTo(new[] { EvidenceSource.Words }));
        Assert.That(ad.Reason, Does.Contain(problem));
        await Screen.ExpectAsync(page, "#ad", Badge.Any, masked: false);
    }

    [Test]
    public async Task A_redirect_to_an_ad_network_is_not_followed_and_the_ads_words_give_the_topic()
    {
        _rig.Web.Serve("sly.test", "/", RedirectTo(_rig.ClickUrl("emberroast.test")));

        await using var page = await OpenAdAsync("https://sly.test/", "Book hotel rooms: five-star hotels and resorts with free cancellation");

        var ads = await _rig.Product.AdsAsync(listed => listed.Any(ad => ad.Advertiser == "sly.test"), "the ad");
        Assert.That(ads.Single(ad => ad.Advertiser == "sly.test").Topic, Does.StartWith("travel/"));
        await Eventually.HoldsAsync(() => _rig.Web.Requests.Any(request => request.Host == "sly.test"), "the landing fetch");
        Assert.That(_rig.Web.Requests.Select(request => request.Path), Does.Not.Contain("/click"));
    }

    [Test]
    public async Task A_one_time_link_is_left_unspent()
    {
        await using var page = await OpenAdAsync("https://newsletter.test/confirm/9f8Kq2Zx7Lm4", "Confirm your address");

        await Eventually.HoldsAsync(() => _rig.Web.Requests.Any(request => request.Host == "newsletter.test"), "the landing fetch");
        Assert.That(_rig.Web.Requests.Where(request => request.Host == "newsletter.test").Select(request => request.Path), Is.All.EqualTo("/"));
    }

    [Test]
    public async Task A_landing_on_this_machine_is_never_fetched()
    {
        await using var local = await PlainOrigin.StartAsync("<title>Router</title>");
        await using var rig = await Rig.StartAsync(prepare: product => Task.Run(() => product.MapOnly("*.test")));
        var click = rig.ClickUrlTo($"http://shop.localhost:{local.Port}/");

        await using var page = await rig.OpenAsync(rig.Serve("https://paper.test/", $"""<a style="display:block;height:250px" href="{click}">Click here</a>"""));

        Assert.That((await RecordAsync(rig, null)).Landing.State, Is.EqualTo(LandingState.Unreachable), "it was tried, and refused by the guard");
        Assert.That(local.Requests, Is.Zero);
    }

    private static Task<AdRecord> RecordAsync(Rig rig, string? advertiser) => Eventually.ReadAsync(
        async () => JsonSerializer.Deserialize<AdRecord[]>(await rig.Product.RunAsync("ads", "--json"), Json)
            .SingleOrDefault(ad => advertiser is null || ad.Advertiser == advertiser),
        ad => ad is { Landing.State: not LandingState.Awaited }, "the ad, with its landing's outcome");

    private static RequestDelegate RedirectTo(string url) => context => Task.Run(() => context.Response.Redirect(url));

    private Task<PuppeteerSharp.IPage> OpenAdAsync(string landing, string words) => _rig.OpenAsync(_rig.Serve(
        $"https://paper.test/{Guid.NewGuid():N}", $"""<!doctype html><a id="ad" style="display:block;width:300px;height:250px" href="{_rig.ClickUrlTo(landing)}">{words}</a>"""));
}
