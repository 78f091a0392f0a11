using System.Collections.Concurrent;
using Serilog;

namespace MyAdChoices.Engine.Work;

/// <summary>A bounded queue with one reader on a thread of its own. Posting never waits, and a failure stops nothing.</summary>
internal sealed class WorkQueue : IDisposable
{
    private static readonly TimeSpan DrainLimit = TimeSpan.FromSeconds(3);

    private readonly BlockingCollection<Action> _waiting;
    private readonly Thread _reader;
    private readonly ILogger _log;

    public WorkQueue(string name, int capacity, ILogger log)
    {
        _waiting = new BlockingCollection<Action>(capacity);
        _log = log;
        _reader = new Thread(Read) { Name = name, IsBackground = true };
        _reader.Start();
    }

    public int Count => _waiting.Count;

    /// <summary>False when the queue is full or closed, and the work is dropped.</summary>
    public bool TryPost(Action work)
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
        var posted = TryPost(() =>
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
        return posted ? result.Task : Task.FromException<T>(new InvalidOperationException("MyAdChoices is too busy, or is stopping. Try again in a moment."));
    }

    /// <summary>Completes when everything posted so far is done.</summary>
    public Task CaughtUpAsync() => RunAsync(() => true);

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
