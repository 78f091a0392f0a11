using System.Diagnostics;
using System.Text.Json;
using PuppeteerSharp;
using PuppeteerSharp.Transport;

namespace MyAdChoices.Engine.Revisits;

/// <summary>A headless browser that loads each page in a new, empty context. It only loads and scrolls.</summary>
internal sealed class RevisitBrowser : IAsyncDisposable
{
    private const int MaxScreens = 20;

    private const string ScrollOneScreen = """
        (() => { const before = scrollY; scrollBy({ top: innerHeight * 0.9, behavior: "instant" }); return scrollY > before; })()
        """;

    // These wait for a real browser, so they run on the real clock.
    private static readonly TimeSpan StartLimit = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan RevisitLimit = TimeSpan.FromSeconds(75);
    private static readonly TimeSpan LoadLimit = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan CloseLimit = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan ScrollPause = TimeSpan.FromMilliseconds(300);
    private static readonly TimeSpan Quiet = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan QuietBeforeFirstAd = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan SettleLimit = TimeSpan.FromSeconds(12);

    private readonly BrowserProcess _process;
    private readonly IBrowser _browser;
    private readonly (string? UserAgent, string? AcceptLanguage) _presentation;
    private bool _mayHoldAContext;

    private RevisitBrowser(BrowserProcess process, IBrowser browser, RevisitTarget first) =>
        (_process, _browser, _presentation) = (process, browser, (first.UserAgent, first.AcceptLanguage));

    public static async Task<RevisitBrowser> StartAsync(string executable, RevisitSetup setup, RevisitTarget first, CancellationToken cancellation)
    {
        var process = BrowserProcess.Start(executable, setup.ProfileFolder, BrowserSwitches.For(first, setup.LeafKeyPin));
        try
        {
            var transport = new PipeTransport(process.Commands, process.Replies);
            var connecting = Puppeteer.ConnectAsync(new ConnectOptions
            {
                BrowserWSEndpoint = "pipe://browser",
                TransportFactory = (_, _, _) => Task.FromResult<IConnectionTransport>(transport),
                DefaultViewport = null,
                IssuesEnabled = false,
            });
            transport.Start();
            return new RevisitBrowser(process, await connecting.WaitAsync(StartLimit, cancellation), first);
        }
        catch
        {
            await process.DisposeAsync();
            throw;
        }
    }

    /// <summary>False once the browser has died or hung, and for a page that the person saw in another browser or language.</summary>
    public bool CanLoad(RevisitTarget target) =>
        !_mayHoldAContext && _browser.IsConnected && !_process.HasExited && _presentation == (target.UserAgent, target.AcceptLanguage);

    public async Task LoadAsync(Uri url, int proxyPort, IRevisitRun run, CancellationToken cancellation)
    {
        _mayHoldAContext = true;
        var context = await _browser.CreateBrowserContextAsync(new BrowserContextOptions
        {
            ProxyServer = $"127.0.0.1:{proxyPort}",
            ProxyBypassList = [BrowserSwitches.BypassNothing],
            DownloadBehavior = new DownloadBehavior { Policy = DownloadPolicy.Deny },
        }).WaitAsync(StartLimit, cancellation);
        try
        {
            await ReadAsync(context, url, run, cancellation).WaitAsync(RevisitLimit, cancellation);
        }
        finally
        {
            await context.CloseAsync().WaitAsync(CloseLimit, CancellationToken.None);
            _mayHoldAContext = false;
        }
    }

    public async ValueTask DisposeAsync()
    {
        _browser.Disconnect();
        await _process.DisposeAsync();
    }

    private async Task ReadAsync(IBrowserContext context, Uri url, IRevisitRun run, CancellationToken cancellation)
    {
        var page = await context.NewPageAsync();
        var loaded = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        page.Load += (_, _) => loaded.TrySetResult();
        page.Dialog += (_, opened) => _ = opened.Dialog.Dismiss();
        if (BrowserSwitches.HeaderValue(_presentation.AcceptLanguage) is { } languages)
        {
            // An empty context keeps only the first of the browser's languages.
            await page.SetExtraHttpHeadersAsync(new() { ["Accept-Language"] = languages });
        }

        var navigation = await page.Client.SendAsync<JsonElement>("Page.navigate", new { url = url.AbsoluteUri });
        if (navigation.TryGetProperty("errorText", out var error))
        {
            throw new NavigationException($"The page did not load: {error}");
        }

        // Pages with many ads may never finish loading, and still show most of them.
        await loaded.Task.WaitAsync(LoadLimit, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        for (var screen = 0; screen < MaxScreens; screen++)
        {
            await Task.Delay(ScrollPause, cancellation);
            if (!await ScrollAsync(page))
            {
                break;
            }
        }

        await SettleAsync(run, cancellation);
    }

    /// <summary>Not through the library's Evaluate, which counts as a user's gesture and so lets a page open windows.</summary>
    private static async Task<bool> ScrollAsync(IPage page)
    {
        try
        {
            var reply = await page.Client.SendAsync<JsonElement>("Runtime.evaluate", new { expression = ScrollOneScreen });
            return reply.GetProperty("result").TryGetProperty("value", out var moved) && moved.ValueKind == JsonValueKind.True;
        }
        catch (MessageException)
        {
            // The page is replacing itself; scroll the new one.
            return true;
        }
    }

    /// <summary>Waits until ads stop arriving.</summary>
    private static async Task SettleAsync(IRevisitRun run, CancellationToken cancellation)
    {
        var (total, quiet, seen) = (Stopwatch.StartNew(), Stopwatch.StartNew(), run.Sightings);
        while (total.Elapsed < SettleLimit && quiet.Elapsed < (seen == 0 ? QuietBeforeFirstAd : Quiet))
        {
            await Task.Delay(ScrollPause, cancellation);
            if (run.Sightings != seen)
            {
                seen = run.Sightings;
                quiet.Restart();
            }
        }
    }
}
