using System.Text.Json;
using MyAdChoices.Categorization;
using MyAdChoices.Detection;
using MyAdChoices.Storage;

namespace MyAdChoices.Proxy.Benchmarks;

/// <summary>A made-up history at its limits, over 20,000 sites. No two ads have the same words, evidence or figures.</summary>
/// <remarks>It reaches back as far as history is kept, so that each start has something to expire.</remarks>
internal sealed class FullHistory
{
    public const string BusySite = "site1.test";
    public const string BusyCompany = "company0.test";
    public const int OldAd = 700;

    private readonly Random _random = new(1);
    private readonly string[] _topics = [.. Taxonomy.Bundled.SubTopics.Select(topic => topic.Id)];

    public static string AdId(int number) => $"{number:x32}";

    public static void Write(DataFolder folder) => new FullHistory().WriteTo(folder);

    private void WriteTo(DataFolder folder)
    {
        _random.Shuffle(_topics);
        using var history = HistoryStore.Open(folder.HistoryFile, TimeProvider.System, Serilog.Core.Logger.None);
        var now = DateTimeOffset.UtcNow;
        for (var number = 0; number < HistoryStore.Capacity; number++)
        {
            var time = now - (TimeSpan.FromDays(90) * (1 - ((number + _random.NextDouble()) / HistoryStore.Capacity)));
            var selector = $"company{Skewed(150)}.test";
            var trackers = Enumerable.Range(0, _random.Next(24)).Select(_ => $"company{Skewed(3000)}.test").Append(selector).Distinct();
            var visit = new VisitRecord(history.NextVisitId(), time, $"site{Skewed(20_000)}.test", _topics[Skewed(_topics.Length)], [.. trackers]);
            history.SaveVisit(visit);
            history.SaveAd(Ad(number, visit, selector));
            var topics = TopicChances();
            history.SaveRevisitAd(new RevisitAdRecord(time, visit.Site, selector, visit.Topic, topics.Likeliest!) { Advertiser = Shop(), Topics = topics });
        }
    }

    private AdRecord Ad(int number, VisitRecord visit, string selector)
    {
        var topics = TopicChances();
        EvidenceSource[] sources = [EvidenceSource.Words, EvidenceSource.Landing, .. number % 2 == 0 ? [EvidenceSource.Picture] : Array.Empty<EvidenceSource>()];
        var chance = Math.Pow(_random.NextDouble(), 3);
        return new AdRecord
        {
            Id = AdId(number),
            Time = visit.Time,
            VisitId = visit.Id,
            Site = visit.Site,
            PageTopic = visit.Topic,
            Selector = selector,
            Advertiser = Shop(),
            Topic = topics.Likeliest,
            Subjects = [.. Subjects.OfTopic(topics.Likeliest!)],
            Words = AdRecord.WordsToKeep(string.Join(' ', Enumerable.Range(0, _random.Next(4, 22)).Select(_ => Word()))),
            Evidence = [.. sources.Select(source => new SourceReading(source, source == EvidenceSource.Landing ? topics : TopicChances()) { Gist = Gist() })],
            Landing = new(LandingState.Read),
            Class = chance < 0.5 ? AdClass.NotInterestBased : number % 4 == 0 ? AdClass.Retargeted : AdClass.InterestBased,
            Chance = chance,
            Error = _random.NextDouble() / 3,
            Figures = new(VerdictGround.Tested) { Topic = topics.Likeliest, LeastRead = Share(), MostRead = Share(), StrangerShare = Share(), Error = Share() },
            Reason = "",
            UniquenessBits = _random.NextDouble() * 3,
            Masked = Taxonomy.IsSensitive(topics.Likeliest!),
        };
    }

    // A few are common and most are rare, as on the web.
    private int Skewed(int count) => (int)Math.Pow(count + 1, _random.NextDouble()) - 1;

    private string Shop() => $"shop{Skewed(10_000)}.test";

    private string Word() => _random.GetString("etaoinshrdlucmfwyp", _random.Next(2, 10));

    private double Share() => Math.Round(_random.NextDouble() / 4, 4);

    private Chances TopicChances() => new(_random.GetItems(_topics, 8).Distinct()
        .Select((topic, rank) => KeyValuePair.Create(topic, (0.8 + (0.2 * _random.NextDouble())) / (2 << rank))));

    private Gist? Gist()
    {
        var meaning = new byte[96];
        _random.NextBytes(meaning);
        return JsonSerializer.Deserialize<Gist>(JsonSerializer.Serialize(meaning));
    }
}
