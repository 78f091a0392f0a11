using MyAdChoices.Engine.Work;
using MyAdChoices.Storage;
using Serilog;

namespace MyAdChoices.Engine.History;

/// <summary>
/// The one writer of the stored history and the ledger. Every change and every verdict takes its turn on one thread, so a verdict
/// sees all that was recorded before it, and erasing cannot race with recording.
/// </summary>
internal sealed class Recorder : IDisposable
{
    /// <summary>An import that has sent nothing for this long has been cut off.</summary>
    private static readonly TimeSpan ImportGap = TimeSpan.FromSeconds(30);

    private readonly HistoryStore _history;
    private readonly LedgerFeed _ledger;
    private readonly DailyTotals _totals;
    private readonly Erasure _erasure;
    private readonly WorkQueue _queue;
    private readonly ITimer _importEnd;

    // Only the recording thread uses these.
    private long? _newestVisitId;
    private bool _ledgerLacksImport;
    private bool _isLoaded;
    private bool _wasRestored;

    public Recorder(HistoryStore history, LedgerFeed ledger, DailyTotals totals, Erasure erasure, TimeProvider time, ILogger log)
    {
        (_history, _ledger, _totals, _erasure) = (history, ledger, totals, erasure);
        _queue = new WorkQueue("Recording", 20_000, log);
        _importEnd = time.CreateTimer(_ => _queue.Post(EndImport), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    public Task LoadAsync() => _queue.RunAsync(() =>
    {
        _wasRestored = _ledger.TryRestore(_history);
        if (!_wasRestored)
        {
            _ledger.Replay(_history);
        }

        _isLoaded = true;
    });

    /// <summary>The newest visit of those counted before this call.</summary>
    public Task<long?> NewestVisitIdAsync() => _queue.RunAsync(() => _newestVisitId);

    public void Count(VisitEntry visit)
    {
        visit.Count(_erasure.Mark);
        _queue.TryPost(() =>
        {
            visit.Id = _newestVisitId = _history.NextVisitId();
            Save(visit);
        });
    }

    public void SetTopic(VisitEntry visit, string? topic)
    {
        if (topic is not null && visit.TrySetTopic(topic))
        {
            Update(visit);
        }
    }

    public void AddTracker(VisitEntry visit, string tracker)
    {
        if (visit.TryAddTracker(tracker))
        {
            Update(visit);
        }
    }

    /// <summary>Makes an ad's record in its turn, and stores it unless it is null or names a site forgotten since <paramref name="mark"/>.</summary>
    public Task RecordAdAsync(int mark, Func<AdRecord?> judge) => _queue.RunAsync(() =>
    {
        if (judge() is { } ad && !_erasure.HasErased(mark, ad.Site, ad.Advertiser, ad.Selector))
        {
            _ledger.Add(ad);
            _history.SaveAd(ad);
        }
    });

    /// <summary>For changes that do not concern the ledger. Does nothing if the ad is no longer stored.</summary>
    public void ReviseAd(string id, Func<AdRecord, AdRecord> revise) => _queue.TryPost(() =>
    {
        if (_history.FindAd(id) is { } ad)
        {
            _history.SaveAd(revise(ad));
        }
    });

    public void RemoveAd(string id) => _queue.Post(() =>
    {
        _ledger.Remove(_history.FindAd(id));
        _history.RemoveAd(id);
    });

    public void SaveRevisitAd(int mark, RevisitAdRecord ad) => _queue.TryPost(() =>
    {
        if (!_erasure.HasErased(mark, ad.Site, ad.Selector, ad.Advertiser))
        {
            _ledger.Add(ad);
            _history.SaveRevisitAd(ad);
        }
    });

    public void SaveReading(int mark, string key, string content) => _queue.TryPost(() =>
    {
        if (mark == _erasure.Mark)
        {
            _history.SaveReading(key, content);
        }
    });

    public Task CorrectAsync(string site, string? topic) => _queue.RunAsync(() =>
    {
        _history.SaveCorrection(site, topic);
        Replay();
        _history.FlushOrThrow();
    });

    /// <summary>Old visits go between newer ones, which takes a replay. While <paramref name="moreFollow"/>, that is put off.</summary>
    public Task<int> ImportAsync(IReadOnlyList<VisitRecord> visits, bool moreFollow) => _queue.RunAsync(() =>
    {
        var added = _history.ImportVisits(visits);
        _ledgerLacksImport |= added > 0;
        _importEnd.Change(moreFollow ? ImportGap : Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        if (!moreFollow)
        {
            EndImport();
        }

        return added;
    });

    public Task ExpireAsync(TimeSpan keep) => _queue.RunAsync(() =>
    {
        if (_history.Expire(keep) > 0 && (_ledgerLacksImport || !_ledger.TryDropOldest(_history)))
        {
            Replay();
        }

        CountMissingDays();
    });

    /// <summary>Erases one site, or with null all, from whatever has registered and then from the store.</summary>
    public Task<int> ForgetAsync(string? site) => _queue.RunAsync(() =>
    {
        int erased;
        try
        {
            _erasure.Erase(site);
        }
        finally
        {
            erased = ForgetInStore(site);
        }

        return erased;
    });

    public void Dispose()
    {
        _importEnd.Dispose();
        _queue.TryPost(() =>
        {
            if (_isLoaded && !_ledgerLacksImport && _history.Problem is null && !(_wasRestored && _history.HasSummary))
            {
                _ledger.SaveTo(_history);
            }
        });
        _queue.Dispose();
    }

    private int ForgetInStore(string? site)
    {
        var needsReplay = true;
        try
        {
            var erased = site is null ? _history.ForgetAll(keepCorrections: true) : _history.Forget(site);
            needsReplay = site is null || _ledgerLacksImport || !_ledger.TryForget(site, _history);
            return erased;
        }
        finally
        {
            if (needsReplay)
            {
                Replay();
            }

            CountMissingDays();
        }
    }

    // Kept out of AddTracker, which runs for every request: a lambda there would be allocated even for a known tracker.
    private void Update(VisitEntry visit)
    {
        if (visit.IsCounted)
        {
            _queue.TryPost(() => Save(visit));
        }
    }

    private void Save(VisitEntry visit)
    {
        if (visit.Id is { } id && !_erasure.HasErased(visit.Mark, visit.Site))
        {
            var trackers = Array.FindAll(visit.Trackers(), tracker => !_erasure.HasErased(visit.Mark, tracker));
            var record = new VisitRecord(id, visit.Time, visit.Site, visit.Topic, trackers);
            _ledger.Add(record);
            _history.SaveVisit(record);
        }
    }

    private void EndImport()
    {
        if (_ledgerLacksImport)
        {
            Replay();
            CountMissingDays();
        }
    }

    // A day at a turn, so that no verdict waits for them all.
    private void CountMissingDays()
    {
        var days = _totals.MissingDays().GetEnumerator();
        _queue.TryPost(CountNext);

        void CountNext()
        {
            if (days.MoveNext())
            {
                days.Current();
                _queue.TryPost(CountNext);
            }
        }
    }

    private void Replay()
    {
        _ledgerLacksImport = false;
        _ledger.Replay(_history);
    }
}
