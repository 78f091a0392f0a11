namespace MyAdChoices.Cli.Hosting;

internal enum MemoryState
{
    Working,
    Swollen,
    Paused,
    AtRest,
}

/// <summary>Tells from the heap's figures, taken once in each <see cref="Gap"/>, when memory is worth giving back. Not thread-safe.</summary>
internal sealed class MemorySchedule
{
    public static readonly TimeSpan Gap = TimeSpan.FromSeconds(2);

    /// <summary>Less than this in one gap is the web servers' heartbeats.</summary>
    private const long WorkBytes = 128 * 1024;

    /// <summary>Closing idle connections and letting a model go count as work, and put rest off. What they held need not wait for it.</summary>
    private const int QuietGapsInAPause = 14;

    /// <summary>By then the idle connections to origins have closed, and the models have been let go.</summary>
    private const int QuietGapsBeforeRest = 3 * QuietGapsInAPause;

    /// <summary>More than browsing leaves behind: a start, an erasure or an import has been at work.</summary>
    private const long SwollenBytes = 24 * 1024 * 1024;

    /// <summary>More than this in one gap, and such work is still under way. A collection would only hold it up.</summary>
    private const long BusyBytes = 64 * 1024 * 1024;

    /// <summary>More than an erasure needs at once.</summary>
    private const long SwollenWhileBusyBytes = 96 * 1024 * 1024;

    /// <summary>What a start leaves behind is collected at once, since the OCR helper may be about to add its own.</summary>
    private const int LooksAtStart = 3;

    private long _allocatedAtLastLook;
    private long _heapAfterCollecting;
    private long _looks;
    private int _quietGaps;

    /// <param name="allocated">The bytes allocated since the start.</param>
    /// <param name="committed">The bytes that the heap holds of the system.</param>
    public MemoryState Look(long allocated, long committed)
    {
        var work = allocated - _allocatedAtLastLook;
        var isBusy = ++_looks > LooksAtStart && work > BusyBytes;
        _allocatedAtLastLook = allocated;
        _quietGaps = work < WorkBytes ? _quietGaps + 1 : 0;
        return _quietGaps >= QuietGapsBeforeRest ? MemoryState.AtRest
            : _quietGaps > 0 && _quietGaps % QuietGapsInAPause == 0 ? MemoryState.Paused
            : committed > _heapAfterCollecting + (isBusy ? SwollenWhileBusyBytes : SwollenBytes) ? MemoryState.Swollen
            : MemoryState.Working;
    }

    /// <summary>Giving memory back allocates too, which is no work of the service's.</summary>
    public void NoteCollection(long allocated, long heap) => (_allocatedAtLastLook, _heapAfterCollecting) = (allocated, heap);
}
