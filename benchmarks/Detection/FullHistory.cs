using System.Diagnostics;

namespace MyAdChoices.Detection.Benchmarks;

/// <summary>What 100,000 each of visits, ads and revisit ads cost: to record, to keep, and to load from a snapshot.</summary>
internal static class FullHistory
{
    private const int Records = 100_000;
    private const int TrackersPerVisit = 10;
    private const int Selectors = 50;

    public static void Measure(Func<Ledger> newLedger, string[] pages, string[] trackers)
    {
        var random = new Random(1);
        var ads = Enumerable.Range(0, Records).Select(visit => Speed.AnyAd(trackers[random.Next(Selectors)], visit, pages)).ToArray();
        var present = Array.ConvertAll(ads, _ => random.GetItems(trackers, TrackersPerVisit));
        var (before, watch, ledger) = (GC.GetTotalMemory(forceFullCollection: true), Stopwatch.StartNew(), newLedger());
        foreach (var (visit, ad) in ads.Index())
        {
            ledger.RecordVisit(visit, ad.PageSite!, ad.PageTopic);
            ledger.RecordTrackers(visit, present[visit]);
            ledger.RecordAd(ad);
            ledger.RecordRevisitAd(ad);
        }

        var (recording, memory) = (watch.Elapsed, GC.GetTotalMemory(forceFullCollection: true) - before);
        using var snapshot = new MemoryStream();
        ledger.Save(snapshot);
        snapshot.Position = 0;
        watch.Restart();
        var loading = newLedger().TryLoad(snapshot) ? watch.Elapsed : throw new InvalidOperationException("The snapshot did not load.");
        Console.WriteLine($"{Records:N0} each of visits, ads and revisit ads: recorded in {recording.TotalSeconds:F2} s, held in {memory / 1e6:F1} MB; "
            + $"a snapshot of {snapshot.Length / 1e6:F1} MB loads in {loading.TotalSeconds:F2} s");
        GC.KeepAlive(ads);
        GC.KeepAlive(present);
    }
}
