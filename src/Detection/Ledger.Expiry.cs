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

            _ads.DropBefore(firstAd);
            _revisitAds.DropBefore(firstRevisitAd);
            _selectors.Values().ForEach(ads => ads.DropBefore(firstRevisitAd));
            _selectors.RemoveWhere((selector, ads) => ads.Count == 0 && !kept.Selectors.Contains(selector));
            _namesByOwner = [];
            _visits.Trackers().ForEach(tracker => NoteOwnerOf(tracker.Observer));
            _detectors.Clear();
            return true;
        }

        static int MinuteOrNever(DateTimeOffset? time) => time is null ? int.MaxValue : VisitLog.MinuteOf(time);
    }
}
