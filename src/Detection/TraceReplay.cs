namespace MyAdChoices.Detection;

/// <summary>Plays events into a ledger in time order, for <c>inspect trace</c> and simulations. Not thread-safe.</summary>
public sealed class TraceReplay(Ledger ledger)
{
    private long _lastVisitId;
    private string? _lastTopic;

    public void Visit(string site, string? topic, IEnumerable<string> trackers)
    {
        ledger.RecordVisit(++_lastVisitId, site, _lastTopic = topic);
        foreach (var tracker in trackers)
        {
            ledger.RecordTracker(_lastVisitId, tracker);
        }
    }

    /// <summary>An ad with no topic says nothing about q, and is left out.</summary>
    public void UntrackedAd(string selector, string? pageTopic, string? topic)
    {
        if (topic is not null)
        {
            ledger.RecordRevisitAd(selector, pageTopic, topic);
        }
    }

    /// <summary>
    /// An ad event names no page, so the last visit carries it if their topics agree; if not, the page is one that the trace left out.
    /// Only the scenario in force is judged.
    /// </summary>
    public (AdClass Class, double? Error, string Reason) Ad(string? selector, string? advertiser, string? topic, string? pageTopic)
    {
        long? carrier = _lastVisitId > 0 && pageTopic == _lastTopic ? _lastVisitId : null;
        if (carrier is { } visitId && selector is not null)
        {
            ledger.RecordTracker(visitId, selector);
        }

        var verdict = ledger.Judge(new AdFacts(selector, advertiser, topic, pageTopic, null, carrier), ledger.Options);
        return (verdict.Class, verdict.Error, verdict.Reason);
    }
}
