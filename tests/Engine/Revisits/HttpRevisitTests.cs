using System.IO.Compression;
using System.Text;
using Microsoft.AspNetCore.Http;
using MyAdChoices.Engine.Revisits;

namespace MyAdChoices.Engine.Tests.Revisits;

/// <summary>Revisits without a browser, and the choices that are the same with one.</summary>
internal sealed class HttpRevisitTests
{
    private const string Ad = """<a href="http://ads.test/click?adurl=https%3A%2F%2Fshop.test%2F">Café tables</a>""";

    private RevisitRig _rig;

    [SetUp]
    public void Create() => _rig = new RevisitRig();

    [TearDown]
    public async Task StopAsync() => await _rig.DisposeAsync();

    [Test]
    public async Task Ad_frames_are_followed_inwards_without_cookies_and_never_to_a_click_url()
    {
        await _rig.StartAsync(RevisitRig.NoBrowser);
        _rig.Serve("news.test/story", """
            <iframe src="//ads.test/wrapper?a=1&amp;b=2"></iframe><iframe src="http://ads.test/sync"></iframe>
            <iframe src="http://weather.test/widget"></iframe><iframe src="http://ads.test/click?id=1"></iframe>
            <iframe src="http://ads.test/x?adurl=https%3A%2F%2Fshop.test%2F"></iframe><iframe src="http://ads.test/bounce"></iframe>
            """);
        _rig.Serve("ads.test/wrapper", "<iframe src=/creative></iframe>");
        _rig.Serve("ads.test/bounce", RedirectTo("/click?id=2"));
        _rig.Serve("ads.test/creative", async context =>
        {
            context.Response.ContentType = "text/html; charset=windows-1252";
            context.Response.Headers.ContentEncoding = "gzip";
            await using var gzip = new GZipStream(context.Response.Body, CompressionMode.Compress);
            await gzip.WriteAsync(Encoding.Latin1.GetBytes(Ad));
        });

        await _rig.RevisitAsync("news.test/story", "Agent/1 (X11)", "fr");

        Assert.That(_rig.Creatives, Is.EqualTo([(Ad, "http://ads.test/creative")]));
        Assert.That(_rig.Urls, Is.EquivalentTo(["news.test/story", "ads.test/wrapper", "ads.test/sync", "ads.test/bounce", "ads.test/creative"]));
        Assert.That(_rig.Requests.Select(seen => (seen.Cookie, seen.UserAgent, seen.Language)), Is.All.EqualTo(((string?)null, "Agent/1 (X11)", "fr")));
        Assert.That(_rig.Revisitor.Status, Has.Property("Browser").Null.And.Property("Problem").Contains(RevisitRig.NoBrowser));
    }

    [Test]
    public async Task An_endless_page_of_frames_and_a_broken_frame_are_cut_short()
    {
        await _rig.StartAsync(RevisitRig.NoBrowser);
        _rig.Serve("ads.test/creative", Ad);
        _rig.Serve("ads.test/broken", context =>
        {
            context.Abort();
            return Task.CompletedTask;
        });
        _rig.Serve("news.test/story", async context =>
        {
            await context.Response.WriteAsync("<iframe src=http://ads.test/broken></iframe>");
            while (!context.RequestAborted.IsCancellationRequested)
            {
                await context.Response.WriteAsync($"<iframe src=http://ads.test/creative></iframe>{new string(' ', 10_000)}");
            }
        });

        await _rig.RevisitAsync("news.test/story");

        Assert.That(_rig.Creatives, Has.Count.EqualTo(HttpRevisit.MaxFrames - 1));
    }

    [Test]
    public async Task Tokens_actions_click_urls_and_paused_hosts_are_not_loaded_even_by_redirect()
    {
        await _rig.StartAsync(RevisitRig.NoBrowser);
        _rig.PausedHosts["bank.test"] = true;
        _rig.Serve("news.test/to-bank", RedirectTo("http://bank.test/"));
        _rig.Serve("news.test/to-action", RedirectTo("/logout"));

        foreach (var url in new[] { "news.test/a?token=1", "ads.test/click", "bank.test/", "news.test/to-bank", "news.test/to-action" })
        {
            await _rig.RevisitAsync(url);
        }

        Assert.That(_rig.Urls, Is.EqualTo(["news.test/to-bank", "news.test/to-action"]));
        Assert.That(_rig.Revisitor.Status.Done, Is.Zero);
    }

    [Test]
    public async Task A_page_waits_out_the_site_gap_and_is_dropped_if_its_host_was_paused_meanwhile()
    {
        await _rig.StartAsync(RevisitRig.NoBrowser, TimeSpan.FromSeconds(30));
        Array.ForEach(["a.test/1", "b.test/1", "a.test/2", "b.test/2"], url => _rig.Offer(url));
        await Eventually.HoldsAsync(() => _rig.Revisitor.Status is { Done: 2, Queued: 2 }, "one revisit to each site");

        _rig.PausedHosts["b.test"] = true;
        await Eventually.HoldsAsync(
            () =>
            {
                _rig.Time.Advance(TimeSpan.FromSeconds(5));
                return _rig.Revisitor.Status.Queued == 0;
            },
            "the second turn");

        Assert.That(_rig.Urls, Is.EqualTo(["a.test/1", "b.test/1", "a.test/2"]));
    }

    [TestCase(0, 0, 0)]
    [TestCase(0.25, 35, 65)]
    [TestCase(1, 200, 200)]
    public async Task The_ratio_is_the_share_of_pages_revisited(double ratio, int least, int most)
    {
        await _rig.StartAsync(RevisitRig.NoBrowser);
        _rig.Ratio = ratio;

        Enumerable.Range(0, 200).ToList().ForEach(page => _rig.Offer($"news.test/{page}"));
        await _rig.IdleAsync();

        Assert.That(_rig.Requests, Has.Count.InRange(least, most));
    }

    [Test]
    [Platform("Linux")]
    public async Task A_browser_that_will_not_start_is_named_and_the_client_stands_in()
    {
        var browser = _rig.Script("exit 1");
        await _rig.StartAsync(browser);

        await _rig.RevisitAsync("news.test/story");

        Assert.That(_rig.Revisitor.Status, Has.Property("Done").EqualTo(1).And.Property("Browser").Null.And.Property("Problem").Contains(browser));
    }

    private static RequestDelegate RedirectTo(string location) => context =>
    {
        context.Response.Redirect(location);
        return Task.CompletedTask;
    };
}
