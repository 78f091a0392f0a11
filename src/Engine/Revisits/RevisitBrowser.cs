using MyAdChoices.Ads;
using MyAdChoices.Engine.Configuration;
using PuppeteerSharp;
using PuppeteerSharp.Transport;

namespace MyAdChoices.Engine.Revisits;

/// <summary>A headless browser that loads each page in a new, empty context.</summary>
internal sealed class RevisitBrowser : IAsyncDisposable
{
    // These wait for a real browser, so they run on the real clock.
    private static readonly TimeSpan StartLimit = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan RevisitLimit = TimeSpan.FromSeconds(90);
    private static readonly TimeSpan CloseLimit = TimeSpan.FromSeconds(10);

    private readonly BrowserProcess _process;
    private readonly IBrowser _browser;
    private readonly RevisitSetup _setup;
    private readonly (string? UserAgent, string? AcceptLanguage) _presentation;
    private bool _mayHoldAContext;

    private RevisitBrowser(BrowserProcess process, IBrowser browser, RevisitSetup setup, RevisitTarget first) =>
        (_process, _browser, _setup, _presentation) = (process, browser, setup, (first.UserAgent, first.AcceptLanguage));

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
            return new RevisitBrowser(process, await connecting.WaitAsync(StartLimit, cancellation), setup, first);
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

    public async Task<ConsentOutcome> LoadAsync(Uri url, int proxyPort, ConsentChoice choice, IRevisitRun run, CancellationToken cancellation)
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
            return await ReadAsync(context, url, choice, run, cancellation).WaitAsync(RevisitLimit, cancellation);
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

    private async Task<ConsentOutcome> ReadAsync(IBrowserContext context, Uri url, ConsentChoice choice, IRevisitRun run, CancellationToken cancellation)
    {
        var page = await context.NewPageAsync();
        if (BrowserSwitches.HeaderValue(_presentation.AcceptLanguage) is { } languages)
        {
            // An empty context keeps only the first of the browser's languages.
            await page.SetExtraHttpHeadersAsync(new() { ["Accept-Language"] = languages });
        }

        if (BrowserSwitches.HeaderValue(_presentation.UserAgent) is { } userAgent)
        {
            await ClientHints.ApplyAsync(page, userAgent);
        }

        var consent = new ConsentAnswerer(page, choice, frame => _setup.Knowledge().IsAd(frame, url.AbsoluteUri, RequestType.Subdocument));
        await new RevisitedPage(page, consent, run).ReadAsync(url, cancellation);
        return consent.Outcome;
    }
}
