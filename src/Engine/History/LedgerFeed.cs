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
    // An ad's details come from disk. The older ads of a replay make do with their likeliest topic.
    private const int AdsReplayedInDetail = 3000;

    /// <summary>A stored ad as the ledger takes it, under the corrections now in force.</summary>
    public static AdFacts FactsOf(AdRecord ad, TopicCorrections corrections) => Corrected(OutlineOf(ad) with
    {
        NewestVisitId = ad.NewestVisitId,
        Topics = AdCategorizer.Combine([.. ad.Evidence.Where(source => source.Source != EvidenceSource.Correction)]).Topics,
    }, corrections);

    /// <summary>A visit comes again whenever it gains a topic or a tracker.</summary>
    public void Add(VisitRecord visit)
    {
        ledger.RecordVisit(visit.Id, visit.Site, visit.Topic, visit.Imported, visit.Time);
        ledger.RecordTrackers(visit.Id, visit.Trackers);
    }

    /// <summary>An ad comes again, under the same id, whenever more of it has been read.</summary>
    public void Add(AdRecord ad) => Add(FactsOf(ad, corrections));

    public void Add(RevisitAdRecord ad) => ledger.RecordRevisitAd(
        Corrected(new AdFacts(ad.Selector, ad.Advertiser, ad.Topic, ad.PageTopic, ad.Site, null) { Topics = ad.Topics, Time = ad.Time }, corrections));

    public void Remove(AdRecord? ad)
    {
        if (ad?.Selector is { } selector)
        {
            ledger.WithdrawAd(selector, ad.Id);
        }
    }

    /// <summary>Readers see the old ledger until the new one is whole.</summary>
    public void Replay(HistoryStore history)
    {
        corrections.Replace(history.Corrections());
        ledger.Rebuild(fresh => new LedgerFeed(fresh, corrections).AddAll(history));
    }

    /// <summary>After the store has dropped its oldest records. False if it takes a replay.</summary>
    public bool TryDropOldest(HistoryStore history)
    {
        var (visits, ads) = (history.Visits(), AdOutline.Of(history.Ads()));
        return ledger.TryKeepOnly(new KeptHistory(
            visits.Count,
            visits is [var visit, ..] ? visit.Id : null,
            ads is [var ad, ..] ? ad.Time : null,
            history.RevisitAds() is [var revisitAd, ..] ? revisitAd.Time : null,
            ads.Select(kept => kept.Selector).OfType<string>().ToHashSet()));
    }

    /// <summary>After the store has forgotten the site. False if it takes a replay, as when a correction went with it.</summary>
    public bool TryForget(string site, HistoryStore history) =>
        history.Corrections().Count == corrections.All.Count && ledger.TryForget(site) && TryDropOldest(history);

    /// <summary>Takes the ledger as it was at the last stop. False if there is none for these very records.</summary>
    public bool TryRestore(HistoryStore history)
    {
        corrections.Replace(history.Corrections());
        return history.TakeSummary() is { } snapshot && ledger.TryLoad(new MemoryStream(snapshot));
    }

    /// <summary>Does nothing if visits were stored past the recorder, as a program that uses the store directly may do.</summary>
    public void SaveTo(HistoryStore history)
    {
        if (history.Visits() is not [.., var newest] || !ledger.HasVisit(newest.Id))
        {
            return;
        }

        using var snapshot = new MemoryStream();
        ledger.Save(snapshot);
        history.SaveSummary(snapshot.ToArray());
    }

    private static AdFacts OutlineOf(AdRecord ad) =>
        new(ad.Selector, ad.Advertiser, ad.Topic, ad.PageTopic, ad.Site, ad.VisitId) { Id = ad.Id, Time = ad.Time };

    private static AdFacts Corrected(AdFacts ad, TopicCorrections corrections) =>
        ad.Advertiser is not null && corrections.All.Count > 0 && corrections.Find(ad.Advertiser) is { } topic
            ? ad with { Topic = topic, Topics = null }
            : ad;

    private void Add(AdFacts ad)
    {
        // An ad that has no place among the visits, as in a record of format 1, cannot be held against the reading before it.
        if ((ad.VisitId ?? ad.NewestVisitId) is not null)
        {
            ledger.RecordAd(ad);
        }
        else if (ad.Selector is not null)
        {
            ledger.RecordSelector(ad.Selector);
        }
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

        var ads = history.Ads();
        foreach (var (index, ad) in ads.Index())
        {
            Add(index < ads.Count - AdsReplayedInDetail ? Corrected(OutlineOf(ad), corrections) : FactsOf(ad, corrections));
        }
    }
}
