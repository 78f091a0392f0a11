using MyAdChoices.Detection;
using MyAdChoices.Storage;
using Serilog.Core;

namespace MyAdChoices.DemoWeb.Benchmarks;

/// <summary>Holds the three models' verdicts, on what real Chromium and real revisits saw, against what the ad networks really did.</summary>
internal static class ModelComparison
{
    public const int DefaultPages = 150;

    private const int Seeds = 3;
    private const int ShopsVisited = 2;
    private const int PagesPerWalledPage = 10;

    private static readonly (string Name, DetectionModel Model)[] Models =
        [("mixture", DetectionModel.Mixture), ("page-aware", DetectionModel.PageAware), ("paper", DetectionModel.Paper)];

    public static async Task RunAsync(string executable, int pages)
    {
        List<Outcome> outcomes = [];
        for (var seed = 1; seed <= Seeds; seed++)
        {
            outcomes.AddRange(await BrowseAsync(executable, seed, pages));
        }

        Console.WriteLine("\n| Pages | Model | Ads | Undecided | Red is right (each seed) | Targeted found (each seed) | Red at the network that never targets |");
        Console.WriteLine("|---|---|--:|--:|--:|--:|--:|");
        var learning = new DetectionOptions().MinPages;
        foreach (var group in outcomes.GroupBy(outcome => (IsLate: outcome.Page > learning, outcome.Model)).OrderBy(group => group.Key.IsLate))
        {
            Console.WriteLine($"| {(group.Key.IsLate ? $"{learning + 1} to {pages}" : $"1 to {learning}")} | `{group.Key.Model}` | {group.Count():N0} "
                + $"| {Share(group, ad => ad.Class == AdClass.Undecided)} | {BySeed(group.Where(ad => ad.IsRed), ad => ad.IsTargeted)} "
                + $"| {BySeed(group.Where(ad => ad.IsTargeted), ad => ad.IsRed)} | {Share(group.Where(ad => ad.IsInnocent), ad => ad.IsRed)} |");
        }
    }

    private static async Task<List<Outcome>> BrowseAsync(string executable, int seed, int pages)
    {
        var options = new DemoWebOptions
        {
            Seed = seed,
            HasUntargetedNetwork = true,
            LateAfter = TimeSpan.FromSeconds(0.2),
            RefreshAfter = Timeout.InfiniteTimeSpan,
        };
        await using var bench = new Bench(executable, await DemoWebServer.StartAsync(options));
        var (web, random) = (bench.Web, new Random(seed));
        await bench.StartServiceAsync("Revisit:SiteGapSeconds=0");
        await bench.ReadAsync(web.WalledPublisher.Url, TimeSpan.FromSeconds(1), press: "#accept");
        foreach (var shop in random.GetItems([.. web.Advertisers], ShopsVisited))
        {
            await bench.ReadAsync(shop.LandingUrl, TimeSpan.FromSeconds(0.5));
        }

        var publishers = web.Publishers.Select(publisher => publisher.Host).ToArray();
        random.Shuffle(publishers);
        List<Reading> readings = [];
        foreach (var (index, article) in DemoReader.Articles(seed, publishers).Take(pages).Index())
        {
            var url = index % PagesPerWalledPage == 1 ? web.WalledPublisher.UrlOf(web.WalledPublisher.Articles[0], index) : article;
            var (start, lastServed) = (DateTimeOffset.UtcNow, web.Impressions is [.., var last] ? last.Id : 0);
            await bench.ReadAsync(url, TimeSpan.FromSeconds(1));
            readings.Add(new Reading(start, DateTimeOffset.UtcNow, url, lastServed));

            // A person reads far slower than this, so a revisit would end before their next page.
            await bench.RevisitsDoneAsync();
        }

        await bench.StopServiceAsync();
        using var history = HistoryStore.Open(bench.Folder.HistoryFile, TimeProvider.System, Logger.None);
        var truths = readings.SelectMany((reading, page) => Pair(reading, web, history).Select(pair => (pair.Ad.Id, pair.Truth, Page: page + 1))).ToList();
        var behindWall = history.RevisitAds().Count(ad => ad.Site == web.WalledPublisher.Host);
        Console.WriteLine($"Seed {seed}: {truths.Count} of the person's {history.Ads().Count} ads were matched with the networks' records. "
            + $"Strangers' ads: {history.RevisitAds().Count}, {behindWall} of them behind the consent wall. Clicks: {web.Clicks.Count}.");
        return
        [
            .. from model in Models
               let classes = RecordedBrowsing.Judge(history, model.Model)
               from ad in truths
               select new Outcome(model.Name, seed, ad.Page, classes[ad.Id], ad.Truth.Kind, ad.Truth.Network == web.UntargetedNetwork.Host),
        ];
    }

    /// <summary>
    /// Two ads on a page from one network for one advertiser get the same verdict, so it does not matter which is which.
    /// A page's revisit starts while the person is still there; its ads go to a browser with no cookie, as third-party ones are off in it.
    /// </summary>
    private static IEnumerable<(Impression Truth, AdRecord Ad)> Pair(Reading reading, DemoWebServer web, HistoryStore history)
    {
        var judged = history.Ads().Where(ad => ad.Time >= reading.Start && ad.Time <= reading.End).ToLookup(ad => (ad.Selector, ad.Advertiser));
        return web.Impressions.Where(served => served.Id > reading.LastServedBefore && served.Page == reading.Url && served.HadCookie)
            .GroupBy(served => (served.Network, served.Advertiser)).SelectMany(same => same.Zip(judged[same.Key]));
    }

    private static string Share(IEnumerable<Outcome> ads, Func<Outcome, bool> holds) => ads.Any() ? $"{ads.Average(ad => holds(ad) ? 1.0 : 0):0%}" : "–";

    private static string BySeed(IEnumerable<Outcome> ads, Func<Outcome, bool> holds) =>
        $"{Share(ads, holds)} ({string.Join(", ", Enumerable.Range(1, Seeds).Select(seed => Share(ads.Where(ad => ad.Seed == seed), holds)))})";

    private sealed record Reading(DateTimeOffset Start, DateTimeOffset End, string Url, long LastServedBefore);

    private sealed record Outcome(string Model, int Seed, int Page, AdClass Class, AdKind Kind, bool IsInnocent)
    {
        public bool IsRed => Class is AdClass.InterestBased or AdClass.Retargeted;

        public bool IsTargeted => Kind is AdKind.InterestBased or AdKind.Retargeted;
    }
}
