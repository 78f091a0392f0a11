namespace MyAdChoices.Detection.Tests;

/// <summary>A ledger over a small taxonomy, with short ways to fill it.</summary>
internal sealed class Browsing(DetectionOptions options = null, byte key = 1, TimeSpan? solverTimeLimit = null)
{
    public const string Selector = "ads.test";
    public const string Trains = "travel/trains";
    public const string Hotels = "travel/hotels";
    public const string Tennis = "sports/tennis";
    public const string Golf = "sports/golf";
    public const string Dogs = "pets/dogs";
    public const string Cats = "pets/cats";

    public static readonly string[] Topics = [Trains, Hotels, Tennis, Golf, Dogs, Cats];

    public Ledger Ledger { get; } = new(Topics, NameOf, options ?? new DetectionOptions(), [key])
    {
        SolverTimeLimit = solverTimeLimit ?? TimeSpan.FromMinutes(1),
    };

    public long LastVisit { get; private set; }

    public long Visit(string site, string topic = null)
    {
        Ledger.RecordVisit(++LastVisit, site, topic);
        return LastVisit;
    }

    /// <summary>Reads the topics in turn.</summary>
    public Browsing Read(int pages, string[] topics, string tracker = Selector)
    {
        for (var page = 0; page < pages; page++)
        {
            Ledger.RecordTracker(Visit("publisher.test", topics[page % topics.Length]), tracker);
        }

        return this;
    }

    public Browsing Revisit(int ads, string pageTopic, string[] topics)
    {
        for (var ad = 0; ad < ads; ad++)
        {
            Ledger.RecordRevisitAd(Selector, pageTopic, topics[ad % topics.Length]);
        }

        return this;
    }

    public Verdict Judge(string topic, string pageTopic = null, string advertiser = "shop.test") =>
        Ledger.Judge(new AdFacts(Selector, advertiser, topic, pageTopic, null, null));

    private static string NameOf(string id) => id.Split('/')[^1] is var name ? char.ToUpperInvariant(name[0]) + name[1..] : id;
}
