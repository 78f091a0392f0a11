using System.Net;
using MyAdChoices.Engine.Landings;
using MyAdChoices.Engine.Overlays;
using MyAdChoices.Engine.Revisits;
using MyAdChoices.Engine.Sightings;
using MyAdChoices.Engine.Visits;
using MyAdChoices.Engine.Work;
using MyAdChoices.Proxy;

namespace MyAdChoices.Engine.Interception;

/// <summary>The part of the engine that exists only while it proxies: the two listeners and everything between them and the history.</summary>
internal sealed class Interceptor : IAsyncDisposable
{
    private readonly AdEngine _engine;
    private readonly CertificateAuthority _authority;
    private readonly WorkQueue _analysis;
    private readonly LandingTopics _landings;
    private readonly HttpMessageHandler _revisitHandler;
    private readonly AdReader _ads;
    private readonly VisitTracker _visits;
    private readonly OverlayBoard _board;
    private readonly HeldClicks _clicks;
    private readonly PersonHook _personHook;
    private readonly Lazy<Task<ProxyServer>> _strangerProxy;

    public Interceptor(AdEngine engine, Recorder recorder, Func<int> dashboardPort)
    {
        var (lists, policy, time, log) = (engine.Lists, engine.Policy, engine.Time, engine.Log);
        _engine = engine;
        _authority = CertificateAuthority.LoadOrCreate(engine.Folder.CertsFolder, time);
        _analysis = new WorkQueue("Analysis", 1000, log);

        var landingHandler = engine.Upstream.CreateHandler(AddressPolicy.PublicOnly);
        landingHandler.AutomaticDecompression = DecompressionMethods.All;
        _landings = new LandingTopics(new LandingFetcher(landingHandler, () => lists.Current, time), _analysis, engine.Categorizer, time);
        _ads = new AdReader(_analysis, _landings, engine.Categorizer, engine.Corrections, lists);
        _visits = new VisitTracker(recorder, _analysis, engine.Categorizer, lists, time);

        var strangerHook = new StrangerHook(_ads, recorder, lists, time, log);
        _strangerProxy = new(() => ProxyServer.StartAsync(OptionsFor(0, AddressPolicy.PublicOnly), strangerHook));
        _revisitHandler = engine.Upstream.CreateHandler(AddressPolicy.PublicOnly);
        Revisitor = new Revisitor(new RevisitSetup(
            () => engine.Settings.RevisitRatio, engine.Settings.RevisitBrowser, async () => (await _strangerProxy.Value).Port, _authority.LeafKeyPin,
            _revisitHandler, Path.Combine(engine.Folder.Path, "revisit-profile"), strangerHook.Begin,
            () => lists.Current, MayRevisit, Random.Shared, time, log), engine.Settings.RevisitSiteGap);
        engine.Pauses.Started += pause => Revisitor.Forget(pause.Site);

        _board = new OverlayBoard(policy, time);
        _clicks = new HeldClicks(_board, policy);
        var judge = new AdJudge(_ads, recorder, _analysis, engine.Ledger, engine.Population, policy, time);
        var reports = new PersonReports(_visits, _board, judge, recorder, Revisitor.Offer, lists, engine.Pauses, engine.Tunnels, policy, time, log);
        var routes = new OverlayRoutes(reports, _board, _clicks, dashboardPort);
        _personHook = new PersonHook(_visits, recorder, _ads, _clicks, routes, lists, engine.Pauses, engine.Tunnels, time);
    }

    public Revisitor Revisitor { get; }

    /// <summary>Null until it listens.</summary>
    public ProxyServer? Proxy { get; private set; }

    public async Task ListenAsync(CancellationToken cancellation)
    {
        Proxy = await ProxyServer.StartAsync(OptionsFor(_engine.Settings.ProxyPort, AddressPolicy.Any), _personHook, cancellation);
        _analysis.TryPost(() => Answer.WarmUp(_engine.Lists.Current));
    }

    /// <summary>So that the first ad does not wait for the model under its cover.</summary>
    public void LoadTopicModel() => _analysis.TryPost(_engine.Categorizer.WarmUp);

    public void Forget(string? site)
    {
        Revisitor.Forget(site);
        _visits.Forget(site);
        _board.Forget(site);
        _clicks.Clear();
        _ads.Clear();
    }

    public async ValueTask DisposeAsync()
    {
        var stopping = Proxy?.DisposeAsync().AsTask() ?? Task.CompletedTask;
        _landings.Dispose();
        await Revisitor.DisposeAsync();
        if (_strangerProxy is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
        {
            await (await _strangerProxy.Value).DisposeAsync();
        }

        await stopping;
        _revisitHandler.Dispose();
        _analysis.Dispose();
    }

    private bool MayRevisit(string host) => !_engine.Pauses.Covers(_engine.Lists.Current.SiteOf(host)) && _engine.Tunnels.Find(host) is null;

    private ProxyOptions OptionsFor(int port, AddressPolicy addresses) => new()
    {
        Port = port,
        Authority = _authority,
        Upstream = _engine.Upstream,
        Tunnels = _engine.Tunnels,
        Addition = PageScript.Addition,
        AddressPolicy = addresses,
        LearnTunnels = addresses == AddressPolicy.Any,
        Time = _engine.Time,
        Log = _engine.Log,
    };
}
