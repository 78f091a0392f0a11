using MyAdChoices.Categorization;
using MyAdChoices.Detection;
using MyAdChoices.Storage;

namespace MyAdChoices.Dashboard.Tests.Harness;

/// <summary>A made-up month of browsing, the same for each size. Ad ids are "ad0", "ad1" and so on, oldest first.</summary>
internal static class SampleHistory
{
    public const string Selector = "adrelay.test";

    private static readonly string[] Companies = [Selector, "bidbarn.test", "clickloom.test", "pixelpost.test", "metricmill.test", "tagtide.test"];
    private static readonly string[] Favourites = ["travel", "food-drink", "health-fitness", "technology-computing", "news", "personal-finance"];

    /// <summary>Writes <paramref name="size"/> visits, as many ads, and a quarter as many revisit ads.</summary>
    public static void Write(DataFolder folder, int size)
    {
        var random = new Random(1);
        var all = Taxonomy.Bundled.SubTopics.Select(topic => topic.Id).ToArray();
        var favourite = Favourites.SelectMany(top => all.Where(id => Taxonomy.TopOf(id) == top).Take(3)).ToArray();
        var start = DateTimeOffset.UtcNow.AddDays(-30);

        // A few are common and most are rare, as on the web.
        int Skewed(int count) => (int)Math.Pow(count + 1, Math.Pow(random.NextDouble(), 1.5)) - 1;
        string Topic(double favouriteShare) => random.NextDouble() < favouriteShare ? favourite[Skewed(favourite.Length)] : all[random.Next(all.Length)];
        string Site(string topic, string kind) => $"{topic.Split('/')[1]}-{kind}{Skewed(1 + (size / 2000)) + 1}.test";
        string Company(int count) => Skewed(count) is var rank && rank < Companies.Length ? Companies[rank] : $"company{rank}.test";

        using var history = HistoryStore.Open(folder.HistoryFile, TimeProvider.System, Serilog.Core.Logger.None);
        for (var index = 0; index < size; index++)
        {
            var time = start + (TimeSpan.FromDays(30) * (index + random.NextDouble()) / size);
            var (pageTopic, adTopic, selector) = (Topic(0.9), Topic(0.45), Company(6 + (size / 300)));
            var site = Site(pageTopic, "news");
            var trackers = Enumerable.Range(0, random.Next(12)).Select(_ => Company(10 + (size / 40))).Append(selector).Distinct();
            history.SaveVisit(new VisitRecord(history.NextVisitId(), time, site, pageTopic, [.. trackers]));
            if (index % 4 == 0)
            {
                history.SaveRevisitAd(new RevisitAdRecord(time, site, selector, pageTopic, Topic(0.1)));
            }

            var adClass = random.NextDouble() switch
            {
                _ when index < size / 15 => AdClass.Undecided,
                _ when index % 100 == 0 => AdClass.InterestBased,
                < 0.10 => AdClass.Undecided,
                < 0.18 => AdClass.Retargeted,
                _ => favourite.Contains(adTopic) && random.Next(5) > 0 ? AdClass.InterestBased : AdClass.NotInterestBased,
            };
            var isTested = adClass is AdClass.InterestBased or AdClass.NotInterestBased;
            history.SaveAd(new AdRecord
            {
                Id = $"ad{index}",
                Time = time,
                Site = site,
                PageTopic = pageTopic,
                Selector = selector,
                Advertiser = Site(adTopic, "shop"),
                Topic = adTopic,
                Words = $"{Taxonomy.Bundled.NameOf(adTopic)}: this week's best offers",
                Fingerprint = $"{index:x}",
                Class = adClass,
                OtherScenarioClass = isTested && random.Next(8) == 0 ? AdClass.NotInterestBased : adClass,
                Error = isTested ? 0.14 : null,
                Reason = $"{Taxonomy.Bundled.NameOf(adTopic)} is 12–31% of what this company saw you read, and 2% of the ads it shows a stranger.",
                UniquenessBits = 1.4,
                Masked = index > size / 3 && Taxonomy.IsSensitive(adTopic),
            });
        }

        history.Flush();
    }
}
