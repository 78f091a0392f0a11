namespace MyAdChoices.Detection.Benchmarks;

/// <summary>One person browsing in a market with one selector. The same seed gives the same pages and ads, whatever judges them.</summary>
internal sealed class SimulatedPerson
{
    private const int AdsPerPage = 3;
    private const int ScoredPages = 150;
    private const double TrackedShare = 0.8;
    private const double RevisitRatio = 0.25;
    private const double InterestBasedShare = 0.3;
    private const string Selector = "selector.test";

    private readonly Market _market;
    private readonly Random _random;
    private readonly double[] _campaigns;
    private readonly int _memory;
    private readonly List<int> _seenBySelector = [];
    private readonly Reader _reader;

    public SimulatedPerson(Market market, int seed)
    {
        (_market, _random) = (market, new Random(seed));
        _reader = new Reader(market, _random);
        _campaigns = _random.Zipf(Reader.TopicIds.Length, 0.6);

        // Anywhere from the shortest window to the longest, evenly on a logarithmic scale.
        _memory = (int)(87 * Math.Pow(3915.0 / 87, _random.NextDouble()));
    }

    /// <summary>Plays the browsing through the code behind <c>inspect trace</c>, and scores the ads of the last pages.</summary>
    public void Browse(DetectionOptions options, Score score)
    {
        var trace = new TraceReplay(new Ledger(Reader.TopicIds, id => id, options, [1]));
        _reader.StartAnywhere();
        for (var visit = 0; visit < _market.Pages + ScoredPages; visit++)
        {
            var page = _reader.NextPage();
            var pageAsRead = _reader.Read(page, isAd: false);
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
                var ad = _reader.Read(isTargeted ? InterestBasedAd() : UntargetedAd(page), isAd: true);
                var (adClass, error, _) = trace.Ad(Selector, $"advertiser{_random.Next(1000)}.test", ad, pageAsRead);
                score.Add(isTargeted, adClass, error);
            }

            for (var slots = _random.Chance(RevisitRatio) ? AdsPerPage : 0; slots > 0; slots--)
            {
                trace.UntrackedAd(Selector, pageAsRead, _reader.Read(UntargetedAd(page), isAd: true));
            }
        }
    }

    private int InterestBasedAd()
    {
        var seen = _seenBySelector.Count;
        var age = _market.ForgetsGradually
            ? (int)(-Math.Log(1 - _random.NextDouble()) * _memory / 2) % seen
            : _random.Next(Math.Min(_memory, seen));
        return _seenBySelector[seen - 1 - age];
    }

    private int UntargetedAd(int page) => _reader.ContextualAd(page) ?? _random.Pick(_campaigns);
}
