namespace MyAdChoices.Cli.Hosting;

/// <summary>
/// Gives freed memory back to the system: native memory every 20 s while the service works, and all of it once it has come to rest.
/// Then its timer stops. A garbage collection is the sign of new work that starts it again.
/// </summary>
internal sealed class IdleMemory : IDisposable
{
    /// <summary>Less than this in one gap is the web servers' heartbeats.</summary>
    private const long WorkBytes = 1024 * 1024;

    /// <summary>By then the idle connections to origins have closed, and the models have been let go.</summary>
    private const int QuietGapsBeforeCollecting = 4;

    private static readonly TimeSpan Gap = TimeSpan.FromSeconds(20);

    private readonly Timer _timer;

    // Owned by the timer.
    private long _allocatedAtLastLook;
    private int _quietGaps;

    public IdleMemory() => _timer = new Timer(_ => Look(), null, Gap, Timeout.InfiniteTimeSpan);

    public void Dispose() => _timer.Dispose();

    private void Look()
    {
        var allocated = GC.GetTotalAllocatedBytes();
        _quietGaps = allocated - _allocatedAtLastLook < WorkBytes ? _quietGaps + 1 : 0;
        _allocatedAtLastLook = allocated;
        if (_quietGaps < QuietGapsBeforeCollecting)
        {
            FreedMemory.ReturnNative();
            LookAgain();
            return;
        }

        // Closed connections and old certificates free their native memory only when finalised.
        GC.Collect();
        GC.WaitForPendingFinalizers();
        FreedMemory.ReturnToSystem();
        _ = new AfterCollection(this);
    }

    private void LookAgain() => _timer.Change(Gap, Timeout.InfiniteTimeSpan);

    private sealed class AfterCollection(IdleMemory memory)
    {
        ~AfterCollection() => memory.LookAgain();
    }
}
