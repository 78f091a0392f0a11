using System.Runtime.InteropServices;

namespace MyAdChoices;

/// <summary>An idle process allocates nothing, so neither the garbage collector nor glibc would give anything back by itself.</summary>
internal static class FreedMemory
{
    public static bool HasGlibc { get; } =
        OperatingSystem.IsLinux() && NativeLibrary.TryLoad("libc.so.6", out var libc) && NativeLibrary.TryGetExport(libc, "malloc_trim", out _);

    /// <summary>Stops every thread for some tens of milliseconds.</summary>
    public static void ReturnToSystem()
    {
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        ReturnNative();
    }

    /// <summary>glibc keeps what the solver, the topic model and OpenSSL have freed, which grows to tens of megabytes, until it is asked.</summary>
    public static void ReturnNative() => _ = HasGlibc ? Trim(0) : 0;

    [DllImport("libc.so.6", EntryPoint = "malloc_trim")]
    private static extern int Trim(nuint keptBytes);
}
