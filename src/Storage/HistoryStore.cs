using MyAdChoices.Storage.History;
using Serilog;

namespace MyAdChoices.Storage;

/// <summary>
/// The person's visits and ads. Reads come from memory, oldest first, and wait only for the file's first loading.
/// Writes return at once and never fail for the disk's sake: one thread saves them in batches. Thread-safe.
/// </summary>
public sealed class HistoryStore : IDisposable
{
    /// <summary>The most visits, ads and revisit ads that are kept, of each. The oldest give way.</summary>
    public const int Capacity = 100_000;

    private readonly HistoryWriter _writer;
    private readonly TimeProvider _time;

    internal HistoryStore(HistoryFile file, TimeProvider time, ILogger log, int capacity = Capacity, Func<bool>? isFolderGone = null)
    {
        _time = time;
        _writer = new HistoryWriter(new HistoryMemory(capacity), new HistoryKeeper(file, time, log, isFolderGone ?? (() => false)));
    }

    /// <summary>What is wrong with the file, in plain words; null when nothing is.</summary>
    public string? Problem => _writer.Problem;

    /// <summary>Starts loading in the background. The caller holds <see cref="DataFolder.TryLock"/>.</summary>
    /// <exception cref="InvalidDataException">A later release wrote the file. It is left as it is.</exception>
    public static HistoryStore Open(string file, TimeProvider time, ILogger log) => Open(file, time, log, null);

    /// <inheritdoc cref="Open(string, TimeProvider, ILogger)"/>
    /// <param name="isFolderGone">Asked before each write. Once it is true, nothing is written.</param>
    public static HistoryStore Open(string file, TimeProvider time, ILogger log, Func<bool>? isFolderGone)
    {
        var history = new HistoryFile(Path.GetFullPath(file), path => new DatabaseStream(path));
        if (HistoryHealth.Of(file).NewerFormat is { } refusal)
        {
            throw new InvalidDataException(refusal);
        }

        return new HistoryStore(history, time, log, Capacity, isFolderGone);
    }

    public long NextVisitId() => _writer.NextVisitId();

    /// <summary>Adds the visit, or replaces the one with its id.</summary>
    public void SaveVisit(VisitRecord visit)
    {
        // The caller may go on adding trackers to its own list.
        visit = visit with { Trackers = [.. visit.Trackers] };
        _writer.ReserveVisitId(visit.Id);
        _writer.Post(memory => memory.Save(visit));
    }

    /// <summary>Returns how many were added. A visit imported before, known by its site and time, is not added again.</summary>
    public int ImportVisits(IEnumerable<VisitRecord> visits)
    {
        var all = visits.ToList();
        all.ForEach(visit => _writer.ReserveVisitId(visit.Id));
        return _writer.Change(memory => memory.Import(all));
    }

    /// <summary>Adds the ad, or replaces the one with its id.</summary>
    public void SaveAd(AdRecord ad) => _writer.Post(memory => memory.Save(ad));

    public void RemoveAd(string id) => _writer.Post(memory => memory.Ads.Remove(RecordPool.Storable(id)));

    public void SaveRevisitAd(RevisitAdRecord ad) => _writer.Post(memory => memory.Save(ad));

    /// <summary>Keeps the topic that the person chose for a site; null withdraws it.</summary>
    public void SaveCorrection(string site, string? topic)
    {
        site = RecordPool.Storable(site);
        var correction = topic is null ? null : new Correction(_time.GetUtcNow(), site, RecordPool.Storable(topic));
        _writer.Post(correction is null ? memory => memory.Corrections.Remove(site) : memory => memory.Corrections.Put(site, correction));
    }

    /// <summary>Returns when every earlier write is on the disk, or <see cref="Problem"/> says why not.</summary>
    public void Flush() => _writer.Flush();

    /// <summary>Like <see cref="Flush"/>, for a change that the person asked for.</summary>
    /// <exception cref="IOException">It is only in memory.</exception>
    public void FlushOrThrow()
    {
        Flush();
        if (_writer.WhyUnsaved is { } why)
        {
            throw new IOException($"The change was not saved. {why}");
        }
    }

    /// <summary>For an export, which would otherwise pass for an empty history.</summary>
    /// <exception cref="IOException">The file could not be opened.</exception>
    public void ThrowIfUnread()
    {
        if (_writer.WhyUnread is { } why)
        {
            throw new IOException($"Nothing was exported. {why}");
        }
    }

    public IReadOnlyList<VisitRecord> Visits() => _writer.Read(memory => memory.Visits.Snapshot());

    public IReadOnlyList<AdRecord> Ads() => _writer.Read(memory => memory.Ads.Snapshot());

    public IReadOnlyList<RevisitAdRecord> RevisitAds() => _writer.Read(memory => memory.RevisitAds.Snapshot());

    public AdRecord? FindAd(string id) => _writer.Read(memory => memory.Ads.Find(RecordPool.Storable(id)));

    /// <summary>Topics by site.</summary>
    public IReadOnlyDictionary<string, string> Corrections() =>
        _writer.Read(memory => memory.Corrections.Snapshot()).ToDictionary(correction => correction.Site, correction => correction.Topic);

    /// <summary>Removes visits, ads and set-aside files older than <paramref name="keep"/>, and returns how many records went.</summary>
    public int Expire(TimeSpan keep)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(keep, TimeSpan.Zero);
        var now = _time.GetUtcNow();
        var limit = keep < now - DateTimeOffset.MinValue ? now - keep : DateTimeOffset.MinValue;
        _writer.DeleteSetAsideBefore(limit);
        return _writer.Change(memory => memory.RemoveBefore(limit));
    }

    /// <summary>
    /// Removes a site in every role, or everything when <paramref name="site"/> is null, and returns how many records changed.
    /// On return the old file, its log and all set-aside files are gone.
    /// </summary>
    /// <exception cref="IOException">An old file could not be removed.</exception>
    public int Forget(string? site)
    {
        if (site is not null)
        {
            ArgumentException.ThrowIfNullOrWhiteSpace(site);
        }

        return _writer.Erase(memory => site is null ? memory.ForgetEverything() : memory.Forget(site), keepsNothing: site is null);
    }

    public void Dispose() => _writer.Dispose();
}
