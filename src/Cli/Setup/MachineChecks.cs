using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Engine.Configuration;
using MyAdChoices.Engine.Revisits;
using MyAdChoices.Platform;
using MyAdChoices.Storage;

namespace MyAdChoices.Cli.Setup;

/// <summary>What <c>doctor</c> asks of the machine.</summary>
internal static class MachineChecks
{
    private static readonly (string Name, string Library)[] Libraries = [("ONNX Runtime", "onnxruntime"), ("OR-Tools", "google-ortools-native")];

    /// <param name="inUse">The port of the service, if one runs on this data folder.</param>
    public static Finding Port(string part, int configured, int? inUse)
    {
        var check = $"{part} port";
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            if (inUse is { } port)
            {
                socket.Connect(IPAddress.Loopback, port);
                return new(check, Health.Ok, $"listening on {port}");
            }

            socket.Bind(new IPEndPoint(IPAddress.Loopback, configured));
            return new(check, Health.Ok, configured == 0 ? "chosen at each start" : $"{configured} is free");
        }
        catch (SocketException failure)
        {
            var state = failure.SocketErrorCode == SocketError.AddressAlreadyInUse ? "in use by another program" : "closed to this account";
            return inUse is not null
                ? new(check, Health.Problem, $"the service does not answer on {inUse}", "Stop the service and start it again.")
                : new(check, Health.Problem, $"{configured} is {state}", $"Free it, or choose another with the setting {part}:Port.");
        }
    }

    public static async Task<Finding> RevisitBrowserAsync(Settings settings, DataFolder folder)
    {
        const string Check = "Revisit browser";
        if (settings.RevisitRatio == 0)
        {
            return new(Check, Health.Ok, "not needed, since Revisit:Ratio is 0");
        }

        if (BrowserLocator.Find(settings.RevisitBrowser) is not { } browser)
        {
            return settings.RevisitBrowser is { } named
                ? new(Check, Health.Problem, $"{named} is not a program", "Correct the setting Revisit:Browser, or remove it.")
                : new(Check, Health.Warning, "none was found, so verdicts stay rough guesses on most sites",
                    "Install Chrome, Edge or Chromium, or name one in the setting Revisit:Browser.");
        }

        var fault = await BrowserTrial.FaultAsync(browser, Path.Combine(folder.Path, $"trial-profile-{Environment.ProcessId}"));
        return fault is null
            ? new(Check, Health.Ok, $"{browser} starts")
            : new(Check, Health.Problem, $"{browser} does not start: {Output.Plain(fault).TrimEnd('.')}",
                fault.Contains("sandbox", StringComparison.OrdinalIgnoreCase)
                    ? "The system denies it its sandbox. Install Chrome or Chromium from a package, and name it in the setting Revisit:Browser."
                    : "Reinstall it, or name Chrome, Edge or Chromium in the setting Revisit:Browser.");
    }

    public static Finding TopicModel()
    {
        using var categorizer = new Categorization.Categorizer();
        categorizer.WarmUp();
        return categorizer.ModelProblem is { } problem
            ? new("Topic model", Health.Problem, "does not load", problem)
            : new("Topic model", Health.Ok, "loads");
    }

    public static IEnumerable<Finding> NativeLibraries() => Libraries.Select(native =>
        NativeLibrary.TryLoad(native.Library, typeof(MachineChecks).Assembly, searchPath: null, out _)
            ? new Finding($"Native library {native.Name}", Health.Ok, "loads")
            : new Finding($"Native library {native.Name}", Health.Problem, "does not load", OperatingSystem.IsWindows()
                ? "Install the Visual C++ runtime from https://aka.ms/vs/17/release/vc_redist.x64.exe."
                : "Install libstdc++6, and check that this is the whole package for your processor. Systems without glibc cannot run it."));
}
