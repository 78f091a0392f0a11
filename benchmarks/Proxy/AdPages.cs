using System.Collections.Concurrent;
using Microsoft.AspNetCore.Http;
using PuppeteerSharp;
using StbImageSharp;

namespace MyAdChoices.Proxy.Benchmarks;

/// <summary>Pages with ads for hotels, in a Chromium behind the product. The policy lets them show once it has their verdict.</summary>
internal sealed class AdPages : IAsyncDisposable
{
    private const string Words = "Book hotel rooms: five-star hotels and resorts with free cancellation";

    private readonly ConcurrentQueue<(double Milliseconds, byte[] Png)> _frames = new();
    private readonly Origins _origins;
    private readonly IBrowser _browser;
    private IPage _tab = null!;
    private byte[] _picture = [];
    private int _pages;

    private AdPages(Origins origins, IBrowser browser) => (_origins, _browser) = (origins, browser);

    public static async Task<AdPages> StartAsync(Origins origins, int proxyPort, string leafKeyPin)
    {
        var pages = new AdPages(origins, await TestChromium.LaunchThroughProxyAsync(proxyPort, leafKeyPin));
        origins.AnswerAtOnce = pages.AnswerAsync;
        var tab = pages._tab = await pages._browser.NewPageAsync();
        await tab.SetViewportAsync(new ViewPortOptions { Width = 300, Height = 250 });
        await tab.SetContentAsync($"<h1 style='font:bold 28px sans-serif'>{Words}</h1>");
        pages._picture = await tab.ScreenshotDataAsync();
        tab.Client.MessageReceived += (_, message) =>
        {
            if (message is { MessageID: "Page.screencastFrame", MessageData: var frame })
            {
                pages._frames.Enqueue((frame.GetProperty("metadata").GetProperty("timestamp").GetDouble() * 1000, frame.GetProperty("data").GetBytesFromBase64()));
                _ = tab.Client.SendAsync("Page.screencastFrameAck", new { sessionId = frame.GetProperty("sessionId").GetInt32() });
            }
        };
        return pages;
    }

    /// <summary>The milliseconds from the first paint of a page that has the ad in its markup, to the first frame that shows the ad.</summary>
    public async Task<double> TimeToVerdictAsync(string advertiser)
    {
        _frames.Clear();
        await _tab.Client.SendAsync("Page.startScreencast", new { format = "png" });
        await _tab.GoToAsync(PageUrl($"advertiser={advertiser}"));
        for (var waits = 0; waits < 50; waits++)
        {
            // Decoding competes with what is being timed, so it is done seldom.
            await Task.Delay(1200);
            if (_frames.FirstOrDefault(frame => ShowsAd(frame.Png)) is { Png: not null } shown)
            {
                var painted = await _tab.EvaluateExpressionAsync<double>("performance.timeOrigin + performance.getEntriesByType('paint')[0].startTime");
                await _tab.Client.SendAsync("Page.stopScreencast");
                await _tab.GoToAsync("about:blank");
                return Math.Max(shown.Milliseconds - painted, 0);
            }
        }

        throw new IOException($"The ad for {advertiser} never showed.");
    }

    /// <summary>Opens a new tab on a page whose ads are each a picture that the product has not met.</summary>
    public async Task BrowseAsync(int pictures, TimeSpan stay)
    {
        await using var tab = await _browser.NewPageAsync();
        await tab.GoToAsync(PageUrl($"advertiser=inn{_pages}.test&pictures={pictures}"));
        await Task.Delay(stay);
    }

    public ValueTask DisposeAsync() => _browser.DisposeAsync();

    private static bool ShowsAd(byte[] png) =>
        ImageResult.FromMemory(png, ColorComponents.RedGreenBlue).Data.AsSpan().IndexOf<byte>([255, 0, 255, 255, 0, 255]) >= 0;

    private string PageUrl(string query) => $"https://{Origins.Publisher}:{_origins.DelayedPort}/now/page-{++_pages}?{query}";

    private Task AnswerAsync(HttpContext context)
    {
        var (request, response) = (context.Request, context.Response);
        if (request.Path.Value!.EndsWith(".png", StringComparison.Ordinal))
        {
            // Decoders ignore what follows a file's end, and the product takes it for a new picture.
            response.ContentType = "image/png";
            return response.Body.WriteAsync((byte[])[.. _picture, .. Guid.NewGuid().ToByteArray()]).AsTask();
        }

        string Ad(int number, string content)
        {
            var landing = Uri.EscapeDataString($"https://{request.Query["advertiser"]}:{_origins.DelayedPort}/now/rooms-{number}");
            return $"<div><a style='display:block;width:300px;height:250px;background:#f0f' href='https://adclick.g.doubleclick.net/pcs/click?adurl={landing}'>{content}</a></div>";
        }

        response.ContentType = "text/html";
        var ads = int.TryParse(request.Query["pictures"], out var count) && count > 0
            ? Enumerable.Range(0, count).Select(number => Ad(number, $"<img src='https://images.test:{_origins.DelayedPort}/now/{Guid.NewGuid()}.png'>"))
            : [Ad(0, Words)];
        return response.WriteAsync(request.Host.Host == Origins.Publisher
            ? $"<!doctype html><title>Night trains</title><link rel=icon href=data:,><h1>Night trains</h1>{string.Concat(ads)}<p>The sleeper leaves at ten."
            : $"<!doctype html><title>{Words}</title><p>{Words}");
    }
}
