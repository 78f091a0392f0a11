using MyAdChoices.Categorization;
using MyAdChoices.Detection;
using MyAdChoices.Engine.Work;
using MyAdChoices.Storage;
using Serilog;

namespace MyAdChoices.Engine.Visits;

/// <summary>Keeps the stored history and the ledger in step. Every change goes through one queue, so erasing cannot race with recording.</summary>
internal sealed class Recorder(HistoryStore history, Ledger ledger, TopicCorrections corrections, ILogger log) : IDisposable
{
    private readonly WorkQueue _queue = new("Recording", 20_000, log);
    private volatile int _erasures;
    private long? _newestVisitId;

    /// <summary>Work that began under a lower number may hold an erased site, and is not stored.</summary>
    public int Erasures => _erasures;

    public Task CaughtUpAsync() => _queue.CaughtUpAsync();

    /// <summary>The newest visit of those counted before this call.</summary>
    public Task<long?> NewestVisitIdAsync() => _queue.RunAsync(() => _newestVisitId);

    public void Count(Visit visit)
    {
        if (!visit.Decide(VisitStanding.Counted))
        {
            return;
        }

        visit.Erasures = _erasures;
        Post(visit.Erasures, () =>
        {
            visit.Id = _newestVisitId = history.NextVisitId();
            ledger.RecordVisit(visit.Id.Value, visit.Site, visit.Topic);
            Array.ForEach(visit.Trackers(), tracker => ledger.RecordTracker(visit.Id.Value, tracker));
            Save(visit);
        });
    }

    public void SetTopic(Visit visit, string? topic)
    {
        if (topic is not null && visit.Topic is null)
        {
            visit.Topic = topic;
            Update(visit, id => ledger.RecordVisit(id, visit.Site, topic));
        }

        visit.MarkRead();
    }

    public void AddTracker(Visit visit, string tracker)
    {
        if (visit.AddTracker(tracker))
        {
            RecordTracker(visit, tracker);
        }
    }

    public void SaveAd(AdRecord ad, int erasures) => Post(erasures, () => history.SaveAd(ad));

    public void RemoveAd(string id) => _queue.TryPost(() => history.RemoveAd(id));

    public void SaveRevisitAd(RevisitAdRecord ad, int erasures) => Post(erasures, () =>
    {
        ledger.RecordRevisitAd(ad.Selector, ad.PageTopic, ad.Topic);
        history.SaveRevisitAd(ad);
    });

    /// <summary>Changes the stored history, then rebuilds the ledger from it if <paramref name="change"/> counted anything.</summary>
    public Task<int> ChangeAsync(Func<int> change) => _queue.RunAsync(() =>
    {
        var changed = change();
        if (changed > 0)
        {
            Replay();
        }

        return changed;
    });

    public Task<int> ForgetAsync(string? site) => _queue.RunAsync(() =>
    {
        _erasures++;
        try
        {
            return history.Forget(site);
        }
        finally
        {
            Replay();
        }
    });

    public Task LoadAsync() => _queue.RunAsync(() =>
    {
        Replay();
        return true;
    });

    public void Dispose() => _queue.Dispose();

    // Apart from AddTracker, so that a known tracker costs the forwarding path no closure.
    private void RecordTracker(Visit visit, string tracker) => Update(visit, id => ledger.RecordTracker(id, tracker));

    private void Update(Visit visit, Action<long> updateLedger)
    {
        if (visit.Standing == VisitStanding.Counted)
        {
            _queue.TryPost(() =>
            {
                if (visit.Id is { } id && visit.Erasures == _erasures)
                {
                    updateLedger(id);
                    Save(visit);
                }
            });
        }
    }

    private void Post(int erasures, Action work) => _queue.TryPost(() =>
    {
        if (erasures == _erasures)
        {
            work();
        }
    });

    private void Save(Visit visit) => history.SaveVisit(new VisitRecord(visit.Id!.Value, visit.Time, visit.Site, visit.Topic, visit.Trackers()));

    private void Replay()
    {
        corrections.Replace(history.Corrections());
        ledger.Clear();
        foreach (var visit in history.Visits())
        {
            ledger.RecordVisit(visit.Id, visit.Site, visit.Topic, visit.Imported);
            foreach (var tracker in visit.Trackers)
            {
                ledger.RecordTracker(visit.Id, tracker);
            }
        }

        foreach (var ad in history.RevisitAds())
        {
            ledger.RecordRevisitAd(ad.Selector, ad.PageTopic, ad.Topic);
        }

        foreach (var selector in history.Ads().Select(ad => ad.Selector).OfType<string>().Distinct())
        {
            ledger.RecordSelector(selector);
        }
    }
}
