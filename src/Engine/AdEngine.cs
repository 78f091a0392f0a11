using MyAdChoices.Categorization;
using MyAdChoices.Detection;
using MyAdChoices.Engine.Configuration;
using MyAdChoices.Engine.History;
using MyAdChoices.Engine.Interception;
using MyAdChoices.Engine.Lists;
using MyAdChoices.Engine.Pausing;
using MyAdChoices.Engine.Revisits;
using MyAdChoices.Engine.Sharing;
using MyAdChoices.Engine.Work;
using MyAdChoices.Proxy;
using MyAdChoices.Storage;
using Serilog;

namespace MyAdChoices.Engine;

/// <summary>One data folder, opened: its history, policy and lists, and the proxy once started. The caller holds the folder's lock.</summary>
public sealed class AdEngine : IAsyncDisposable
{
    private static readonly TimeSpan ExpiryGap = TimeSpan.FromHours(6);
    private static readonly TimeSpan BrowserSilence = TimeSpan.FromMinutes(15);

    private readonly CancellationTokenSource _stopping = new();
    private readonly Lock _changingSettings = new();
    private readonly HttpMessageHandler _ownRequests;
    private readonly Erasure _erasure = new();
    private readonly Recorder _recorder;
    private readonly TrustedClock _clock;
    private Interceptor? _interceptor;
    private FileWatch? _watch;
    private Task _upkeep = Task.CompletedTask;
    private int _folderIsGone;

    public AdEngine(DataFolder folder, Settings settings, ILogger log, TimeProvider? time = null)
    {
        (Folder, Settings, Log, Time) = (folder, settings, log, time ?? TimeProvider.System);
        Upstream = settings.OpenUpstream();
        _ownRequests = Upstream.CreateHandler(AddressPolicy.Any);
        Lists = new ListStore(folder.ListsFolder, settings.ListFiles, _ownRequests, Time, log);
        Policy = new PolicyFile(folder.PolicyFile, topic => Taxonomy.Find(topic)?.Id, log);
        Tunnels = new TunnelList(folder.Path, Time, log);
        Pauses = new PauseList(Path.Combine(folder.Path, "pauses.json"), Time);
        NotAds = new NotAdMarks(Path.Combine(folder.Path, "not-ads.json"), Time);
        Categorizer = new Categorizer(Corrections);
        Ledger = new Ledger([.. Taxonomy.SubTopics.Select(topic => topic.Id)], Taxonomy.NameOf, settings.Detection, folder.DrawKey)
        {
            OwnerOf = Ads.AdKnowledge.OwnerOf,
        };
        Population = new PopulationMembership(folder.Path, Ledger, _ownRequests, Time, log);
        var storedFormat = HistoryHealth.Of(folder.HistoryFile).FormatVersion;
        var lastWrite = storedFormat is null ? Time.GetUtcNow() : File.GetLastWriteTimeUtc(folder.HistoryFile);
        History = HistoryStore.Open(folder.HistoryFile, Time, log, IsFolderGone);
        Queries = new HistoryQueries(History, Ledger, Corrections, new DailyTotals(History, Time));
        _recorder = new Recorder(History, new LedgerFeed(Ledger, Corrections), Queries.Totals, _erasure, Time, log);
        _clock = new TrustedClock(Path.Combine(folder.Path, "clock.json"), Time);

        _erasure.Register(_ => Forgetting?.Invoke(this, EventArgs.Empty));
        _erasure.Register(_ => Population.DropPreview());
        _erasure.Register(_ => Categorizer.ClearCache());
        _erasure.Register(site => Tunnels.ForgetLearned(site));
        _erasure.Register(_ => Pauses.DropEnded());
        _erasure.Register(NotAds.Forget);
        _erasure.Register(Folder.ForgetInLogs);
        Loaded = LoadAsync(storedFormat, lastWrite).LoggingFailure(log, "Loading the history");
    }

    /// <summary>History is being erased, so whatever else may name a site should go too.</summary>
    public event EventHandler? Forgetting;

    public DataFolder Folder { get; }

    public Settings Settings { get; private set; }

    public ILogger Log { get; }

    public TimeProvider Time { get; }

    public Taxonomy Taxonomy { get; } = Taxonomy.Bundled;

    public Upstream Upstream { get; }

    public ListStore Lists { get; }

    public PolicyFile Policy { get; }

    public TunnelList Tunnels { get; }

    public PauseList Pauses { get; }

    public NotAdMarks NotAds { get; }

    /// <summary>To read. Change them with <see cref="CorrectTopicAsync"/>.</summary>
    public TopicCorrections Corrections { get; } = new();

    public Categorizer Categorizer { get; }

    public Ledger Ledger { get; }

    public PopulationMembership Population { get; }

    /// <summary>To read. Change it with <see cref="ImportAsync"/> and <see cref="ForgetAsync"/>, which keep the ledger in step.</summary>
    public HistoryStore History { get; }

    /// <summary>The history, the ledger and the corrections, for code that must not change them.</summary>
    public HistoryQueries Queries { get; }

    /// <summary>Completes when the ledger holds the stored history.</summary>
    public Task Loaded { get; }

    /// <summary>Null when the engine is open only for a command.</summary>
    public int? ProxyPort => _interceptor?.Proxy?.Port;

    public bool CaSeemsUntrusted => _interceptor?.Proxy?.CaSeemsUntrusted ?? false;

    /// <summary>When a browser last came through the proxy; null if none has since it started.</summary>
    public DateTimeOffset? LastBrowser => _interceptor?.Proxy?.LastBrowser;

    /// <summary>The proxy runs, and no browser has used it lately. The person may just not be browsing.</summary>
    public bool BrowsersMayBeDirect => ProxyPort is not null && !(Time.GetUtcNow() - LastBrowser < BrowserSilence);

    /// <summary>Valid also when there is no CA yet, or its file cannot be read.</summary>
    public AuthorityState Authority => _interceptor?.Proxy?.Authority ?? CertificateAuthority.StateIn(Folder.CertsFolder, Time.GetUtcNow());

    /// <summary>The descriptor of a socket that already listens on the proxy's port, as systemd passes one.</summary>
    public int? InheritedProxySocket { get; init; }

    /// <summary>Null when the proxy is not running.</summary>
    public RevisitStatus? Revisits => _interceptor?.Revisitor.Status;

    /// <summary>Makes the CA if there is none, listens, and starts the daily work.</summary>
    /// <param name="dashboardPort">Where a badge leads; asked for at each click.</param>
    public async Task StartProxyAsync(Func<int> dashboardPort, CancellationToken cancellation = default)
    {
        var readings = new ReadingCache((key, maxAge) => Loaded.IsCompleted ? History.FindReading(key, maxAge) : null, _recorder, _erasure, Folder.DrawKey);
        var parts = new EngineParts(
            Folder, () => Settings, Upstream, Lists, Policy, Tunnels, Pauses, Categorizer, Corrections, Ledger, Population,
            _recorder, _erasure, readings, NotAds, Loaded, id => Loaded.IsCompleted ? History.FindAd(id) : null, Time, Log);
        _interceptor = new Interceptor(parts, dashboardPort);
        await _interceptor.ListenAsync(InheritedProxySocket, cancellation);
        _watch = new FileWatch([Folder.PolicyFile, Folder.DrawKeyFile, .. Lists.Files], FollowFiles);
        _upkeep = Task.WhenAll(
            Task.Run(ExpireAsync, CancellationToken.None).LoggingFailure(Log, "Expiring old history"),
            ShareDailyAsync().LoggingFailure(Log, "Sharing with the population server"),
            (Settings.AutoUpdateLists ? Lists.RunDailyAsync(_stopping.Token) : Task.CompletedTask).LoggingFailure(Log, "Updating the lists"));
    }

    /// <summary>Saves a setting in the data folder. The detection settings and the revisits' ratio and consent apply at once, the others at the next start.</summary>
    /// <exception cref="SettingsException">The key or the value is wrong. Nothing has changed.</exception>
    public void ChangeSetting(string key, string value)
    {
        lock (_changingSettings)
        {
            var changed = Settings.With(key, value);
            SettingsFile.Write(Folder.SettingsFile, key, value);
            (Settings, Ledger.Options) = (changed, changed.Detection);
        }
    }

    /// <summary>From now on, pages of <paramref name="site"/> and ads that lead there have this topic. Null withdraws the correction.</summary>
    public Task CorrectTopicAsync(string site, string? topic) => _recorder.CorrectAsync(site, topic);

    /// <summary>Returns how many of the visits were new.</summary>
    public Task<int> ImportAsync(IReadOnlyList<VisitRecord> visits) => ImportAsync(visits, moreFollow: false);

    /// <summary>
    /// Erases one site from memory and every file; with null, all but the person's own corrections and marks, and the summary on a
    /// population server too. Returns how many records went or changed.
    /// </summary>
    public async Task<int> ForgetAsync(string? site)
    {
        var erased = await _recorder.ForgetAsync(site);
        await (site is null ? Population.WithdrawAsync().LoggingFailure(Log, "Withdrawing the summary") : Task.CompletedTask);
        return erased;
    }

    public UnrecordedAd ExplainUnrecorded(string id) => _interceptor?.ShownAds.Find(id) is { } shown
        ? new(shown.AwaitsVerdict, MayBeNew: false, NotAds.Find(shown.Fingerprint))
        : new(IsBeingJudged: false, MayBeNew: _erasure.Mark == 0, Mark: null);

    public async ValueTask DisposeAsync()
    {
        await _stopping.CancelAsync();
        await _upkeep;
        _watch?.Dispose();
        if (_interceptor is not null)
        {
            await _interceptor.DisposeAsync();
        }

        _recorder.Dispose();
        History.Dispose();
        Population.Dispose();
        Categorizer.Dispose();
        _ownRequests.Dispose();
        _stopping.Dispose();
    }

    /// <param name="moreFollow">Leaves the ledger as it is until the last batch.</param>
    internal async Task<int> ImportAsync(IReadOnlyList<VisitRecord> visits, bool moreFollow)
    {
        var added = await _recorder.ImportAsync(visits, moreFollow);
        History.FlushOrThrow();
        return added;
    }

    private async Task LoadAsync(int? storedFormat, DateTimeOffset lastWrite)
    {
        await _recorder.LoadAsync();

        // Release 0.1.0 kept no note of the date, so its newest visit stands in. For a lost note, the file's date does.
        _clock.Open(() => storedFormat == 1 && History.Visits() is [.., var newest] ? newest.Time : lastWrite);
    }

    // An empty ledger would withdraw the person's summary from the server.
    private async Task ShareDailyAsync()
    {
        await Loaded;
        await Population.RunDailyAsync(_stopping.Token);
    }

    // Only the service expires history: a command may have been started without its History:KeepDays.
    private async Task ExpireAsync()
    {
        using var timer = new PeriodicTimer(ExpiryGap, Time);
        await Loaded;
        do
        {
            await _recorder.ExpireAsync(Settings.KeepHistory + _clock.Doubt()).LoggingFailure(Log, "Expiring old history");
        }
        while (await timer.WaitForNextTickAsync(_stopping.Token));
    }

    private void FollowFiles()
    {
        try
        {
            if (!IsFolderGone())
            {
                _interceptor!.FollowPolicy();
                Lists.ReloadIfChanged();
            }
        }
        catch (Exception failure)
        {
            Log.Failure(failure, "Checking the policy and the lists");
        }
    }

    /// <summary>Whoever deletes the folder wants the history gone, and no command can reach this service any more. So it only forwards.</summary>
    private bool IsFolderGone()
    {
        if (_folderIsGone == 0 && Folder.IsGone && Interlocked.Exchange(ref _folderIsGone, 1) == 0)
        {
            Pauses.Halt();
            _ = Task.Run(async () =>
            {
                await _stopping.CancelAsync();
                await _recorder.ForgetAsync(null);
            }).LoggingFailure(Log, "Dropping the history of a deleted folder");
        }

        return _folderIsGone == 1;
    }
}
