namespace MyAdChoices.Cli.Hosting;

/// <summary>
/// Gives freed memory back to the system: while the service works, native memory every few seconds and the heap's when it has swollen;
/// and all of it in a pause and at rest. At rest its timer stops, until a garbage collection shows that there is new work.
/// </summary>
internal sealed class IdleMemory : IDisposable
{
    private readonly MemorySchedule _schedule = new();
    private readonly Timer _timer;

    public IdleMemory() => _timer = new Timer(_ => Look(), null, MemorySchedule.Gap, Timeout.InfiniteTimeSpan);

    public void Dispose() => _timer.Dispose();

    private void Look()
    {
        var state = _schedule.Look(GC.GetTotalAllocatedBytes(), GC.GetGCMemoryInfo().TotalCommittedBytes);
        if (state is MemoryState.Paused or MemoryState.AtRest)
        {
            // Closed connections and old certificates free their native memory only when finalised.
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }

        if (state == MemoryState.Working)
        {
            FreedMemory.ReturnNative();
        }
        else
        {
            FreedMemory.ReturnToSystem();
            UnusedCode.HandBack();
            _schedule.NoteCollection(GC.GetTotalAllocatedBytes(), GC.GetTotalMemory(forceFullCollection: false));
        }

        if (state == MemoryState.AtRest)
        {
            _ = new AfterCollection(this);
        }
        else
        {
            LookAgain();
        }
    }

    private void LookAgain() => _timer.Change(MemorySchedule.Gap, Timeout.InfiniteTimeSpan);

    private sealed class AfterCollection(IdleMemory memory)
    {
        ~AfterCollection() => memory.LookAgain();
    }
}
