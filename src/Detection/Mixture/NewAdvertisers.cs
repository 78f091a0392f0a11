namespace MyAdChoices.Detection;

/// <summary>
/// How often an ad's advertiser is one that no stranger was shown. Where strangers get the same few advertisers again and again,
/// a new one is rare among untargeted ads. Both rates are fitted, so where advertisers say nothing, this changes nothing.
/// </summary>
internal sealed class NewAdvertisers
{
    private const int LeastRevisitAds = 10;

    // In ads. However many revisit ads there are, they count for few: a stranger may be served from another stock altogether.
    private const double UntargetedPrior = 30;
    private const double TargetedPrior = 4;

    private readonly Dictionary<uint, int> _shown;
    private readonly double _amongStrangers;
    private readonly bool _isKnown;

    public NewAdvertisers(AdSample[] revisitAds)
    {
        _shown = revisitAds.CountBy(ad => ad.Advertiser).ToDictionary();
        _shown.Remove(SiteKey.None, out var unnamed);
        _isKnown = revisitAds.Length - unnamed >= LeastRevisitAds;

        // Good and Turing's estimate: the next ad is new as often as an earlier one was its advertiser's only one.
        _amongStrangers = (_shown.Values.Count(ads => ads == 1) + unnamed + 1.0) / (revisitAds.Length + 2);
        Fit(0, 0, 0, 0);
    }

    public double AmongUntargeted { get; private set; }

    public double AmongTargeted { get; private set; }

    /// <summary>Null when it cannot be told, and for a visited advertiser, which has its own share.</summary>
    public bool? IsNew(in SeenAd ad) =>
        _isKnown && ad is { Visited: AdvertiserVisit.Never, Sample.Advertiser: not SiteKey.None } ? !_shown.ContainsKey(ad.Sample.Advertiser) : null;

    /// <summary>From the expected numbers of the person's ads of either kind, and of those with a new advertiser.</summary>
    public void Fit(double untargeted, double newUntargeted, double targeted, double newTargeted)
    {
        AmongUntargeted = (newUntargeted + (UntargetedPrior * _amongStrangers)) / (untargeted + UntargetedPrior);
        AmongTargeted = Math.Max(AmongUntargeted, (newTargeted + (TargetedPrior * (1 + AmongUntargeted) / 2)) / (targeted + TargetedPrior));
    }
}
