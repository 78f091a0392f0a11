using MyAdChoices.Categorization;
using MyAdChoices.Detection;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.History;

/// <summary>
/// Tells the ledger of records, the same way when they are new and when they are replayed. Records keep the topics that were read,
/// so the person's corrections are applied here. Runs on the recording thread.
/// </summary>
internal sealed class LedgerFeed(Ledger ledger, TopicCorrections corrections)
{
    /// <summary>A visit comes again whenever it gains a topic or a tracker.</summary>
    public void Add(VisitRecord visit)
    {
        ledger.RecordVisit(visit.Id, visit.Site, visit.Topic, visit.Imported);
        foreach (var tracker in visit.Trackers)
        {
            ledger.RecordTracker(visit.Id, tracker);
        }
    }

    /// <summary>An ad comes again, under the same id, whenever more of it has been read.</summary>
    public void Add(AdRecord ad)
    {
        if (ad.Selector is not null)
        {
            ledger.RecordSelector(ad.Selector);
        }
    }

    public void Add(RevisitAdRecord ad) => ledger.RecordRevisitAd(ad.Selector, ad.PageTopic, CorrectionOf(ad.Advertiser) ?? ad.Topic);

    /// <summary>Readers see the old ledger until the new one is whole.</summary>
    public void Replay(HistoryStore history)
    {
        corrections.Replace(history.Corrections());
        ledger.Rebuild(fresh => new LedgerFeed(fresh, corrections).AddAll(history));
    }

    private void AddAll(HistoryStore history)
    {
        foreach (var visit in history.Visits())
        {
            Add(visit);
        }

        foreach (var ad in history.RevisitAds())
        {
            Add(ad);
        }

        foreach (var ad in history.Ads())
        {
            Add(ad);
        }
    }

    private string? CorrectionOf(string? advertiser) => advertiser is null || corrections.All.Count == 0 ? null : corrections.Find(advertiser);
}
