namespace MyAdChoices.Detection.Benchmarks;

/// <summary>What one simulated person reads, which ads follow their pages, and how the categoriser reads both.</summary>
internal sealed class Reader
{
    private const int Families = 32;
    private const int FamilySize = 10;
    private const int SitesPerTopic = 8;

    private readonly Market _market;
    private readonly Random _random;
    private readonly Dictionary<(bool IsAd, int Topic, int Site), int> _readingsBySite = [];
    private int _page;
    private int _pages;

    public Reader(Market market, Random random)
    {
        (_market, _random) = (market, random);
        Interests = NewInterests();
    }

    public static string[] TopicIds { get; } =
        [.. Enumerable.Range(0, Families * FamilySize).Select(topic => $"t{topic / FamilySize}/s{topic % FamilySize}")];

    public double[] Interests { get; private set; }

    public int Interest() => _random.Pick(Interests);

    public void StartAnywhere() => _page = Interest();

    public int NextPage()
    {
        if (_market.InterestsDrift && _pages++ % 300 == 299)
        {
            Interests = [.. Interests.Zip(NewInterests(), (old, fresh) => double.Lerp(old, fresh, 0.25))];
        }

        return _page = _market.InterestsDrift && _random.Chance(0.6) ? _page : Interest();
    }

    /// <summary>The topic of an untargeted ad that follows the page, or null when this one does not.</summary>
    public int? ContextualAd(int page) =>
        !_random.Chance(_market.Contextual * (_market.UnevenContext ? page % 2 * 2 : 1)) ? null
        : _random.Chance(_market.TopLevelOnly) ? (page / FamilySize * FamilySize) + _random.Next(FamilySize)
        : page;

    public string Read(int topic, bool isAd)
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
}
