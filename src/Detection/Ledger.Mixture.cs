namespace MyAdChoices.Detection;

public sealed partial class Ledger
{
    private const int MaxAds = 30_000;
    private const int MaxRevisitAds = 50_000;

    // Below this many ads from the other sites, a company's figures rest on its busiest site too, loud or not.
    private const int EnoughAdsForCompany = 100;

    private static readonly SampleLimits AdLimits = new(Ads: 600, FromOwnSite: 300, FromOtherSite: 60);
    private static readonly SampleLimits RevisitAdLimits = new(Ads: 1000, FromOwnSite: 600, FromOtherSite: 200);

    private AdLog _ads = new(AdLimits, MaxAds);
    private AdLog _revisitAds = new(RevisitAdLimits, MaxRevisitAds);

    // The tracker names of each known owner, as they turn up.
    private Dictionary<string, HashSet<string>> _namesByOwner = [];

    /// <summary>The company that runs a site, if known. The mixture model learns all the names of one owner together.</summary>
    public Func<string, string?> OwnerOf { get; init; } = _ => null;

    /// <summary>
    /// Records one of the person's ads, after its visit. The mixture model learns from these how much a company targets.
    /// An ad with the <see cref="AdFacts.Id"/> of a recent one replaces it.
    /// </summary>
    public void RecordAd(AdFacts ad)
    {
        if (ad.Selector is null)
        {
            return;
        }

        lock (_gate)
        {
            var sample = SampleOfSeen(ad);
            _ads.Add(sample, _visits.CarrierOf(ad) ?? sample.Visit);
            RevisitAdsListedFor(ad);
        }
    }

    /// <summary>Takes back a recent <see cref="RecordAd"/>, for what turned out to be no ad or part of another.</summary>
    public void WithdrawAd(string selector, string id)
    {
        lock (_gate)
        {
            _ads.Remove(CompanyOf(selector), (int)SiteKey.Of(id));
        }
    }

    /// <summary>Records an ad that a stranger was shown on <see cref="AdFacts.PageSite"/>. It needs a selector, and a topic or an advertiser.</summary>
    public void RecordRevisitAd(AdFacts ad)
    {
        var sample = SampleOf(ad, SiteKey.Of(ad.PageSite));
        if (ad.Selector is null || (sample.Topics.Count == 0 && ad.Advertiser is null))
        {
            return;
        }

        lock (_gate)
        {
            _revisitAds.Add(sample, page: null);
            _revisitAds.AddToEveryone(sample);
            if (_topics.NumberOf(ad.Topic) is var topic and not TopicIndex.None)
            {
                AdsOf(ad.Selector).Add(new RevisitAd(sample.PageTopic, topic, sample.Minute, sample.Site));
            }
        }
    }

    /// <summary>How much the selector's owner aims at the person, by the mixture model. Null until one of its ads was recorded.</summary>
    public SelectorTargeting? TargetingOf(string selector)
    {
        var options = Options;
        MixtureEvidence evidence;
        lock (_gate)
        {
            var company = CompanyOf(selector);
            var site = _ads.SampleFor(company, SiteKey.None).Length >= EnoughAdsForCompany ? SiteKey.None
                : _ads.Of(company).ToArray().CountBy(ad => ad.Site).DefaultIfEmpty().MaxBy(ads => ads.Value).Key;
            evidence = EvidenceFor(company, site, ObserversOf(selector, options.Scenario), exceptId: 0);
        }

        return evidence.Ads.Length == 0 ? null : Targeting.Of(_topics, new MixtureFit(_topics, evidence, options.MisreadRate), _nameOf);
    }

    /// <summary>
    /// How much a revisit of a page would teach, from 0 to 1, about the companies that lately chose the person's ads on its site.
    /// It falls with the root of the revisit ads known, as their sampling error does: a company's, and those on like pages.
    /// </summary>
    public double RevisitWorth(string site, string? pageTopic)
    {
        var family = FamilyOf(_topics.NumberOf(pageTopic));
        lock (_gate)
        {
            var companies = _ads.CompaniesOn(SiteKey.Of(site));
            return companies.Count == 0 ? 0 : companies.Sum(company => company.Ads * Worth(company.Key)) / companies.Sum(company => company.Ads);
        }

        int FamilyOf(short topic) => topic == TopicIndex.None ? -1 : _topics.ParentOf(topic);

        double Worth(uint company)
        {
            var ads = _revisitAds.Of(company);
            var onLikePages = 0;
            foreach (ref readonly var ad in ads)
            {
                onLikePages += FamilyOf(ad.PageTopic) == family ? 1 : 0;
            }

            return (0.5 / Math.Sqrt(1 + ads.Length)) + (0.5 / Math.Sqrt(1 + onLikePages));
        }
    }

    private (AdClass Class, VerdictFigures Figures) JudgeByMixture(AdFacts ad, DetectionOptions options)
    {
        MixtureEvidence evidence;
        SeenAd seen;
        ReadPage[]? pagesThen;
        lock (_gate)
        {
            var (sample, observers) = (SampleOfSeen(ad), ObserversOf(ad.Selector, options.Scenario));
            if (ad.Selector is null && !sample.IsFromVisitedSite)
            {
                return (AdClass.Undecided, new(sample.Topics.Count == 0 ? VerdictGround.NoTopic : VerdictGround.NoSelector));
            }

            seen = new SeenAd(sample, _visits.AdvertiserVisitOf(sample, observers));
            evidence = EvidenceFor(sample.Company, sample.Site, observers, sample.Id);
            var isPast = evidence.Pages.Length > 0 && evidence.Pages[^1].Visit > sample.Visit;
            pagesThen = isPast ? _visits.PagesUpTo(sample.Visit, observers, Reading.MaxPages) : null;
        }

        var fit = new MixtureFit(_topics, evidence, options.MisreadRate);
        var reading = pagesThen is null ? fit.Reading : new Reading(_topics, pagesThen, options.MisreadRate);
        var (adClass, figures) = new Explanation(_topics, fit, seen, reading).Judge();
        return (adClass, figures with { Scenario = options.Scenario });
    }

    /// <param name="exceptId">The ad being judged is no evidence for itself.</param>
    private MixtureEvidence EvidenceFor(uint company, uint site, Clickstream[] observers, int exceptId)
    {
        var pages = _visits.PagesUpTo(int.MaxValue, observers, Reading.MaxPages);

        // The reading before an older ad is out of view.
        var oldest = pages.Length == Reading.MaxPages ? pages[Reading.Memories[^1]].Visit : int.MinValue;
        var ads = _ads.SampleFor(company, site).Where(ad => ad.Visit >= oldest && (exceptId == 0 || ad.Id != exceptId)).OrderBy(ad => ad.Visit);
        return new MixtureEvidence(
            pages,
            [.. ads.Select(ad => new SeenAd(ad, _visits.AdvertiserVisitOf(ad, observers)))],
            _revisitAds.SampleFor(company, site),
            Array.FindAll(_revisitAds.SampleFor(AdLog.Everyone, site), ad => ad.Company != company));
    }

    private AdSample SampleOf(AdFacts ad, uint site) =>
        new(TopicMix.Of(ad, _topics), _topics.NumberOf(ad.PageTopic), site, SiteKey.Of(ad.Advertiser), CompanyOf(ad.Selector))
        {
            Minute = VisitLog.MinuteOf(ad.Time),
        };

    private AdSample SampleOfSeen(AdFacts ad) => SampleOf(ad, ReporterOf(ad)) with
    {
        Id = ad.Id is null ? 0 : (int)SiteKey.Of(ad.Id),
        Visit = _visits.NewestVisitAt(ad),
        IsFromVisitedSite = _visits.VisitedAdvertiserBefore(ad),
    };

    private uint ReporterOf(AdFacts ad) => ad.ReportedBy is null ? _visits.SiteOf(ad) : SiteKey.Of(ad.ReportedBy);

    // No site's name has a space, so an owner's key is not that of a selector with the same name.
    private uint CompanyOf(string? selector) => SiteKey.Of(selector is null ? " " : OwnerOf(selector) is { } owner ? $" {owner}" : selector);

    private Clickstream[] ObserversOf(string? selector, Scenario scenario)
    {
        IEnumerable<string> names = selector is null ? [] : OwnerOf(selector) is { } owner ? _namesByOwner.GetValueOrDefault(owner, []) : [selector];
        return scenario == Scenario.Paranoid ? [_visits.Everything] : [.. names.Select(name => _visits.SeenBy(name, scenario)).OfType<Clickstream>()];
    }

    private void NoteOwnerOf(string tracker)
    {
        if (OwnerOf(tracker) is { } owner && !(_namesByOwner.TryGetValue(owner, out var names) && names.Contains(tracker)))
        {
            _namesByOwner[owner] = [.. names ?? [], tracker];
        }
    }

    /// <summary>Lists the ad's selector, unless a loud site names it: made-up names would push the real ones out.</summary>
    private RevisitAds RevisitAdsListedFor(AdFacts ad) =>
        _selectors.TryGet(ad.Selector!, out var known) ? known : _ads.IsLoud(ReporterOf(ad)) ? new RevisitAds(ad.Selector!) : AdsOf(ad.Selector!);
}
