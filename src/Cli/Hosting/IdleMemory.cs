namespace MyAdChoices.Cli.Hosting;

/// <summary>
/// Gives freed memory back to the system: while the service works, native memory every few seconds and the heap's when it has swollen;
/// and all of it in a pause and at rest. At rest its timer stops, until a garbage collection shows that there is new work.
/// </summary>
internal sealed class IdleMemory : IDisposable
{
    /// <summary>Less than this in one gap is the web servers' heartbeats.</summary>
    private const long WorkBytes = 128 * 1024;

    /// <summary>Closing many idle connections counts as work, and puts rest off. What they held need not wait for it.</summary>
    private const int QuietGapsInAPause = 12;

    /// <summary>By then the idle connections to origins have closed, and the models have been let go.</summary>
    private const int QuietGapsBeforeRest = 40;

    /// <summary>More than browsing leaves behind: a start, an erasure or an import has been at work.</summary>
    private const long SwollenBytes = 24 * 1024 * 1024;

    /// <summary>More than this in one gap, and such work is still under way. A collection would only hold it up.</summary>
    private const long BusyBytes = 64 * 1024 * 1024;

    /// <summary>More than an erasure needs at once.</summary>
    private const long SwollenWhileBusyBytes = 96 * 1024 * 1024;

    /// <summary>What a start leaves behind is collected at once, since the OCR helper may be about to add its own.</summary>
    private const int LooksAtStart = 3;

    private static readonly TimeSpan Gap = TimeSpan.FromSeconds(2);

    private readonly Timer _timer;

    // Owned by the timer.
    private long _allocatedAtLastLook;
    private long _heapAfterCollecting;
    private long _looks;
    private int _quietGaps;

    public IdleMemory() => _timer = new Timer(_ => Look(), null, Gap, Timeout.InfiniteTimeSpan);

    public void Dispose() => _timer.Dispose();

    private void Look()
    {
        var allocated = GC.GetTotalAllocatedBytes();
        var isBusy = ++_looks > LooksAtStart && allocated - _allocatedAtLastLook > BusyBytes;
        _quietGaps = allocated - _allocatedAtLastLook < WorkBytes ? _quietGaps + 1 : 0;
        _allocatedAtLastLook = allocated;
        var isAtRest = _quietGaps >= QuietGapsBeforeRest;
        var hasSettled = isAtRest || _quietGaps == QuietGapsInAPause;
        if (hasSettled)
        {
            // Closed connections and old certificates free their native memory only when finalised.
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }

        if (hasSettled || GC.GetGCMemoryInfo().TotalCommittedBytes > _heapAfterCollecting + (isBusy ? SwollenWhileBusyBytes : SwollenBytes))
        {
            FreedMemory.ReturnToSystem();
            _heapAfterCollecting = GC.GetTotalMemory(forceFullCollection: false);
            UnusedCode.HandBack();
            _allocatedAtLastLook = GC.GetTotalAllocatedBytes();
        }

        if (isAtRest)
        {
            _ = new AfterCollection(this);
            return;
        }

        FreedMemory.ReturnNative();
        LookAgain();
    }

    private void LookAgain() => _timer.Change(Gap, Timeout.InfiniteTimeSpan);

    private sealed class AfterCollection(IdleMemory memory)
    {
        ~AfterCollection() => memory.LookAgain();
    }
}
