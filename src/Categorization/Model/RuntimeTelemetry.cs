using System.Runtime.InteropServices;
using System.Text;
using Microsoft.ML.OnnxRuntime;

namespace MyAdChoices.Categorization.Model;

/// <summary>
/// ONNX Runtime's official builds report usage to Microsoft and keep a device id, unless a variable is set before the runtime starts.
/// Its own switch comes too late for the first report.
/// </summary>
internal static class RuntimeTelemetry
{
    private const string Variable = "ORT_DISABLE_TELEMETRY";

    /// <summary>Must come before any other use of ONNX Runtime.</summary>
    public static void TurnOff()
    {
        Environment.SetEnvironmentVariable(Variable, "1");

        // Outside Windows, .NET changes only its own copy of the environment, which native code does not see.
        if (!OperatingSystem.IsWindows() && SetNativeVariable(Encoding.ASCII.GetBytes(Variable + '\0'), [(byte)'1', 0], overwrite: 1) != 0)
        {
            throw new IOException($"{Variable} could not be set");
        }

        OrtEnv.Instance().DisableTelemetryEvents();
    }

    [DllImport("libc", EntryPoint = "setenv")]
    private static extern int SetNativeVariable(byte[] name, byte[] value, int overwrite);
}
