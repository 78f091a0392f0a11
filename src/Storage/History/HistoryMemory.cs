using MyAdChoices.Categorization;

namespace MyAdChoices.Storage.History;

/// <summary>
/// What is kept in memory: the index of every block, the newest records, and whatever the file has yet to be given. The file
/// follows it. One writer at a time; each timeline can be read without a lock.
/// </summary>
internal sealed class HistoryMemory
{
    public const int MaxCorrections = 10_000;
    public const int MaxReadings = 2000;

    private const string SummaryCollection = "summary";

    private readonly NamePool _pool = new();
    private readonly DetailsReader _readDetails;
    private readonly ITimeline[] _records;
    private long _lastDetailsNumber;

    // What someone made of all the records. It is saved last of all, and goes from the file with their next change.
    private byte[]? _summary;
    private bool _fileHasSummary;
    private bool _summaryIsUnsaved;

    public HistoryMemory(int capacity, DetailsReader readDetails, Func<BlockBytes, byte[]> readBlock)
    {
        _readDetails = readDetails;
        Visits = new(new VisitFormat(), capacity, readBlock)
        {
            OnLoaded = visits => LastVisitId = Math.Max(LastVisitId, visits.Max(visit => visit.Id)),
            OnChanged = Totals.Drop,
        };
        Ads = new(new AdFormat(readDetails, _pool), capacity, readBlock)
        {
            OnLoaded = ads => _lastDetailsNumber = Math.Max(_lastDetailsNumber, ads.Max(ad => ad.DetailsNumber)),
            OnRemoved = ad => Details.Put(ad.DetailsNumber, null),
        };
        RevisitAds = new(new RevisitAdFormat(), capacity, readBlock);
        Corrections = new(new CorrectionFormat(), MaxCorrections, readBlock);
        Readings = new(new ReadingFormat(), MaxReadings, readBlock);
        _records = [Corrections, Visits, RevisitAds, Ads];
    }

    public Timeline<VisitRecord> Visits { get; }

    public Timeline<AdRecord> Ads { get; }

    public Timeline<RevisitAdRecord> RevisitAds { get; }

    public Timeline<Correction> Corrections { get; }

    public Timeline<CachedReading> Readings { get; }

    public DetailsShelf Details { get; } = new();

    public DayTotals Totals { get; } = new();

    public long LastVisitId { get; private set; }

    public bool HasUnsaved => _summaryIsUnsaved || Readings.HasUnsaved || Details.HasUnsaved || Totals.HasUnsaved || RecordsHaveChanged;

    public bool HasSummary => _fileHasSummary && !_summaryIsUnsaved && !RecordsHaveChanged;

    private bool RecordsHaveChanged => Array.Exists(_records, timeline => timeline.HasUnsaved);

    /// <summary>Reads all that can be read, and reports each damage that it meets.</summary>
    public void Load(HistoryFile file, int version, Action<Exception> onDamage)
    {
        if (version == 1)
        {
            Format1.Load(file, this, onDamage);
            return;
        }

        Array.ForEach([.. _records, Readings], timeline => timeline.Load(file, onDamage));
        Details.LoadNewest(file, onDamage);
        Totals.Load(file, onDamage);
        _summary = file.ReadBlocks(SummaryCollection, (_, bytes) => bytes, onDamage).FirstOrDefault();
        _fileHasSummary = _summary is not null;
    }

    /// <summary>Reads all the blocks that can be read, before the file is replaced, set aside or given up. The others are lost.</summary>
    /// <param name="file">Null when there is none to read.</param>
    /// <returns>False if any was lost.</returns>
    public bool HoldAllBlocks(HistoryFile? file)
    {
        var blocks = _records.SelectMany(timeline => timeline.OnlyInFile).ToList();
        foreach (var block in blocks)
        {
            file?.Tolerating(_ => { }, () => block.Hold(file.ReadBlock(block.Collection, block.Number)));
            block.Hold(found: null);
        }

        return !blocks.Exists(block => block.IsLost);
    }

    public void DropLost() => Array.ForEach(_records, timeline => timeline.DropLost());

    public void LetSavedGo() => Array.ForEach(_records, timeline => timeline.LetSavedGo());

    public void Save(VisitRecord visit)
    {
        LastVisitId = Math.Max(LastVisitId, visit.Id);
        Visits.Put(visit.Trackers.Count > VisitFormat.MaxTrackers ? visit with { Trackers = [.. visit.Trackers.Take(VisitFormat.MaxTrackers)] } : visit);
    }

    public void Save(RevisitAdRecord ad) =>
        RevisitAds.Put(ad.Topics.Count > RevisitAdFormat.MaxTopics ? ad with { Topics = new Chances(ad.Topics.Take(RevisitAdFormat.MaxTopics)) } : ad);

    public void Save(AdRecord ad) => Save(ad, PackedDetails.Of(ad.Details.Finite()));

    public void Save(AdRecord ad, PackedDetails details)
    {
        var id = NamePool.Storable(ad.Id);
        var number = Ads.All.Find(id)?.DetailsNumber ?? ++_lastDetailsNumber;
        Details.Put(number, details);
        Ads.Put(ad.WithDetailsAt(number, _readDetails) with { Id = id, Site = NamePool.Storable(ad.Site), Chance = AdDetails.Finite(ad.Chance) });
    }

    public int Import(IReadOnlyList<VisitRecord> visits)
    {
        if (visits.Count == 0)
        {
            return 0;
        }

        var known = Visits.All.Between(visits.Min(visit => visit.Time), visits.Max(visit => visit.Time))
            .Where(visit => visit.Imported).Select(visit => (visit.Time, visit.Site)).ToHashSet();
        var added = visits.Where(visit => !known.Contains((visit.Time, visit.Site))).ToList();
        added.ForEach(Save);

        // In a full history, those older than all others gave way at once.
        return added.Count(visit => visit.Time >= Visits.All.Blocks[0].First);
    }

    /// <summary>Corrections are the person's own work, so they stay.</summary>
    public int RemoveBefore(DateTimeOffset time)
    {
        Totals.Drop(DateTimeOffset.MinValue, time);
        return Visits.RemoveBefore(time) + Ads.RemoveBefore(time) + RevisitAds.RemoveBefore(time);
    }

    /// <summary>Drops what could name any site, and cannot be searched for one.</summary>
    public void ForgetDerived()
    {
        _pool.Clear();
        Readings.Clear();
        Totals.Clear();
        DropSummary();
    }

    public void DropSummary() => (_summary, _summaryIsUnsaved) = (null, _fileHasSummary);

    /// <summary>The records must all have been saved.</summary>
    public void SetSummary(byte[] summary) => (_summary, _summaryIsUnsaved) = (summary, true);

    public byte[]? TakeSummary()
    {
        var summary = RecordsHaveChanged ? null : _summary;
        _summary = null;
        return summary;
    }

    /// <summary>The changes to all but the details.</summary>
    public List<Change> TakeChanges(bool everything)
    {
        DropLost();
        if (RecordsHaveChanged)
        {
            DropSummary();
        }

        Change[] summary = _summaryIsUnsaved || everything ? [new(SummaryCollection, 1, _summary)] : [];
        _fileHasSummary = summary.Length > 0 ? _summary is not null : _fileHasSummary;
        _summaryIsUnsaved = false;
        return [.. _records.Append(Readings).SelectMany(timeline => timeline.TakeChanges(everything)), .. Totals.TakeChanges(everything), .. summary];
    }
}
