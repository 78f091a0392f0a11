using System.Runtime.ExceptionServices;

namespace MyAdChoices.Storage.History;

/// <summary>The whole history in memory. Every read is answered from here, and the file follows it. Not thread-safe.</summary>
internal sealed class HistoryMemory(int capacity)
{
    public const int MaxCorrections = 10_000;

    private readonly RecordPool _pool = new();

    public Timeline<long, VisitRecord> Visits { get; } = new(Documents.Visits, capacity, visit => visit.Time, Documents.Write);

    public Timeline<string, AdRecord> Ads { get; } = new(Documents.Ads, capacity, ad => ad.Time, Documents.Write);

    public Timeline<long, RevisitAdRecord> RevisitAds { get; } = new(Documents.RevisitAds, capacity, ad => ad.Time, Documents.Write);

    public Timeline<string, Correction> Corrections { get; } = new(Documents.Corrections, MaxCorrections, row => row.Time, Documents.Write);

    public int UnsavedCount => Visits.UnsavedCount + Ads.UnsavedCount + RevisitAds.UnsavedCount + Corrections.UnsavedCount;

    /// <summary>Damage is thrown only at the end, so that it costs one collection and not those after it.</summary>
    public void Load(HistoryFile file)
    {
        Action[] loads =
        [
            () => Corrections.Load(file, document => Row(Documents.ReadCorrection(document))),
            () => Visits.Load(file, document => Row(Documents.ReadVisit(document))),
            () => RevisitAds.Load(file, document => (Documents.NumberOf(document), _pool.Compact(Documents.ReadRevisitAd(document)))),
            () => Ads.Load(file, document => Row(Documents.ReadAd(document))),
        ];
        ExceptionDispatchInfo? damage = null;
        foreach (var load in loads)
        {
            try
            {
                load();
            }
            catch (Exception failure) when (HistoryKeeper.IsDamage(failure))
            {
                damage ??= ExceptionDispatchInfo.Capture(failure);
                file.Close();
            }
        }

        damage?.Throw();
    }

    public void Save(VisitRecord visit) => Visits.Put(visit.Id, _pool.Compact(visit));

    public void Save(RevisitAdRecord ad) => RevisitAds.Put(RevisitAds.LastNumber + 1, _pool.Compact(ad));

    public void Save(AdRecord ad)
    {
        ad = _pool.Compact(ad);
        Ads.Put(ad.Id, ad);
    }

    public int Import(IReadOnlyList<VisitRecord> visits)
    {
        var known = Visits.Snapshot().Where(visit => visit.Imported).Select(visit => (visit.Time, visit.Site)).ToHashSet();
        var added = visits.Where(visit => !known.Contains((visit.Time, visit.Site))).Select(Row).ToList();
        Visits.PutMany(added);
        return added.Count(row => Visits.Find(row.Key) is not null);
    }

    /// <summary>Corrections are the person's own work, so they stay.</summary>
    public int RemoveBefore(DateTimeOffset time) => Visits.RemoveBefore(time) + Ads.RemoveBefore(time) + RevisitAds.RemoveBefore(time);

    public int ForgetEverything()
    {
        _pool.Clear();
        return Visits.Revise(_ => null) + Ads.Revise(_ => null) + RevisitAds.Revise(_ => null) + Corrections.Revise(_ => null);
    }

    public int Forget(string site)
    {
        var firstVisit = Visits.Snapshot().FirstOrDefault(visit => visit.Site.Equals(site, StringComparison.OrdinalIgnoreCase));
        var forgetting = new Forgetting(site, firstVisit?.Time);
        _pool.Clear();
        return Visits.Revise(forgetting.Revise) + Ads.Revise(forgetting.Revise) + RevisitAds.Revise(forgetting.Revise)
            + Corrections.Revise(correction => forgetting.Is(correction.Site) ? null : correction);
    }

    public Changes[] TakeUnsaved() => [Visits.TakeUnsaved(), Ads.TakeUnsaved(), RevisitAds.TakeUnsaved(), Corrections.TakeUnsaved()];

    public Changes[] TakeEverything() =>
        [Visits.TakeEverything(), Ads.TakeEverything(), RevisitAds.TakeEverything(), Corrections.TakeEverything()];

    public void DiscardUnsaved()
    {
        Visits.DiscardUnsaved();
        Ads.DiscardUnsaved();
        RevisitAds.DiscardUnsaved();
        Corrections.DiscardUnsaved();
    }

    private static (string Key, Correction Record) Row(Correction correction) => (correction.Site, correction);

    private (string Key, AdRecord Record) Row(AdRecord ad) => (ad.Id, _pool.Compact(ad));

    private (long Key, VisitRecord Record) Row(VisitRecord visit) => (visit.Id, _pool.Compact(visit));
}
