using MyAdChoices.Storage.History;
using Serilog;

namespace MyAdChoices.Storage;

/// <summary>
/// The person's visits and ads. A list is of one moment, oldest first, and reads its older records from the file as they are asked for.
/// Writes never fail for the disk's sake, and wait for it only to reach an older record: one thread saves them in batches. Thread-safe.
/// </summary>
public sealed class HistoryStore : IDisposable
{
    /// <summary>The most visits, ads and revisit ads that are kept, of each. The oldest give way.</summary>
    public const int Capacity = 100_000;

    public static readonly TimeSpan KeepReadings = TimeSpan.FromDays(7);

    private readonly HistoryWriter _writer;
    private readonly TimeProvider _time;

    internal HistoryStore(HistoryFile file, TimeProvider time, ILogger log, int capacity = Capacity, Func<bool>? isFolderGone = null)
    {
        _time = time;
        _writer = new HistoryWriter(file, capacity, time, log, isFolderGone ?? (() => false));
    }

    /// <summary>What is wrong with the file, in plain words; null when nothing is.</summary>
    public string? Problem => _writer.Keeper.Problem;

    /// <summary>Whether the file has a <see cref="SaveSummary">summary</see> of these very records.</summary>
    public bool HasSummary => _writer.HasSummary;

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
        _writer.Post(memory => memory.Save(visit), memory => memory.Visits.NeedsFileFor(visit.Id, visit.Time));
    }

    /// <summary>Returns how many were added. A visit imported before, known by its site and time, is not added again.</summary>
    public int ImportVisits(IEnumerable<VisitRecord> visits)
    {
        var all = visits.ToList();
        return _writer.Change(memory => memory.Import(all));
    }

    /// <summary>Adds the ad, or replaces the one with its id.</summary>
    public void SaveAd(AdRecord ad)
    {
        var details = PackedDetails.Of(ad.Details.Finite());
        _writer.Post(memory => memory.Save(ad, details), memory => memory.Ads.NeedsFileFor(NamePool.Storable(ad.Id), ad.Time));
    }

    public void RemoveAd(string id)
    {
        id = NamePool.Storable(id);
        _writer.Post(memory => memory.Ads.Remove(id), memory => memory.Ads.NeedsFileFor(id, DateTimeOffset.MaxValue));
    }

    public void SaveRevisitAd(RevisitAdRecord ad) => _writer.Post(memory => memory.Save(ad), memory => memory.RevisitAds.NeedsFileFor(null, ad.Time));

    /// <summary>Keeps the topic that the person chose for a site; null withdraws it.</summary>
    public void SaveCorrection(string site, string? topic)
    {
        site = NamePool.Storable(site);
        var correction = topic is null ? null : new Correction(_time.GetUtcNow(), site, NamePool.Storable(topic));
        _writer.Post(correction is null ? memory => memory.Corrections.Remove(site) : memory => memory.Corrections.Put(correction));
    }

    /// <summary>Returns when every earlier write is on the disk, or <see cref="Problem"/> says why not.</summary>
    public void Flush() => _writer.Flush();

    /// <summary>Like <see cref="Flush"/>, for a change that the person asked for.</summary>
    /// <exception cref="IOException">It is only in memory.</exception>
    public void FlushOrThrow()
    {
        Flush();
        if (_writer.Keeper.Obstacle is { } why)
        {
            throw new IOException($"The change was not saved. {why}");
        }
    }

    /// <summary>For an export, which would otherwise pass for an empty history.</summary>
    /// <exception cref="IOException">The file could not be opened.</exception>
    public void ThrowIfUnread()
    {
        if (_writer.Keeper is { IsUnread: true, Obstacle: var why })
        {
            throw new IOException($"Nothing was exported. {why}");
        }
    }

    public IReadOnlyList<VisitRecord> Visits() => _writer.Memory.Visits.All;

    /// <summary>Both ends included. It costs no more than the period holds.</summary>
    public IEnumerable<VisitRecord> VisitsBetween(DateTimeOffset first, DateTimeOffset last) => _writer.Memory.Visits.All.Between(first, last);

    /// <summary>
    /// What <paramref name="count"/> makes of the visits from <paramref name="start"/> until just before <paramref name="end"/>.
    /// For a whole past day it is stored, and counted again only after one of those visits has changed or a site was forgotten.
    /// </summary>
    public byte[] TotalsOfDay(DateTimeOffset start, DateTimeOffset end, Func<IEnumerable<VisitRecord>, byte[]> count)
    {
        return StoredDay(start, end) is { } day ? _writer.TotalsOfDay(day, Count) : Count();

        byte[] Count() => count(VisitsBetween(start, end.AddTicks(-1)));
    }

    /// <summary>Whether <see cref="TotalsOfDay"/> would store this day's, and has yet to.</summary>
    public bool LacksTotalsOfDay(DateTimeOffset start, DateTimeOffset end) => StoredDay(start, end) is { } day && !_writer.HasTotalsOfDay(day);

    /// <summary>Oldest first. It reads only the parts of the history that name the site.</summary>
    public IEnumerable<VisitRecord> VisitsTo(string site) => _writer.Memory.Visits.All.Near(site).Where(visit => visit.Site == site);

    /// <summary>Whether the site was visited, or was a tracker, a selector or an advertiser.</summary>
    public bool Knows(string site) =>
        _writer.Memory.Visits.All.Near(site).Any(visit => visit.Site == site || visit.Trackers.Contains(site))
        || _writer.Memory.Ads.All.Near(site).Any(ad => ad.Advertiser == site || ad.Selector == site);

    public IReadOnlyList<AdRecord> Ads() => _writer.Memory.Ads.All;

    public IReadOnlyList<RevisitAdRecord> RevisitAds() => _writer.Memory.RevisitAds.All;

    public AdRecord? FindAd(string id) => _writer.Memory.Ads.All.Find(NamePool.Storable(id));

    /// <summary>Topics by site.</summary>
    public IReadOnlyDictionary<string, string> Corrections() =>
        _writer.Memory.Corrections.All.ToDictionary(correction => correction.Site, correction => correction.Topic);

    /// <summary>Keeps what was read of a landing page or a picture, until it is old, 2,000 others have come, or anything is forgotten.</summary>
    public void SaveReading(string key, string content)
    {
        var reading = new CachedReading(_time.GetUtcNow(), key, content);
        _writer.Post(memory => memory.Readings.Put(reading));
    }

    public string? FindReading(string key, TimeSpan maxAge) =>
        _writer.Memory.Readings.All.Find(key) is { } reading && (_time.GetUtcNow() - reading.Time).Duration() <= maxAge ? reading.Content : null;

    /// <summary>Keeps what the caller has made of all the records, for as long as none of them changes. Call it just before disposing.</summary>
    public void SaveSummary(byte[] summary) => _writer.SaveSummary(summary);

    /// <summary>What <see cref="SaveSummary"/> was given, or null if records have changed since. It is given out once.</summary>
    public byte[]? TakeSummary() => _writer.TakeSummary();

    /// <summary>Removes visits, ads and set-aside files older than <paramref name="keep"/>, and returns how many records went.</summary>
    public int Expire(TimeSpan keep)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(keep, TimeSpan.Zero);
        var now = _time.GetUtcNow();
        var limit = keep < now - DateTimeOffset.MinValue ? now - keep : DateTimeOffset.MinValue;
        _writer.DeleteSetAsideBefore(limit);
        return _writer.Change(memory =>
        {
            memory.Readings.RemoveBefore(limit > now - KeepReadings ? limit : now - KeepReadings);
            return memory.RemoveBefore(limit);
        });
    }

    /// <summary>
    /// Removes a site in every role, or everything when <paramref name="site"/> is null, and returns how many records changed.
    /// On return the old file, its log and all set-aside files are gone.
    /// </summary>
    /// <exception cref="IOException">An old file could not be removed.</exception>
    public int Forget(string? site)
    {
        if (site is null)
        {
            return ForgetAll(keepCorrections: false);
        }

        ArgumentException.ThrowIfNullOrWhiteSpace(site);
        var forgetting = new Forgetting(site);
        _writer.Erase(forgetting.Apply, forgetting.Revise);
        return forgetting.Count;
    }

    /// <inheritdoc cref="Forget"/>
    public int ForgetAll(bool keepCorrections)
    {
        var count = 0;
        _writer.Erase(memory => count = memory.Visits.Clear() + memory.Ads.Clear() + memory.RevisitAds.Clear()
            + (keepCorrections ? 0 : memory.Corrections.Clear()), null);
        return count;
    }

    public void Dispose() => _writer.Dispose();

    // In a full history, the oldest day changes with every visit.
    private long? StoredDay(DateTimeOffset start, DateTimeOffset end) =>
        end <= _time.GetUtcNow() && _writer.Memory.Visits.All.Blocks is [var oldest, ..] && oldest.First < start ? DayTotals.NumberOf(start, end) : null;
}
