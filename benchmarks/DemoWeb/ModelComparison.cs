using MyAdChoices.Detection;
using MyAdChoices.Storage;
using Serilog.Core;

namespace MyAdChoices.DemoWeb.Benchmarks;

/// <summary>Holds both models' verdicts, from real Chromium and real revisits, against what the ad networks really did.</summary>
internal static class ModelComparison
{
    private const int LearningPages = 200;
    private const int JudgedPages = 60;

    private static readonly string[] Models = ["page-aware", "paper"];

    public static async Task RunAsync(string executable, int seed)
    {
        var options = new DemoWebOptions { Seed = seed, LateAfter = TimeSpan.FromSeconds(0.2), RefreshAfter = Timeout.InfiniteTimeSpan };
        await using var bench = new Bench(executable, await DemoWebServer.StartAsync(options));
        var publishers = bench.Web.Publishers.Select(publisher => publisher.Host).ToArray();
        new Random(seed).Shuffle(publishers);
        var pages = DemoReader.Articles(seed, publishers).Take(LearningPages + JudgedPages).ToArray();

        await LearnAsync(bench, pages[..LearningPages]);

        // Revisits are off from here on, so both models have the same sample of strangers' ads.
        var readings = new List<Reading>();
        foreach (var model in Models)
        {
            Console.Error.WriteLine($"Judging {JudgedPages} pages with the {model} model");
            await bench.StartServiceAsync($"Detection:Model={model}", "Revisit:Ratio=0");
            foreach (var url in pages[LearningPages..])
            {
                var (start, lastServed) = (DateTimeOffset.UtcNow, bench.Web.Impressions[^1].Id);
                await bench.ReadAsync(url, TimeSpan.FromSeconds(2));
                readings.Add(new Reading(model, start, DateTimeOffset.UtcNow, [.. bench.Web.Impressions.Where(ad => ad.Id > lastServed && ad.Page == url)]));
            }

            await bench.StopServiceAsync();
        }

        using var history = HistoryStore.Open(bench.Folder.HistoryFile, TimeProvider.System, Logger.None);
        Report(history, readings, bench.Web.Clicks.Count);
    }

    private static async Task LearnAsync(Bench bench, string[] pages)
    {
        Console.Error.WriteLine($"Reading {pages.Length} pages, with a quarter revisited");
        await bench.StartServiceAsync("Revisit:SiteGapSeconds=0");
        foreach (var url in pages)
        {
            await bench.ReadAsync(url, TimeSpan.FromSeconds(0.6));
        }

        // The revisits lag behind, and are done when the networks stop serving ads.
        for (var lastServed = 0L; bench.Web.Impressions[^1].Id > lastServed; await Task.Delay(TimeSpan.FromSeconds(20)))
        {
            lastServed = bench.Web.Impressions[^1].Id;
        }

        await bench.StopServiceAsync();
    }

    private static void Report(HistoryStore history, List<Reading> readings, int clicks)
    {
        var ads = history.Ads();
        Console.WriteLine($"Strangers' ads: {history.RevisitAds().Count}. Clicks: {clicks}.");
        Console.WriteLine("| Model | Ads served | Found | Topic right | Undecided | Missed | False alarms | Balanced error | Stated error |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|---|");
        foreach (var model in readings.GroupBy(reading => reading.Model))
        {
            var pairs = model.SelectMany(reading => Pair(reading, ads)).ToList();
            var missed = WrongShare(pairs.Where(pair => pair.Truth.Kind == AdKind.InterestBased), AdClass.InterestBased);
            var falseAlarms = WrongShare(pairs.Where(pair => pair.Truth.Kind != AdKind.InterestBased), AdClass.NotInterestBased);
            Console.WriteLine(
                $"| {model.Key} | {model.Sum(reading => reading.Served.Length)} | {pairs.Count} | {pairs.Count(pair => pair.Ad.Topic == pair.Truth.Topic)} "
                + $"| {pairs.Count(pair => pair.Ad.Class == AdClass.Undecided)} | {missed:0.00} | {falseAlarms:0.00} | {(missed + falseAlarms) / 2:0.00} "
                + $"| {pairs.Average(pair => pair.Ad.Error):0.00} |");
        }
    }

    /// <summary>Two ads on a page from one network for one advertiser get the same verdict, so it does not matter which is which.</summary>
    private static IEnumerable<(Impression Truth, AdRecord Ad)> Pair(Reading reading, IReadOnlyList<AdRecord> ads)
    {
        var judged = ads.Where(ad => ad.Time >= reading.Start && ad.Time <= reading.End).ToLookup(ad => (ad.Selector, ad.Advertiser));
        return reading.Served.GroupBy(served => (served.Network, served.Advertiser)).SelectMany(same => same.Zip(judged[same.Key]));
    }

    /// <summary>An undecided ad counts as half wrong.</summary>
    private static double WrongShare(IEnumerable<(Impression Truth, AdRecord Ad)> pairs, AdClass right) =>
        pairs.Average(pair => pair.Ad.Class == right ? 0 : pair.Ad.Class == AdClass.Undecided ? 0.5 : 1);

    private sealed record Reading(string Model, DateTimeOffset Start, DateTimeOffset End, Impression[] Served);
}
