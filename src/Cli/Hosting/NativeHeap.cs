using System.Runtime.InteropServices;

namespace MyAdChoices.Cli.Hosting;

/// <summary>glibc keeps what the solver, the topic model and OpenSSL have freed, which grows to tens of megabytes, until it is asked for it.</summary>
internal static class NativeHeap
{
    private static readonly TimeSpan Gap = TimeSpan.FromSeconds(20);

    /// <summary>Null on systems without glibc.</summary>
    public static Timer? KeepTrimming() =>
        OperatingSystem.IsLinux() && NativeLibrary.TryLoad("libc.so.6", out var libc) && NativeLibrary.TryGetExport(libc, "malloc_trim", out _)
            ? new Timer(state => _ = Trim(0), null, Gap, Gap)
            : null;

    [DllImport("libc.so.6", EntryPoint = "malloc_trim")]
    private static extern int Trim(nuint keptBytes);
}
