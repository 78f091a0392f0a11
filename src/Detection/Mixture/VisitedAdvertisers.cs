namespace MyAdChoices.Detection;

/// <summary>How often a site that the person visited would be advertised, by retargeting and to a stranger.</summary>
internal sealed class VisitedAdvertisers
{
    // Most visited sites never advertise. So retargeting is spread over those that have, and a few that may yet.
    private const double UnseenAdvertisers = 4;

    // Before any revisit: the share of untargeted ads that happen to be for a visited site, and that guess's weight in ads.
    private const double ByCoincidence = 0.04;
    private const double PriorAds = 10;

    // Revisit ads that name no advertiser say little about any.
    private const int MaxUnnamedAds = 20;

    private readonly int _visited;
    private readonly Dictionary<uint, int> _seen;
    private readonly int _seenAds;
    private readonly Shown _byCompany;
    private readonly Shown _byOthers;

    public VisitedAdvertisers(MixtureEvidence evidence)
    {
        var visited = evidence.Ads.Where(ad => ad.Visited != AdvertiserVisit.Never).ToArray();
        _visited = visited.DistinctBy(ad => ad.Sample.Advertiser).Count();
        _seen = visited.Where(ad => ad.Visited == AdvertiserVisit.RecentAndSeen).CountBy(ad => ad.Sample.Advertiser).ToDictionary();
        _seenAds = _seen.Values.Sum();
        (_byCompany, _byOthers) = (new Shown(evidence.RevisitAds), new Shown(evidence.OtherRevisitAds));
    }

    /// <summary>The likelihood of one advertiser, if the company retargets all visited sites alike.</summary>
    public double AmongVisited => 1 / (_visited + UnseenAdvertisers);

    /// <summary>The company's revisit ads since they began to name advertisers.</summary>
    public int RevisitAds => _byCompany.NamedAds;

    /// <summary>The same, if it retargets the sites on which it saw the person lately, and some of them buy more ads than others.</summary>
    /// <param name="leftOut">1 for an ad of the fit, which is no evidence for itself.</param>
    public double AmongSeen(uint advertiser, int leftOut) =>
        (_seen.GetValueOrDefault(advertiser) - leftOut + 1) / (_seenAds - leftOut + _seen.Count + UnseenAdvertisers);

    public int ShownByCompany(uint advertiser) => _byCompany.Of(advertiser);

    public int ShownByOthers(uint advertiser) => _byOthers.Of(advertiser);

    /// <summary>Its share of the company's ads to strangers, shrunk toward its share of the other companies'.</summary>
    public double ShareOf(uint advertiser) => _byCompany.ShareOf(advertiser, _byOthers.ShareOf(advertiser, ByCoincidence * AmongVisited));

    private sealed class Shown
    {
        private readonly Dictionary<uint, int> _counts = [];
        private readonly int _ads;

        public Shown(AdSample[] ads)
        {
            var unnamed = Array.FindIndex(ads, ad => ad.Advertiser != SiteKey.None) is >= 0 and var first ? first : ads.Length;
            NamedAds = ads.Length - unnamed;
            _ads = NamedAds + Math.Min(unnamed, MaxUnnamedAds);
            foreach (var ad in ads.AsSpan(unnamed))
            {
                _counts[ad.Advertiser] = Of(ad.Advertiser) + 1;
            }
        }

        public int NamedAds { get; }

        public int Of(uint advertiser) => _counts.GetValueOrDefault(advertiser);

        public double ShareOf(uint advertiser, double prior) => (Of(advertiser) + (PriorAds * prior)) / (_ads + PriorAds);
    }
}
