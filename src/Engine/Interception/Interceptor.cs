using System.Net;
using MyAdChoices.Categorization;
using MyAdChoices.Engine.Judging;
using MyAdChoices.Engine.PageChannel;
using MyAdChoices.Engine.Pictures;
using MyAdChoices.Engine.Revisits;
using MyAdChoices.Engine.Visits;
using MyAdChoices.Engine.Work;
using MyAdChoices.Proxy;

namespace MyAdChoices.Engine.Interception;

/// <summary>The part of the engine that exists only while it proxies: the two listeners and everything between them and the history.</summary>
internal sealed class Interceptor : IAsyncDisposable
{
    private readonly EngineParts _engine;
    private readonly CertificateAuthority _authority;
    private readonly WorkQueue _markup;
    private readonly WorkQueue _model;
    private readonly LandingReadings _landings;
    private readonly AdPictures _pictures;
    private readonly TermsInForce _terms;
    private readonly HttpMessageHandler _revisitHandler;
    private readonly PersonHook _personHook;
    private readonly Lazy<Task<ProxyServer>> _strangerProxy;
    private bool _isModelWanted;

    public Interceptor(EngineParts engine, Func<int> dashboardPort)
    {
        var (lists, recorder, erasure, time, log) = (engine.Lists, engine.Recorder, engine.Erasure, engine.Time, engine.Log);
        _engine = engine;
        _authority = CertificateAuthority.LoadOrCreate(engine.Folder.CertsFolder, time);
        _markup = new WorkQueue("Reading markup", 200, log);
        _model = new WorkQueue("Reading topics", 4000, log);

        var categorizer = new AdCategorizer(engine.Categorizer);
        var landingHandler = engine.Upstream.CreateHandler(AddressPolicy.PublicOnly);
        landingHandler.AutomaticDecompression = DecompressionMethods.All;
        var keptLandings = new KeptLandings(engine.Readings, () => engine.Policy.Current.Phrases.Count > 0, () => engine.Settings().KeepAdWords);
        _landings = new LandingReadings(
            new LandingFetcher(landingHandler, () => lists.Current, time), keptLandings, _model, categorizer, host => lists.Current.SiteOf(host), time);
        var pictureReader = new PictureReader(new KeptReadings(engine.Readings, () => engine.Settings().KeepAdWords), time);
        _pictures = new AdPictures(pictureReader, engine.Upstream.CreateHandler(AddressPolicy.PublicOnly), () => lists.Current, time);
        var replies = new AdReplies(_markup, lists);
        var gatherer = new EvidenceGatherer(_model, _landings, _pictures, categorizer, engine.Corrections, engine.Loaded, log);
        var visits = new VisitTracker(recorder, _model, engine.Categorizer, lists, time);

        var strangerHook = new StrangerHook(
            replies, _pictures, target => new StrangerVisit(target, replies, gatherer, recorder, erasure.Mark, time, log), lists);
        _strangerProxy = new(() => ProxyServer.StartAsync(OptionsFor(0, AddressPolicy.PublicOnly), strangerHook));
        _revisitHandler = engine.Upstream.CreateHandler(AddressPolicy.PublicOnly);
        Revisitor = new Revisitor(new RevisitSetup(
            () => engine.Settings().RevisitRatio, engine.Settings().RevisitBrowser, async () => (await _strangerProxy.Value).Port, _authority.LeafKeyPin,
            _revisitHandler, Path.Combine(engine.Folder.Path, "revisit-profile"), strangerHook.Begin,
            () => lists.Current, MayRevisit, Random.Shared, time, log)
        {
            Consent = () => engine.Settings().RevisitConsent,
            WorthOf = target => engine.Ledger.RevisitWorth(target.Site, target.Topic),
        }, engine.Settings().RevisitSiteGap);
        engine.Pauses.Started += pause => Revisitor.Forget(pause.Site);

        _terms = new TermsInForce(engine.Policy, () => engine.Settings().Strictness, _model, categorizer);
        var shownAds = ShownAds = new ShownAds(_terms, engine.FindStoredAd, engine.Loaded, engine.NotAds, recorder, time);
        var clicks = new HeldClicks(shownAds, engine.Policy);
        var verdicts = new AdVerdicts(engine.Ledger, engine.Corrections, engine.Population);
        var fingerprints = new Fingerprints(engine.Folder.DrawKey, () => lists.Current);
        var judge = new AdJudge(replies, gatherer, verdicts, _terms, fingerprints, engine.NotAds, recorder, erasure, engine.Settings, time);
        var reports = new PersonReports(
            visits, shownAds, judge, recorder, erasure, () => Task.WhenAll(_markup.RoomAsync(), _model.RoomAsync()),
            new Answers(lists, visits, replies, _terms, () => engine.Settings().MuteVideoAds, time),
            Revisitor.Offer, lists, engine.Pauses, engine.Tunnels, time, log);
        var routes = new OverlayRoutes(reports, shownAds, clicks, dashboardPort);
        _personHook = new PersonHook(visits, recorder, replies, _pictures, clicks, routes, lists, engine.Pauses, engine.Tunnels, time);

        erasure.Register(Revisitor.Forget);
        erasure.Register(visits.Forget);
        erasure.Register(shownAds.Forget);
        erasure.Register(replies.Forget);
        erasure.Register(_pictures.Forget);
        erasure.Register(_ => clicks.Clear());
        erasure.Register(_ => _landings.Clear());
    }

    public Revisitor Revisitor { get; }

    public ShownAds ShownAds { get; }

    /// <summary>Null until it listens.</summary>
    public ProxyServer? Proxy { get; private set; }

    public async Task ListenAsync(int? inheritedSocket, CancellationToken cancellation)
    {
        var options = OptionsFor(_engine.Settings().ProxyPort, AddressPolicy.Any) with { InheritedSocket = inheritedSocket };
        Proxy = await ProxyServer.StartAsync(options, _personHook, cancellation);
        _markup.TryPost(() => Answer.WarmUp(_engine.Lists.Current));
    }

    /// <summary>Takes up a changed policy. When it first turns on topics the model is loaded, so that no ad waits for that under its cover.</summary>
    public void FollowPolicy()
    {
        var wasWanted = _isModelWanted;
        _isModelWanted = _terms.Now().Policy.HasTopicRule;
        if (_isModelWanted && !wasWanted)
        {
            _model.TryPost(_engine.Categorizer.WarmUp);
        }
    }

    public async ValueTask DisposeAsync()
    {
        var stopping = Proxy?.DisposeAsync().AsTask() ?? Task.CompletedTask;
        _landings.Dispose();
        _pictures.Dispose();
        await Revisitor.DisposeAsync();
        if (_strangerProxy is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
        {
            await (await _strangerProxy.Value).DisposeAsync();
        }

        await stopping;
        _revisitHandler.Dispose();
        _markup.Dispose();
        _model.Dispose();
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
