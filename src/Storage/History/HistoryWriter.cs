using System.Diagnostics;

namespace MyAdChoices.Storage.History;

/// <summary>
/// The one thread that loads the history and then keeps the file in step with memory, and the locks around both.
/// The file's lock is always taken before memory's, and memory's is never held while the disk works.
/// </summary>
internal sealed class HistoryWriter : IDisposable
{
    /// <summary>With more changes waiting than this, the queue is dropped and the whole file is written anew.</summary>
    public const int MaxQueued = 20_000;

    private static readonly TimeSpan BatchInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan CheckpointInterval = TimeSpan.FromSeconds(30);

    private readonly HistoryMemory _memory;
    private readonly HistoryKeeper _keeper;
    private readonly Lock _fileGate = new();
    private readonly Lock _memoryGate = new();
    private readonly TaskCompletionSource _opened = new();
    private readonly TaskCompletionSource _loaded = new();
    private readonly TaskCompletionSource _stopping = new();
    private readonly Thread _thread;
    private List<Action<HistoryMemory>>? _postedWhileLoading = [];
    private long _lastVisitId;
    private bool _overflowed;
    private bool _closed;

    public HistoryWriter(HistoryMemory memory, HistoryKeeper keeper)
    {
        (_memory, _keeper) = (memory, keeper);
        _thread = new Thread(Run) { IsBackground = true, Name = "History writer" };
        _thread.Start();
    }

    public string? Problem
    {
        get
        {
            _opened.Task.Wait();
            return _keeper.Problem;
        }
    }

    public string? WhyUnread => Read(_ => _keeper.IsUnread ? _keeper.Obstacle : null);

    public string? WhyUnsaved => _keeper.Obstacle;

    public long NextVisitId()
    {
        _opened.Task.Wait();
        lock (_memoryGate)
        {
            return ++_lastVisitId;
        }
    }

    public void ReserveVisitId(long id)
    {
        lock (_memoryGate)
        {
            _lastVisitId = Math.Max(_lastVisitId, id);
        }
    }

    public T Read<T>(Func<HistoryMemory, T> read)
    {
        _loaded.Task.Wait();
        lock (_memoryGate)
        {
            return read(_memory);
        }
    }

    public int Change(Func<HistoryMemory, int> change) => Read(memory =>
    {
        var count = change(memory);
        if (memory.UnsavedCount > MaxQueued)
        {
            memory.DiscardUnsaved();
            _overflowed = true;
        }

        return count;
    });

    /// <summary>A change that does not wait for the loading: it is applied as soon as that ends.</summary>
    public void Post(Action<HistoryMemory> change)
    {
        lock (_memoryGate)
        {
            if (_postedWhileLoading is { Count: < MaxQueued })
            {
                _postedWhileLoading.Add(change);
                return;
            }
        }

        Change(memory =>
        {
            change(memory);
            return 1;
        });
    }

    public void Flush() => WithFile(() => Save(checkpoint: true));

    public void DeleteSetAsideBefore(DateTimeOffset limit) => WithFile(() => _keeper.DeleteSetAsideBefore(limit));

    public int Erase(Func<HistoryMemory, int> forget, bool keepsNothing)
    {
        _loaded.Task.Wait();
        lock (_fileGate)
        {
            ObjectDisposedException.ThrowIf(_closed, this);
            var count = Change(forget);
            _keeper.Erase(TakeEverything, keepsNothing);
            return count;
        }
    }

    public void Dispose()
    {
        _stopping.TrySetResult();
        _thread.Join();
        WithFile(() =>
        {
            Save(checkpoint: true);
            _keeper.Close();
            _closed = true;
        });
    }

    private void Run()
    {
        Load();
        var sinceCheckpoint = Stopwatch.StartNew();
        while (!_stopping.Task.Wait(BatchInterval))
        {
            var due = sinceCheckpoint.Elapsed > CheckpointInterval;
            WithFile(() => Save(due));
            if (due)
            {
                sinceCheckpoint.Restart();
            }
        }
    }

    private void Load()
    {
        var readable = _keeper.TryRead(file =>
        {
            file.DeleteUnfinishedReplacement();
            var version = file.ReadFormatVersion() ?? throw new InvalidDataException("The header is not that of a history file.");
            if (version < Documents.FormatVersion)
            {
                _keeper.Outdate();
            }

            ReserveStoredVisitIds(file);
        });
        _opened.SetResult();

        // Until _loaded is set no other thread touches the memory or the file. Closing frees the pages that reading cached.
        if (readable && _keeper.TryRead(_memory.Load))
        {
            _keeper.Close();
        }

        lock (_memoryGate)
        {
            _postedWhileLoading!.ForEach(change => change(_memory));
            _postedWhileLoading = null;
        }

        _loaded.SetResult();
        Flush();
    }

    private void ReserveStoredVisitIds(HistoryFile file)
    {
        try
        {
            ReserveVisitId(file.ReadLastNumber(Documents.Visits));
        }
        catch (Exception failure) when (HistoryKeeper.IsDamage(failure))
        {
            // The file is about to be set aside, so this is the last chance to read the rest.
            try
            {
                file.Close();
                _memory.Load(file);
            }
            finally
            {
                ReserveVisitId(_memory.Visits.LastNumber);
            }

            throw;
        }
    }

    /// <summary>A file that is behind is tried again only at checkpoints, to spare a full disk.</summary>
    private void Save(bool checkpoint)
    {
        var changes = Read(memory => _overflowed || _keeper.IsBehind ? null : memory.UnsavedCount > 0 ? memory.TakeUnsaved() : []);
        if (changes is { Length: > 0 })
        {
            _keeper.Write(file => file.Apply(changes));
        }

        if (checkpoint && !_keeper.IsBehind)
        {
            _keeper.Write(file => file.Checkpoint());
        }

        if (_keeper.IsBehind ? checkpoint : changes is null)
        {
            _keeper.Replace(TakeEverything);
        }
    }

    private Changes[] TakeEverything() => Read(memory =>
    {
        _overflowed = false;
        return memory.TakeEverything();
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
