namespace MyAdChoices.Detection.Tests;

/// <summary>Someone with eight interests, in a seeded market of 300 topics that the mixture model judges.</summary>
internal sealed class Person
{
    public const string BigShop = "big.test";

    public static readonly string[] Topics = [.. Enumerable.Range(0, 300).Select(topic => $"t{topic / 10}/s{topic % 10}")];
    public static readonly string[] Interests = [.. Enumerable.Range(0, 8).Select(family => $"t{family}/s0")];
    public static readonly string[] Campaigns = [.. Enumerable.Range(10, 8).Select(family => $"t{family}/s1")];

    private readonly Random _random;

    public Person(int seed = 1)
    {
        _random = new Random(seed);
        Trace = new TraceReplay(Ledger);
    }

    public Ledger Ledger { get; } = new(Topics, id => id, new DetectionOptions { Model = DetectionModel.Mixture, MisreadRate = 0.1 }, [1])
    {
        OwnerOf = site => site.EndsWith(".owned", StringComparison.Ordinal) ? "Owner" : null,
        SolverTimeLimit = TimeSpan.FromMinutes(1),
    };

    public TraceReplay Trace { get; }

    public double RevisitRatio { get; init; } = 0.5;

    /// <summary>When set, the ads of <see cref="Browse"/> are judged into it.</summary>
    public List<Verdict> Verdicts { get; init; }

    public Person Visit(string site, string topic)
    {
        Trace.Visit(site, topic, [Browsing.Selector]);
        return this;
    }

    public Person Browse(int pages, double targeted, string selector = Browsing.Selector)
    {
        for (var visit = 0; visit < pages; visit++)
        {
            var page = Any(Interests);
            Trace.Visit($"site{_random.Next(20)}.test", page, [selector]);
            for (var slot = 0; slot < 2; slot++)
            {
                var ad = _random.NextDouble() < targeted ? new AdFacts(selector, "brand.test", Any(Interests), page, null, null) : Untargeted(selector, page);
                if (Verdicts is null)
                {
                    Trace.UnjudgedAd(ad);
                }

                Verdicts?.Add(Trace.Ad(ad));
                if (_random.NextDouble() < RevisitRatio)
                {
                    Trace.UntrackedAd(Untargeted(selector, page));
                }
            }
        }

        return this;
    }

    /// <summary>Judges an ad on the newest visit, and learns nothing from it.</summary>
    public Verdict Ad(string topic, string page = null, string advertiser = "brand.test") =>
        Ledger.Judge(new AdFacts(Browsing.Selector, advertiser, topic, page, "news.test", null));

    private AdFacts Untargeted(string selector, string page) => _random.NextDouble() switch
    {
        < 0.35 => new AdFacts(selector, "brand.test", page, page, null, null),
        < 0.45 => new AdFacts(selector, BigShop, "t25/s5", page, null, null),
        < 0.65 => new AdFacts(selector, "brand.test", Any(Topics), page, null, null),
        _ => new AdFacts(selector, "brand.test", Any(Campaigns), page, null, null),
    };

    private string Any(string[] topics) => topics[_random.Next(topics.Length)];
}
