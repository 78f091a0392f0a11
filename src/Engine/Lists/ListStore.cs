using MyAdChoices.Ads;
using Serilog;

namespace MyAdChoices.Engine.Lists;

/// <summary>Keeps the lists in force: the starter lists with the downloaded ones, or the person's own files as the lists of ads.</summary>
public sealed class ListStore
{
    private const string Bundled = "bundled";

    private static readonly TimeSpan UpdateInterval = TimeSpan.FromDays(1);

    /// <summary>Also the wait before a failed update is tried again. A day-long timer would run late after the computer sleeps.</summary>
    private static readonly TimeSpan CheckInterval = TimeSpan.FromHours(1);

    private readonly IReadOnlyList<string> _files;
    private readonly ListSource[] _sources;
    private readonly ListDownloader _downloader;
    private readonly TimeProvider _time;
    private readonly ILogger _log;
    private readonly Lock _reloading = new();
    private List<(DateTime, long)> _stamps;
    private volatile Loaded _loaded;

    /// <param name="files">The setting Lists:Files.</param>
    /// <exception cref="InvalidDataException">One of <paramref name="files"/> cannot be read.</exception>
    public ListStore(string folder, IReadOnlyList<string> files, HttpMessageHandler handler, TimeProvider time, ILogger log)
    {
        (_files, _time, _log) = (files, time, log);
        _sources = files.Count == 0
            ? [ListSource.EasyList, ListSource.EasyPrivacy, ListSource.Suffixes] : [ListSource.EasyPrivacy, ListSource.Suffixes];
        _downloader = new ListDownloader(folder, handler, time);
        _stamps = Stamps();
        _loaded = Load();
    }

    public AdKnowledge Current => _loaded.Knowledge;

    public IReadOnlyList<ListStatus> Status => _loaded.Status;

    /// <summary>The files that <see cref="ReloadIfChanged"/> looks at.</summary>
    internal IEnumerable<string> Files => _sources.Select(_downloader.PathOf).Concat(_files);

    /// <summary>The person's own files, or else the starter list, and nothing downloaded: the same answers on every machine.</summary>
    public static AdKnowledge Offline(IReadOnlyList<string> files) =>
        files.Count == 0
            ? AdKnowledge.Starter
            : new AdKnowledge([.. files.Select(ReadOwn)], [AdKnowledge.StarterTrackerList], PublicSuffixList.Bundled);

    public Task<IReadOnlyList<ListUpdate>> UpdateAsync(CancellationToken cancellation) => UpdateAsync(_sources, cancellation);

    /// <summary>Updates each list once it is a day old, until cancelled.</summary>
    public async Task RunDailyAsync(CancellationToken cancellation)
    {
        using var timer = new PeriodicTimer(CheckInterval, _time);
        try
        {
            do
            {
                await UpdateAsync(_sources.Where(IsDue), cancellation);
            }
            while (await timer.WaitForNextTickAsync(cancellation));
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            // The service is stopping.
        }
    }

    /// <summary>Takes up what another process downloaded or the person edited. If a file cannot be read, the lists in force stay.</summary>
    public void ReloadIfChanged()
    {
        lock (_reloading)
        {
            var stamps = Stamps();
            if (stamps.SequenceEqual(_stamps))
            {
                return;
            }

            _stamps = stamps;
            try
            {
                _loaded = Load();
            }
            catch (InvalidDataException failure)
            {
                _log.Warning("The lists were not reloaded. {Problem:l}", failure.Message);
            }
        }
    }

    private static string ReadOwn(string path)
    {
        try
        {
            return HostList.ToRules(SavedText.Read(path, ListSource.MaxBytes));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause = Directory.Exists(path) ? "is a folder" : File.Exists(path) ? $"cannot be read ({failure.Message.TrimEnd('.')})" : "does not exist";
            throw new InvalidDataException($"The list {path} {cause}. Correct the setting Lists:Files, or remove it to use the usual lists.", failure);
        }
    }

    private bool IsDue(ListSource source) =>
        _downloader.LastChecked(source) is not { } last || (_time.GetUtcNow() - last).Duration() >= UpdateInterval;

    private async Task<IReadOnlyList<ListUpdate>> UpdateAsync(IEnumerable<ListSource> sources, CancellationToken cancellation)
    {
        var updates = await Task.WhenAll(sources.Select(source => _downloader.UpdateAsync(source, cancellation)));
        foreach (var update in updates)
        {
            _log.Information("Update of {List:l}: {Outcome}", update.Name, update.Outcome);
            if (update.Problem is not null)
            {
                _log.Debug("{List:l} was not updated: {Problem:l}", update.Name, update.Problem);
            }
        }

        ReloadIfChanged();
        return updates;
    }

    private List<(DateTime, long)> Stamps() =>
    [
        .. Files.Select(path => File.Exists(path) && new FileInfo(path) is { Exists: true } file ? (file.LastWriteTimeUtc, file.Length) : default),
    ];

    private Loaded Load()
    {
        List<Text> ads = _files.Count > 0
            ? [.. _files.Select(path => new Text(Path.GetFileName(path), path, ReadOwn(path), File.GetLastWriteTimeUtc(path)))]
            : [new("Starter ad hosts", Bundled, AdKnowledge.StarterAdList, null), .. Saved(ListSource.EasyList)];
        List<Text> trackers = [new("Starter trackers", Bundled, AdKnowledge.StarterTrackerList, null), .. Saved(ListSource.EasyPrivacy)];
        var newer = Saved(ListSource.Suffixes).FirstOrDefault();
        var suffixes = newer is null ? PublicSuffixList.Bundled : PublicSuffixList.Parse(newer.Content);
        var knowledge = new AdKnowledge([.. ads.Select(list => list.Content)], [.. trackers.Select(list => list.Content)], suffixes);
        foreach (var (list, _) in ads.Zip(knowledge.Ads.Counts).Where(read => read.Second.Rules == 0))
        {
            _log.Warning("{Path:l} holds no rule. Lists:Files takes Adblock Plus lists, hosts files and lists of names", list.Source);
        }

        return new Loaded(
            knowledge,
            [
                .. ads.Zip(knowledge.Ads.Counts, Describe),
                .. trackers.Zip(knowledge.Trackers.Counts, Describe),
                Describe(newer ?? new(ListSource.Suffixes.Name, Bundled, "", null), new ListCount(suffixes.RuleCount, suffixes.SkippedCount)),
            ]);

        static ListStatus Describe(Text list, ListCount count) => new(list.Name, list.Source, count.Rules, count.Skipped, list.Updated);
    }

    private Text[] Saved(ListSource source)
    {
        var path = _downloader.PathOf(source);
        if (_downloader.ReadSaved(source) is { } text)
        {
            return [new Text(source.Name, source.Url.AbsoluteUri, text, File.GetLastWriteTimeUtc(path))];
        }

        if (File.Exists(path))
        {
            _log.Warning("The saved copy of {List:l} is damaged and is not used. Run `myadchoices lists update`", source.Name);
        }

        return [];
    }

    private sealed record Text(string Name, string Source, string Content, DateTimeOffset? Updated);

    private sealed record Loaded(AdKnowledge Knowledge, IReadOnlyList<ListStatus> Status);
}
