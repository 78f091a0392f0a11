namespace MyAdChoices.Detection;

/// <summary>Plays events into a ledger in time order, for <c>inspect trace</c> and simulations. Not thread-safe.</summary>
public sealed class TraceReplay(Ledger ledger)
{
    private long _lastVisitId;
    private string? _lastSite;
    private string? _lastTopic;

    public void Visit(string site, string? topic, IEnumerable<string> trackers) => Visit(site, topic, trackers, time: null);

    public void Visit(string site, string? topic, IEnumerable<string> trackers, DateTimeOffset? time, bool imported = false)
    {
        ledger.RecordVisit(++_lastVisitId, _lastSite = site, _lastTopic = topic, imported, time);
        foreach (var tracker in trackers)
        {
            ledger.RecordTracker(_lastVisitId, tracker);
        }
    }

    /// <summary>An ad with no topic says nothing about q, and is left out.</summary>
    public void UntrackedAd(string selector, string? pageTopic, string? topic) => UntrackedAd(new AdFacts(selector, null, topic, pageTopic, null, null));

    /// <summary>An ad that names no site is taken to be from a revisit of the last visit, if their topics agree.</summary>
    public void UntrackedAd(AdFacts ad) => ledger.RecordRevisitAd(ad with { PageSite = ad.PageSite ?? (ad.PageTopic == _lastTopic ? _lastSite : null) });

    public (AdClass Class, double? Error, string Reason) Ad(string? selector, string? advertiser, string? topic, string? pageTopic)
    {
        var verdict = Ad(new AdFacts(selector, advertiser, topic, pageTopic, null, null));
        return (verdict.Class, verdict.Error, verdict.Reason);
    }

    /// <summary>Judges the ad, in the scenario in force only, and then learns from it.</summary>
    public Verdict Ad(AdFacts ad)
    {
        var placed = Place(ad);
        var verdict = ledger.Judge(placed, ledger.Options);
        ledger.RecordAd(placed);
        return verdict;
    }

    /// <summary>Learns from an ad whose verdict is not wanted, which is far quicker.</summary>
    public void UnjudgedAd(AdFacts ad) => ledger.RecordAd(Place(ad));

    /// <summary>Starts a new person.</summary>
    public void Reset()
    {
        ledger.Clear();
        (_lastVisitId, _lastSite, _lastTopic) = (0, null, null);
    }

    /// <summary>The last visit carries the ad if nothing that the ad says of its page disagrees. If not, the trace left the page out.</summary>
    private AdFacts Place(AdFacts ad)
    {
        long? carrier = _lastVisitId > 0 && ad.PageTopic == _lastTopic && (ad.PageSite ?? _lastSite) == _lastSite ? _lastVisitId : null;
        if (carrier is { } visitId && ad.Selector is not null)
        {
            ledger.RecordTracker(visitId, ad.Selector);
        }

        return ad with { VisitId = carrier, ReportedBy = ad.PageSite ?? _lastSite };
    }
}
