namespace MyAdChoices.Detection;

/// <summary>How an ad's advertiser stands to the person's visits before the ad.</summary>
internal enum AdvertiserVisit : byte
{
    Never,
    LongAgo,

    /// <summary>In the last 30 days.</summary>
    Recent,

    /// <summary>In the last 30 days, and the company was there to see it.</summary>
    RecentAndSeen,
}

/// <param name="Visit">The visit's number.</param>
internal readonly record struct ReadPage(int Visit, short Topic, bool Imported);

internal sealed partial class VisitLog
{
    private const int RecentMinutes = 30 * 24 * 60;

    // Where times are unknown: 30 days of average browsing.
    private const int RecentVisits = 30 * 87;
    private const int MaxVisitsSearchedOnSite = 20;

    /// <summary>The topics of the last pages that have one, newest first.</summary>
    public short[] RecentTopics(Clickstream stream, int maxPages)
    {
        var recent = new short[Math.Min(maxPages, stream.PagesWithTopic)];
        for (int found = 0, index = stream.Positions.Count - 1; found < recent.Length; index--)
        {
            if (_visits[stream.Positions[index]].Topic is var topic and not TopicIndex.None)
            {
                recent[found++] = topic;
            }
        }

        return recent;
    }

    /// <summary>
    /// The last pages with a topic up to a visit, oldest first, that any of the observers saw. Imported ones are among them,
    /// since anyone may have seen those.
    /// </summary>
    public ReadPage[] PagesUpTo(int visitNumber, Clickstream[] observers, int maxPages)
    {
        List<int>[] streams = [.. observers.Append(_imported).Select(stream => stream.Positions).Where(positions => positions.Count > 0)];
        var next = Array.ConvertAll(streams, stream => stream.BinarySearch(visitNumber - _forgotten) is var at && at >= 0 ? at : ~at - 1);
        var pages = new ReadPage[Math.Min(maxPages, next.Sum(index => index + 1))];
        var (free, taken) = (pages.Length, int.MaxValue);
        while (free > 0)
        {
            var newest = -1;
            for (var stream = 0; stream < streams.Length; stream++)
            {
                next[stream] -= next[stream] >= 0 && streams[stream][next[stream]] == taken ? 1 : 0;
                newest = next[stream] >= 0 ? Math.Max(newest, streams[stream][next[stream]]) : newest;
            }

            if ((taken = newest) < 0)
            {
                break;
            }

            if (_visits[taken] is { Topic: not TopicIndex.None } visit)
            {
                pages[--free] = new ReadPage(taken + _forgotten, visit.Topic, visit.Imported);
            }
        }

        return free == 0 ? pages : pages[free..];
    }

    /// <summary>The number of the newest visit when the ad was sighted.</summary>
    public int NewestVisitAt(AdFacts ad) => _forgotten + (_visits.PositionOf(ad.NewestVisitId) ?? _visits.PositionOf(ad.VisitId) ?? _visits.Count - 1);

    /// <summary>The number of the visit that carries the ad, if it is known.</summary>
    public int? CarrierOf(AdFacts ad) => _forgotten + _visits.PositionOf(ad.VisitId);

    public uint SiteOf(AdFacts ad) => _visits.PositionOf(ad.VisitId) is { } carrier ? _visits[carrier].Site : SiteKey.Of(ad.PageSite);

    /// <summary>Whether the person had been on the advertiser's site before the ad, other than for the page that carries it.</summary>
    public bool VisitedAdvertiserBefore(AdFacts ad)
    {
        var advertiser = SiteKey.Of(ad.Advertiser);
        if (_visits.FirstOn(advertiser) is not { } first)
        {
            return false;
        }

        if (SiteOf(ad) != advertiser)
        {
            return first + _forgotten <= NewestVisitAt(ad);
        }

        // Only sites are kept, so a reload looks like the page before it. The whole unbroken stay counts as the carrying page.
        var beforeStay = _visits.PositionOf(ad.VisitId) ?? _visits.Count - 1;
        while (beforeStay >= first && _visits[beforeStay].Site == advertiser)
        {
            beforeStay--;
        }

        return first <= beforeStay;
    }

    public AdvertiserVisit AdvertiserVisitOf(in AdSample ad, Clickstream[] observers)
    {
        var found = ad.IsFromVisitedSite ? AdvertiserVisit.LongAgo : AdvertiserVisit.Never;
        var position = ad.IsFromVisitedSite ? _visits.LastOn(ad.Advertiser, ad.Visit - _forgotten) : -1;
        for (var searched = 0; searched < MaxVisitsSearchedOnSite && position >= 0 && IsRecent(position, ad); searched++)
        {
            foreach (var observer in observers)
            {
                if (observer.Positions.BinarySearch(position) >= 0)
                {
                    return AdvertiserVisit.RecentAndSeen;
                }
            }

            (found, position) = (AdvertiserVisit.Recent, _visits[position].PreviousOnSite);
        }

        return found;
    }

    private bool IsRecent(int position, in AdSample ad)
    {
        var newest = Math.Min(ad.Visit - _forgotten, _visits.Count - 1);
        var (then, now) = (_visits[position].Minute, ad.Minute != 0 ? ad.Minute : _visits[newest].Minute);
        return then != 0 && now != 0 ? now - then <= RecentMinutes : newest - position <= RecentVisits;
    }
}
