using System.Diagnostics;
using MyAdChoices.Detection;
using MyAdChoices.Storage;
using Serilog.Core;

// Fills a history to its limits, then measures it in a new process, as a service would meet it at start.
if (args is [var filled])
{
    using var store = Measure("Open", () => HistoryStore.Open(filled, TimeProvider.System, Logger.None));
    Measure("Load", store.Ads);
    Console.WriteLine($"{store.Visits().Count:N0} visits, {store.Ads().Count:N0} ads and {store.RevisitAds().Count:N0} revisit ads: "
        + $"{new FileInfo(filled).Length / 1e6:0} MB on disk, {GC.GetTotalMemory(forceFullCollection: true) / 1e6:0} MB in memory");
    Measure("Forget one site", () => store.Forget("site7.test"));
    return;
}

var folder = Directory.CreateTempSubdirectory("myadchoices-benchmark-");
try
{
    var file = Path.Combine(folder.FullName, "history.db");
    Fill(file);
    using var measuring = Process.Start(Environment.ProcessPath!, [file]);
    measuring.WaitForExit();
    Environment.ExitCode = measuring.ExitCode;
}
finally
{
    folder.Delete(recursive: true);
}

static T Measure<T>(string name, Func<T> work)
{
    var (clock, cpu) = (Stopwatch.StartNew(), Environment.CpuUsage.TotalTime);
    var result = work();
    Console.WriteLine($"{name}: {clock.Elapsed.TotalSeconds:0.00} s, {(Environment.CpuUsage.TotalTime - cpu).TotalSeconds:0.00} s of CPU");
    return result;
}

static void Fill(string file)
{
    var random = new Random(1);
    string Site() => $"site{random.Next(3000)}.test";
    string Tracker() => $"tracker{random.Next(300)}.test";
    string Topic() => $"topic/number-{random.Next(330)}";

    using var store = HistoryStore.Open(file, TimeProvider.System, Logger.None);
    for (var number = 0; number < HistoryStore.Capacity; number++)
    {
        var time = DateTimeOffset.UtcNow.AddMinutes(number - HistoryStore.Capacity);
        store.SaveVisit(new VisitRecord(store.NextVisitId(), time, Site(), Topic(), [.. Enumerable.Range(0, 10).Select(_ => Tracker())]));
        store.SaveRevisitAd(new RevisitAdRecord(time, Site(), Tracker(), Topic(), Topic()));
        store.SaveAd(new AdRecord
        {
            Id = random.GetHexString(32),
            Time = time,
            Site = Site(),
            PageTopic = Topic(),
            Selector = Tracker(),
            Advertiser = Site(),
            Topic = Topic(),
            Class = AdClass.InterestBased,
            Error = random.NextDouble(),
            Reason = $"{Tracker()} has seen you on {random.Next(30)} pages of this topic, and shows it to you more often than to strangers.",
        });
    }
}
