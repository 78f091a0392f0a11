namespace MyAdChoices.Detection;

/// <summary>Where a history begins once its oldest records have gone. Null stands for a kind of which none is left.</summary>
/// <param name="Visits">How many visits are left.</param>
/// <param name="Selectors">Those of the person's ads that are left.</param>
public sealed record KeptHistory(int Visits, long? FirstVisitId, DateTimeOffset? FirstAd, DateTimeOffset? FirstRevisitAd, IReadOnlySet<string> Selectors);

public sealed partial class Ledger
{
    /// <summary>
    /// Drops what is older than the kept history, in far less time than a <see cref="Rebuild"/>. Ads go by the minute of their
    /// <see cref="AdFacts.Time"/>. False, with nothing changed, if the kept visits are not the newest of those recorded here.
    /// </summary>
    public bool TryKeepOnly(KeptHistory kept)
    {
        var (firstAd, firstRevisitAd) = (MinuteOrNever(kept.FirstAd), MinuteOrNever(kept.FirstRevisitAd));
        lock (_gate)
        {
            if (!_visits.TryKeepNewest(kept.Visits, kept.FirstVisitId))
            {
                return false;
            }

            _ads.Revise(ad => ad.Minute < firstAd ? null : ad);
            _revisitAds.Revise(ad => ad.Minute < firstRevisitAd ? null : ad);
            _selectors.Values().ForEach(ads => ads.Drop(ad => ad.Minute < firstRevisitAd));
            _selectors.RemoveWhere((selector, ads) => ads.Count == 0 && !kept.Selectors.Contains(selector));
            DropDerived();
            return true;
        }

        static int MinuteOrNever(DateTimeOffset? time) => time is null ? int.MaxValue : VisitLog.MinuteOf(time);
    }

    /// <summary>
    /// Drops a site as a page, a tracker and an advertiser. False, with nothing changed, if it may have chosen ads: those are kept
    /// under its owner, so only a <see cref="Rebuild"/> can tell them from the owner's others.
    /// </summary>
    public bool TryForget(string site)
    {
        var (key, company) = (SiteKey.Of(site), CompanyOf(site));
        lock (_gate)
        {
            if (!_ads.Of(company).IsEmpty || !_revisitAds.Of(company).IsEmpty || _revisitAds.Of(AdLog.Everyone).ToArray().Any(ad => ad.Company == company)
                || _selectors.Values().Exists(ads => SiteKey.Of(ads.Selector) == key))
            {
                return false;
            }

            var newNumberOf = _visits.Forget(site);
            _ads.Revise(ad => ad.Site == key || ad.Advertiser == key ? null : ad with { Visit = newNumberOf(ad.Visit) });
            _revisitAds.Revise(ad => ad.Site == key || (ad.Advertiser == key && ad.Topics.Count == 0) ? null
                : ad.Advertiser == key ? ad with { Advertiser = SiteKey.None }
                : ad);
            _selectors.Values().ForEach(ads => ads.Drop(ad => ad.Site == key));
            DropDerived();
            return true;
        }
    }

    private void DropDerived()
    {
        _namesByOwner = [];
        _visits.Trackers().ForEach(tracker => NoteOwnerOf(tracker.Observer));
        _detectors.Clear();
    }
}
