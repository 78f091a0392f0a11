namespace MyAdChoices.Detection.Benchmarks;

/// <summary>One person browsing in a market with one selector. The same seed gives the same pages and ads, whatever judges them.</summary>
internal sealed class SimulatedPerson
{
    private const int Families = 32;
    private const int FamilySize = 10;
    private const int AdsPerPage = 3;
    private const int ScoredPages = 150;
    private const int SitesPerTopic = 8;
    private const double TrackedShare = 0.8;
    private const double RevisitRatio = 0.25;
    private const double InterestBasedShare = 0.3;
    private const string Selector = "selector.test";

    private readonly Market _market;
    private readonly Random _random;
    private readonly double[] _campaigns;
    private readonly int _memory;
    private readonly List<int> _seenBySelector = [];
    private readonly Dictionary<(bool IsAd, int Topic, int Site), int> _readingsBySite = [];
    private double[] _interests;

    public SimulatedPerson(Market market, int seed)
    {
        (_market, _random) = (market, new Random(seed));
        _interests = NewInterests();
        _campaigns = _random.Zipf(TopicIds.Length, 0.6);

        // Anywhere from the shortest window to the longest, evenly on a logarithmic scale.
        _memory = (int)(87 * Math.Pow(3915.0 / 87, _random.NextDouble()));
    }

    public static string[] TopicIds { get; } =
        [.. Enumerable.Range(0, Families * FamilySize).Select(topic => $"t{topic / FamilySize}/s{topic % FamilySize}")];

    /// <summary>Plays the browsing through the code behind <c>inspect trace</c>, and scores the ads of the last pages.</summary>
    public void Browse(DetectionOptions options, Score score)
    {
        var trace = new TraceReplay(new Ledger(TopicIds, id => id, options, [1]));
        var page = _random.Pick(_interests);
        for (var visit = 0; visit < _market.Pages + ScoredPages; visit++)
        {
            page = NextPage(page, visit);
            var pageAsRead = Read(page, isAd: false);
            var isTracked = _random.Chance(TrackedShare);
            trace.Visit("publisher.test", pageAsRead, isTracked ? [Selector] : []);
            if (!isTracked)
            {
                continue;
            }

            _seenBySelector.Add(page);
            for (var slot = 0; slot < AdsPerPage && visit >= _market.Pages; slot++)
            {
                var isTargeted = _random.Chance(InterestBasedShare);
                var ad = Read(isTargeted ? InterestBasedAd() : UntargetedAd(page), isAd: true);
                var (adClass, error, _) = trace.Ad(Selector, $"advertiser{_random.Next(1000)}.test", ad, pageAsRead);
                score.Add(isTargeted, adClass, error);
            }

            for (var slots = _random.Chance(RevisitRatio) ? AdsPerPage : 0; slots > 0; slots--)
            {
                trace.UntrackedAd(Selector, pageAsRead, Read(UntargetedAd(page), isAd: true));
            }
        }
    }

    private double[] NewInterests()
    {
        if (_market.HasDominantInterest)
        {
            return [.. _random.Zipf(Families, 2).SelectMany(family => _random.Zipf(FamilySize, 2).Select(share => family * share))];
        }

        var topics = Shuffled(Families).Take(8).SelectMany(family => Shuffled(FamilySize).Take(5).Select(member => (family * FamilySize) + member));
        var interests = new double[TopicIds.Length];
        foreach (var (topic, share) in topics.Zip(_random.Zipf(40, 1)))
        {
            interests[topic] = share;
        }

        return interests;
    }

    private IEnumerable<int> Shuffled(int count) => Enumerable.Range(0, count).OrderBy(_ => _random.Next());

    private int NextPage(int last, int visit)
    {
        if (_market.InterestsDrift && visit % 300 == 299)
        {
            _interests = [.. _interests.Zip(NewInterests(), (old, fresh) => double.Lerp(old, fresh, 0.25))];
        }

        return _market.InterestsDrift && _random.Chance(0.6) ? last : _random.Pick(_interests);
    }

    private int InterestBasedAd()
    {
        var seen = _seenBySelector.Count;
        var age = _market.ForgetsGradually
            ? (int)(-Math.Log(1 - _random.NextDouble()) * _memory / 2) % seen
            : _random.Next(Math.Min(_memory, seen));
        return _seenBySelector[seen - 1 - age];
    }

    private int UntargetedAd(int page) =>
        !_random.Chance(_market.Contextual * (_market.UnevenContext ? page % 2 * 2 : 1)) ? _random.Pick(_campaigns)
        : _random.Chance(_market.TopLevelOnly) ? (page / FamilySize * FamilySize) + _random.Next(FamilySize)
        : page;

    private string Read(int topic, bool isAd)
    {
        if (_market.Misreading != Misreading.BySite)
        {
            return TopicIds[ReadAfresh(topic, isAd)];
        }

        var site = (isAd, topic, _random.Next(SitesPerTopic));
        _readingsBySite.TryAdd(site, ReadAfresh(topic, isAd));
        return TopicIds[_readingsBySite[site]];
    }

    private int ReadAfresh(int topic, bool isAd) =>
        !_random.Chance(_market.Misread) || (_market.Misreading == Misreading.AdsOnly && !isAd) ? topic
        : _market.Misreading == Misreading.AsSibling ? (topic / FamilySize * FamilySize) + ((topic + _random.Next(1, FamilySize)) % FamilySize)
        : (topic + _random.Next(1, TopicIds.Length)) % TopicIds.Length;
}
