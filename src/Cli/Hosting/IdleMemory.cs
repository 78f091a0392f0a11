using System.Runtime.InteropServices;

namespace MyAdChoices.Cli.Hosting;

/// <summary>
/// Gives memory back to the system after work. glibc keeps what the solver, the topic model and OpenSSL have freed until it is asked
/// for it, and closed connections and old certificates free theirs only in a full collection. At rest this only reads a counter.
/// </summary>
internal sealed class IdleMemory : IDisposable
{
    /// <summary>Less than this in one gap is the service's own timers.</summary>
    private const long WorkBytes = 1024 * 1024;
    private const long BytesWorthCollecting = 64 * 1024 * 1024;

    /// <summary>By then the idle connections to origins have closed.</summary>
    private const int QuietGapsBeforeCollecting = 4;

    private static readonly TimeSpan Gap = TimeSpan.FromSeconds(20);

    private static readonly bool HasGlibc =
        OperatingSystem.IsLinux() && NativeLibrary.TryLoad("libc.so.6", out var libc) && NativeLibrary.TryGetExport(libc, "malloc_trim", out _);

    private readonly Timer _timer;

    // Owned by the timer.
    private long _allocatedAtLastLook;
    private long _allocatedAtLastCollection;
    private int _quietGaps;

    public IdleMemory() => _timer = new Timer(_ => Look(), null, Gap, Gap);

    public void Dispose() => _timer.Dispose();

    private static void Trim() => _ = HasGlibc ? MallocTrim(0) : 0;

    [DllImport("libc.so.6", EntryPoint = "malloc_trim")]
    private static extern int MallocTrim(nuint keptBytes);

    private void Look()
    {
        var allocated = GC.GetTotalAllocatedBytes();
        _quietGaps = allocated - _allocatedAtLastLook < WorkBytes ? _quietGaps + 1 : 0;
        _allocatedAtLastLook = allocated;
        if (_quietGaps <= 1)
        {
            Trim();
        }
        else if (_quietGaps == QuietGapsBeforeCollecting && allocated - _allocatedAtLastCollection > BytesWorthCollecting)
        {
            _allocatedAtLastCollection = allocated;
            GC.Collect();
            GC.WaitForPendingFinalizers();
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            Trim();
        }
    }
}
