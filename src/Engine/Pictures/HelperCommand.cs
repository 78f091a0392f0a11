using System.Diagnostics;
using System.Runtime.InteropServices;
using MyAdChoices.Ocr;

namespace MyAdChoices.Engine.Pictures;

/// <summary>
/// How to start the OCR helper. The program's own launcher takes a hidden argument, since an archive has no "dotnet".
/// Any other host, such as "dotnet tool run" or a test, runs the helper's assembly on the runtime in use.
/// </summary>
internal static class HelperCommand
{
    private static readonly string Suffix = OperatingSystem.IsWindows() ? ".exe" : "";

    private static readonly string[] HeapTunables = ["arena_max=1", "tcache_count=0", "mxfast=0", "mmap_threshold=16000000", "trim_threshold=32000000"];

    private static readonly Dictionary<string, string> Variables = new()
    {
        // ONNX Runtime reports usage to its maker unless this is set when it loads.
        ["ORT_DISABLE_TELEMETRY"] = "1",

        // A killed process would leave its debugging sockets in the temporary folder.
        ["DOTNET_EnableDiagnostics"] = "0",

        // The work is in native code, so compiling managed code twice only costs memory.
        ["DOTNET_TieredCompilation"] = "0",
        ["DOTNET_GCgen0size"] = "0x100000",
        ["DOTNET_GCHeapHardLimit"] = "0x4000000",

        // One heap, which is reused and not mapped afresh for each tensor. glibc's caches of small blocks would leave the offcuts of
        // aligned tensors lying between the free ones, which costs 40 MB.
        ["GLIBC_TUNABLES"] = string.Join(':', HeapTunables.Select(tunable => $"glibc.malloc.{tunable}")),
    };

    public static ProcessStartInfo Create()
    {
        var command = Path.GetFileName(Environment.ProcessPath) == "myadchoices" + Suffix
            ? new ProcessStartInfo(Environment.ProcessPath!, [OcrHelper.Argument])
            : ThroughDotnet();
        foreach (var (name, value) in Variables)
        {
            command.Environment[name] = value;
        }

        // systemd's messages and sockets are the service's alone.
        command.Environment.Remove("NOTIFY_SOCKET");
        return command;
    }

    /// <summary>The host's list of dependencies says where its native libraries lie.</summary>
    private static ProcessStartInfo ThroughDotnet()
    {
        var dotnet = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", "..", "dotnet" + Suffix));
        var helper = Path.Combine(AppContext.BaseDirectory, $"{typeof(OcrHelper).Assembly.GetName().Name}.dll");
        var dependencies = (AppContext.GetData("APP_CONTEXT_DEPS_FILES") as string)?.Split(';')[0];
        return new ProcessStartInfo(dotnet, File.Exists(dependencies) ? ["exec", "--depsfile", dependencies, helper] : [helper]);
    }
}
