using System.Collections.Concurrent;
using Serilog;

namespace MyAdChoices.Engine.Work;

/// <summary>
/// A queue with one reader on a thread of its own. A failure stops nothing. Work that may be skipped is dropped when the queue is
/// full; work that may not is always taken, and whoever brings it in waits for <see cref="RoomAsync"/> first.
/// </summary>
internal sealed class WorkQueue : IDisposable
{
    private static readonly TimeSpan DrainLimit = TimeSpan.FromSeconds(3);

    private readonly BlockingCollection<Action> _waiting = [];
    private readonly int _capacity;
    private readonly Thread _reader;
    private readonly ILogger _log;

    public WorkQueue(string name, int capacity, ILogger log)
    {
        (_capacity, _log) = (capacity, log);
        _reader = new Thread(Read) { Name = name, IsBackground = true };
        _reader.Start();
    }

    public int Count => _waiting.Count;

    /// <summary>False when the queue is full or closed, and the work is dropped.</summary>
    public bool TryPost(Action work) => Count < _capacity && Post(work);

    /// <summary>False only when the queue is closed.</summary>
    public bool Post(Action work)
    {
        try
        {
            return _waiting.TryAdd(work);
        }
        catch (InvalidOperationException)
        {
            return false;
        }
    }

    public Task<T> RunAsync<T>(Func<T> work)
    {
        var result = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        var posted = Post(() =>
        {
            try
            {
                result.SetResult(work());
            }
            catch (Exception failure)
            {
                result.SetException(failure);
            }
        });
        return posted ? result.Task : Task.FromException<T>(new OperationCanceledException("MyAdChoices is stopping."));
    }

    public Task RunAsync(Action work) => RunAsync(() =>
    {
        work();
        return true;
    });

    /// <summary>Completes at once while there is room, and else when what waits now is done.</summary>
    public Task RoomAsync() => Count < _capacity ? Task.CompletedTask : RunAsync(() => { });

    public void Dispose()
    {
        _waiting.CompleteAdding();
        _reader.Join(DrainLimit);
    }

    private void Read()
    {
        foreach (var work in _waiting.GetConsumingEnumerable())
        {
            try
            {
                work();
            }
            catch (Exception failure)
            {
                _log.Failure(failure, _reader.Name!);
            }
        }
    }
}
