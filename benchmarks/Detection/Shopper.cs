namespace MyAdChoices.Detection.Benchmarks;

/// <summary>One person who reads and shops in an <see cref="Economy"/>. The same seed gives the same events, whatever judges them.</summary>
internal sealed class Shopper
{
    private const int AdsPerPage = 3;
    private const int SmallShops = 60;
    private const int BigShops = 4;
    private const double ShopVisits = 0.06;
    private const double BigShopAds = 0.15;
    private const int RetargetedShops = 30;

    private readonly Economy _economy;
    private readonly Random _random;
    private readonly Reader _reader;
    private readonly int[] _shopTopics;
    private readonly double[] _publishers;
    private readonly double[] _robotCampaigns;
    private readonly Seller[] _sellers;
    private readonly TraceReplay _trace;

    public Shopper(Economy economy, int seed, DetectionOptions options)
    {
        (_economy, _random) = (economy, new Random(seed));
        _reader = new Reader(economy.Market, _random);
        _reader.StartAnywhere();
        _shopTopics = [.. Enumerable.Range(0, BigShops + SmallShops).Select(shop => shop < BigShops ? AnyTopic() : _reader.Interest())];
        _publishers = _random.Zipf(economy.Publishers, 1);
        _robotCampaigns = _random.Zipf(Reader.TopicIds.Length, 1);
        var common = _random.Zipf(Reader.TopicIds.Length, 0.6);
        _sellers = [.. Company.All.Select(company => new Seller(company, Campaigns(common), (int)(20 * Math.Pow(50, _random.NextDouble()))))];
        _trace = new TraceReplay(Ledger = new Ledger(Reader.TopicIds, id => id, options, [1]));
    }

    public Ledger Ledger { get; }

    /// <summary>Reads on, through the code behind <c>inspect trace</c>. Without a score, the ads are learned from and not judged.</summary>
    public void Browse(int pages, BadgeScore? score)
    {
        for (var visit = 0; visit < pages; visit++)
        {
            int? shop = !_random.Chance(ShopVisits) ? null : _random.Chance(0.4) ? _random.Next(BigShops) : BigShops + _random.Next(SmallShops);
            var page = shop is null ? _reader.NextPage() : _shopTopics[shop.Value];
            var pageAsRead = _reader.Read(page, isAd: false);
            var present = Array.FindAll(_sellers, seller => _random.Chance(seller.Company.Reach));
            _trace.Visit(shop is null ? $"publisher{_random.Pick(_publishers)}.test" : ShopName(shop.Value), pageAsRead, present.Select(seller => seller.Company.Name));
            foreach (var seller in _economy.SharesData ? _sellers : present)
            {
                seller.Pages.Add(page);
                if (shop is { } visited)
                {
                    seller.Shops.RemoveAll(earlier => earlier == visited && !_economy.RetargetsByVisits);
                    seller.Shops.Add(visited);
                }
            }

            if (shop is null && present.Length > 0)
            {
                ShowAds(present, page, pageAsRead, score);
            }
        }
    }

    private static string ShopName(int shop) => $"shop{shop}.test";

    private void ShowAds(Seller[] present, int page, string pageAsRead, BadgeScore? score)
    {
        for (var slot = 0; slot < AdsPerPage; slot++)
        {
            var seller = present[_random.Next(present.Length)];
            var ad = seller.Last = seller.Last is { FollowsPage: false } last && _random.Chance(_economy.Repeats) ? last : AdFor(seller, page);
            if (score is null)
            {
                _trace.UnjudgedAd(Facts(seller, ad));
            }
            else
            {
                score.Add(seller.Company, ad.IsTargeted, _trace.Ad(Facts(seller, ad)));
            }
        }

        for (var slots = _random.Chance(_economy.RevisitRatio) ? AdsPerPage : 0; slots > 0; slots--)
        {
            var seller = present[_random.Next(present.Length)];
            _trace.UntrackedAd(Facts(seller, _random.Chance(_economy.RobotAds) ? OfTopic(_random.Pick(_robotCampaigns)) : Untargeted(seller, page)));
        }

        AdFacts Facts(Seller seller, Ad ad) => new(seller.Company.Name, ad.Advertiser, _reader.Read(ad.Topic, isAd: true), pageAsRead, null, null);
    }

    private Ad AdFor(Seller seller, int page)
    {
        var lot = _random.NextDouble();
        if (lot < seller.Company.InterestBased)
        {
            var read = seller.Pages[^(1 + _random.Next(Math.Min(seller.Memory, seller.Pages.Count)))];
            return OfTopic(_random.Chance(_economy.Lookalike) ? (read + 137) % Reader.TopicIds.Length : read) with { IsTargeted = true };
        }

        return lot < seller.Company.InterestBased + seller.Company.Retargeted && seller.Shops.Count > 0
            ? OfShop(seller.Shops[^(1 + _random.Next(Math.Min(_economy.RetargetsByVisits ? 10 : RetargetedShops, seller.Shops.Count)))]) with { IsTargeted = true }
            : Untargeted(seller, page);
    }

    private Ad Untargeted(Seller seller, int page) =>
        _random.Chance(BigShopAds) ? OfShop(_random.Next(BigShops))
        : _reader.ContextualAd(page) is { } topic ? OfTopic(topic) with { FollowsPage = true }
        : OfTopic(_random.Pick(seller.Campaigns));

    private Ad OfShop(int shop) => new(_shopTopics[shop], ShopName(shop));

    private Ad OfTopic(int topic) => new(topic, $"brand{topic}-{_random.Next(5)}.test");

    private int AnyTopic() => _random.Next(Reader.TopicIds.Length);

    // Half of a company's general campaigns are its own, and half run everywhere.
    private double[] Campaigns(double[] common) =>
        [.. _random.Zipf(common.Length, 0.6).Zip(_economy.HasCommonTastes ? _reader.Interests : common, (own, shared) => own + shared)];

    private sealed record Ad(int Topic, string Advertiser, bool IsTargeted = false, bool FollowsPage = false);

    /// <param name="Memory">How many of the last pages it aims by.</param>
    private sealed record Seller(Company Company, double[] Campaigns, int Memory)
    {
        public List<int> Pages { get; } = [];

        public List<int> Shops { get; } = [];

        public Ad? Last { get; set; }
    }
}
