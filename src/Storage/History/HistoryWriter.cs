using Serilog;

namespace MyAdChoices.Storage.History;

/// <summary>
/// The one thread that loads the history and then keeps the file in step with memory, and the locks around both.
/// The file's lock is always taken before memory's, and memory's is held while the disk works only to change older records.
/// </summary>
internal sealed class HistoryWriter : IDisposable
{
    /// <summary>With this many changes waiting for the loading to end, the next waits too.</summary>
    public const int MaxQueued = 20_000;

    private const int BatchesPerCheckpoint = 30;

    private static readonly TimeSpan BatchInterval = TimeSpan.FromSeconds(1);

    private readonly HistoryMemory _memory;
    private readonly HistoryKeeper _keeper;
    private readonly Lock _fileGate = new();
    private readonly Lock _memoryGate = new();
    private readonly TaskCompletionSource _loaded = new();
    private readonly TaskCompletionSource _stopping = new();
    private readonly Thread _thread;
    private volatile TaskCompletionSource _used = new();
    private List<Action<HistoryMemory>>? _postedWhileLoading = [];
    private long _lastVisitId;
    private bool _closed;

    public HistoryWriter(HistoryFile file, int capacity, TimeProvider time, ILogger log, Func<bool> isFolderGone)
    {
        _memory = new HistoryMemory(capacity, ReadDetails, ReadBlock);
        _keeper = new HistoryKeeper(file, _memory, time, log, isFolderGone);
        _thread = new Thread(Run) { IsBackground = true, Name = "History writer" };
        _thread.Start();
    }

    /// <summary>To read. It waits for the loading, and after that for nothing.</summary>
    public HistoryMemory Memory
    {
        get
        {
            _loaded.Task.Wait();
            return _memory;
        }
    }

    public HistoryKeeper Keeper
    {
        get
        {
            _loaded.Task.Wait();
            return _keeper;
        }
    }

    public bool HasSummary => Locked(memory => memory.HasSummary);

    public long NextVisitId() => Locked(memory => _lastVisitId = Math.Max(_lastVisitId, memory.LastVisitId) + 1);

    /// <summary>A change that may reach older records, and so waits for the file.</summary>
    public T Change<T>(Func<HistoryMemory, T> change)
    {
        _loaded.Task.Wait();
        lock (_fileGate)
        {
            _used.TrySetResult();
            return Locked(change);
        }
    }

    /// <summary>A change that does not wait for the loading: it is applied as soon as that ends.</summary>
    /// <param name="needsFile">Whether it may reach a block that only the file has. Without it, it never does.</param>
    public void Post(Action<HistoryMemory> change, Func<HistoryMemory, bool>? needsFile = null)
    {
        lock (_memoryGate)
        {
            if (_postedWhileLoading is { Count: < MaxQueued })
            {
                _postedWhileLoading.Add(change);
                return;
            }
        }

        if (!Locked(memory => needsFile?.Invoke(memory) != true && TryApply(change)))
        {
            Change(_ => TryApply(change));
        }

        _used.TrySetResult();
    }

    /// <summary>See <see cref="HistoryStore.TotalsOfDay"/>. Both locks are held throughout, so no visit changes while they are counted.</summary>
    public byte[] TotalsOfDay(long day, Func<byte[]> count) => Change(memory =>
    {
        if (_closed || memory.Totals.Find(day, _keeper.ReadTotals) is not { } totals)
        {
            memory.Totals.Put(day, totals = count());
        }

        return totals;
    });

    public bool HasTotalsOfDay(long day) => Locked(memory => memory.Totals.Has(day));

    public void Flush() => WithFile(() => Save(checkpoint: true));

    public void DeleteSetAsideBefore(DateTimeOffset limit) => WithFile(() => _keeper.DeleteSetAsideBefore(limit));

    /// <param name="reviseDetails">Null when no ad is left.</param>
    public void Erase(Action<HistoryMemory> forget, Func<long, PackedDetails, PackedDetails>? reviseDetails)
    {
        _loaded.Task.Wait();
        lock (_fileGate)
        {
            ObjectDisposedException.ThrowIf(_closed, this);
            _used.TrySetResult();
            _keeper.Erase(
                () => Locked(memory =>
                {
                    memory.ForgetDerived();
                    forget(memory);
                }),
                file => TakeEverything(file, reviseDetails),
                keepsNothing: reviseDetails is null);
            LetSavedGo();
        }
    }

    /// <summary>Saves everything, and then <paramref name="summary"/>, unless a record changed meanwhile.</summary>
    public void SaveSummary(byte[] summary) => WithFile(() =>
    {
        Save(checkpoint: false);
        Post(memory => memory.SetSummary(summary));
    });

    public byte[]? TakeSummary() => Locked(memory => memory.TakeSummary());

    public void Dispose()
    {
        _stopping.TrySetResult();
        _thread.Join();
        WithFile(() =>
        {
            Save(checkpoint: true);
            _keeper.CloseForGood();
            _closed = true;
        });
    }

    // After any use it saves once a second for a while. Then it closes the file, which frees LiteDB's cache, and sleeps.
    private void Run()
    {
        Load();
        do
        {
            for (var batch = 1; _used.Task.IsCompleted && batch < BatchesPerCheckpoint && !_stopping.Task.Wait(BatchInterval); batch++)
            {
                WithFile(() => Save(checkpoint: false));
            }

            _used = new();
            WithFile(Rest);
        }
        while (Task.WaitAny(_stopping.Task, _used.Task) == 1);
    }

    private void Load()
    {
        // Until _loaded is set no other thread touches the memory or the file.
        _keeper.Load();
        lock (_memoryGate)
        {
            _postedWhileLoading!.ForEach(change => change(_memory));
            _postedWhileLoading = null;
        }

        _loaded.SetResult();
    }

    private bool TryApply(Action<HistoryMemory> change)
    {
        try
        {
            change(_memory);
            return true;
        }
        catch (IOException)
        {
            // The keeper has the failure, and reports it if it lasts.
            return false;
        }
    }

    private void Rest()
    {
        Save(checkpoint: true);
        _keeper.Close();
        if (_keeper is { IsBehind: true, IsUnread: false })
        {
            _used.TrySetResult();
        }
    }

    /// <summary>A file that is behind is tried again only at checkpoints, to spare a full disk.</summary>
    private void Save(bool checkpoint)
    {
        Locked(memory => memory.DropLost());
        if (!_keeper.IsBehind && Locked(memory => memory.HasUnsaved))
        {
            var changes = Locked(memory => memory.TakeChanges(everything: false));
            _keeper.Write(file =>
            {
                _memory.Details.Settle(file);
                file.Apply(changes.Concat(_memory.Details.Changes()));
                _memory.Details.MarkSaved();
            });
        }

        if (checkpoint && !_keeper.IsBehind)
        {
            _keeper.Write(file => file.Checkpoint());
        }

        if (checkpoint && _keeper.IsBehind)
        {
            _keeper.Replace(file => TakeEverything(file, reviseDetails: null));
        }

        LetSavedGo();
    }

    private void LetSavedGo()
    {
        if (_keeper is { IsBehind: false, Obstacle: null })
        {
            Locked(memory => memory.LetSavedGo());
        }
    }

    /// <summary>Revises what is in memory at once, and the rest as it is read.</summary>
    private IEnumerable<Change> TakeEverything(HistoryFile old, Func<long, PackedDetails, PackedDetails>? reviseDetails)
    {
        // Settling comes first, so that the ads which are listed next include all whose details are in pages.
        _memory.Details.Settle(old, onDamage: _ => { });
        var (records, ads) = Locked(memory => (memory.TakeChanges(everything: true), memory.Ads.All));
        var revision = new DetailsRevision(new IndexedAds(ads).DetailsNumbersSince(DateTimeOffset.MinValue), reviseDetails);
        _memory.Details.Revise(revision);
        return records.Concat(_memory.Details.Everything(old, revision));
    }

    private byte[] ReadBlock(BlockBytes block)
    {
        lock (_fileGate)
        {
            _used.TrySetResult();
            return _keeper.ReadBlock(block);
        }
    }

    private AdDetails ReadDetails(long number, bool onlyWords)
    {
        if (_memory.Details.FindInMemory(number, onlyWords) is { } found)
        {
            return found;
        }

        lock (_fileGate)
        {
            _used.TrySetResult();
            return _closed ? _keeper.ReadDetailsAfterClose(number, onlyWords) : _keeper.ReadDetails(number, onlyWords);
        }
    }

    private T Locked<T>(Func<HistoryMemory, T> use)
    {
        _loaded.Task.Wait();
        lock (_memoryGate)
        {
            return use(_memory);
        }
    }

    private void Locked(Action<HistoryMemory> use) => Locked(memory =>
    {
        use(memory);
        return true;
    });

    private void WithFile(Action action)
    {
        _loaded.Task.Wait();
        lock (_fileGate)
        {
            if (!_closed)
            {
                action();
            }
        }
    }
}
