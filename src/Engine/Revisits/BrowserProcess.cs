using System.ComponentModel;
using System.Diagnostics;
using System.IO.Pipes;
using MyAdChoices.Platform;

namespace MyAdChoices.Engine.Revisits;

/// <summary>
/// A browser that is driven over a pair of pipes. Unlike a debugging port, no other user of the machine can reach them; and the
/// browser exits when they close, which the system sees to however this process ends.
/// </summary>
internal sealed class BrowserProcess : IAsyncDisposable
{
    /// <summary>Chromium reads descriptor 3 and writes 4, which .NET cannot set up. The arguments never become shell text.</summary>
    private const string MoveStreamsToPipeDescriptors = """exec "$0" "$@" 3<&0 4>&1 </dev/null >/dev/null""";

    private const int MaxComplaintLength = 300;

    private static readonly TimeSpan ExitLimit = TimeSpan.FromSeconds(5);

    private readonly Process _process;
    private readonly string _profileFolder;

    private BrowserProcess(Process process, Stream commands, Stream replies, string profileFolder) =>
        (_process, Commands, Replies, _profileFolder) = (process, commands, replies, profileFolder);

    public Stream Commands { get; }

    public Stream Replies { get; }

    public bool HasExited => _process.HasExited;

    /// <summary>The first fatal line that it wrote to standard error, or else the last line. Kept only when asked for, and not on Windows.</summary>
    public string? Complaint { get; private set; }

    public static BrowserProcess Start(string executable, string profileFolder, IEnumerable<string> switches, bool keepComplaint = false)
    {
        profileFolder = SnapBrowser.ProfileFolder(executable, profileFolder);
        _ = TryDelete(profileFolder);
        Directory.CreateDirectory(profileFolder);
        string[] arguments = [.. switches, $"--user-data-dir={profileFolder}", "--remote-debugging-pipe"];
        return OperatingSystem.IsWindows()
            ? StartOnWindows(executable, profileFolder, arguments)
            : StartOnUnix(executable, profileFolder, arguments, keepComplaint);
    }

    public async ValueTask DisposeAsync()
    {
        try
        {
            await Commands.DisposeAsync();
            await _process.WaitForExitAsync().WaitAsync(ExitLimit);
        }
        catch (Exception failure) when (failure is IOException or TimeoutException)
        {
            await KillAsync();
        }

        await Replies.DisposeAsync();
        _process.Dispose();

        // Its helper processes may write for a moment longer.
        for (var tries = 0; tries < 50 && !TryDelete(_profileFolder); tries++)
        {
            await Task.Delay(100);
        }
    }

    private static BrowserProcess StartOnUnix(string executable, string profileFolder, string[] arguments, bool keepComplaint)
    {
        var script = keepComplaint ? MoveStreamsToPipeDescriptors : $"{MoveStreamsToPipeDescriptors} 2>&1";
        var process = Process.Start(new ProcessStartInfo("/bin/sh", ["-c", script, executable, .. arguments])
        {
            RedirectStandardError = keepComplaint,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,

            // Crash reports and caches would otherwise go beside those of the person's own browser.
            Environment = { ["XDG_CONFIG_HOME"] = profileFolder, ["XDG_CACHE_HOME"] = profileFolder, ["XDG_DATA_HOME"] = profileFolder },
        })!;
        var browser = new BrowserProcess(process, process.StandardInput.BaseStream, process.StandardOutput.BaseStream, profileFolder);
        if (keepComplaint)
        {
            process.ErrorDataReceived += (_, line) => browser.Note(line.Data);
            process.BeginErrorReadLine();
        }

        return browser;
    }

    private static BrowserProcess StartOnWindows(string executable, string profileFolder, string[] arguments)
    {
        var commands = new AnonymousPipeServerStream(PipeDirection.Out, HandleInheritability.Inheritable);
        var replies = new AnonymousPipeServerStream(PipeDirection.In, HandleInheritability.Inheritable);
        var pipes = $"--remote-debugging-io-pipes={commands.GetClientHandleAsString()},{replies.GetClientHandleAsString()}";
        try
        {
            var process = Process.Start(new ProcessStartInfo(executable, [.. arguments, pipes]) { CreateNoWindow = true })!;
            return new BrowserProcess(process, commands, replies, profileFolder);
        }
        finally
        {
            commands.DisposeLocalCopyOfClientHandle();
            replies.DisposeLocalCopyOfClientHandle();
        }
    }

    private static bool TryDelete(string folder)
    {
        try
        {
            Directory.Delete(folder, recursive: true);
            return true;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return !Directory.Exists(folder);
        }
    }

    private void Note(string? line)
    {
        if (!string.IsNullOrWhiteSpace(line) && Complaint?.Contains("FATAL", StringComparison.Ordinal) != true)
        {
            Complaint = line[..Math.Min(line.Length, MaxComplaintLength)];
        }
    }

    private async Task KillAsync()
    {
        try
        {
            _process.Kill(entireProcessTree: true);
            await _process.WaitForExitAsync().WaitAsync(ExitLimit);
        }
        catch (Exception failure) when (failure is Win32Exception or AggregateException or TimeoutException)
        {
            // It was already on its way out.
        }
    }
}
