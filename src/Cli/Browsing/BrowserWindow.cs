using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using MyAdChoices.Platform;

namespace MyAdChoices.Cli.Browsing;

/// <summary>The browser that <c>browse</c> and <c>demo</c> open. Disposing it leaves it open.</summary>
internal sealed class BrowserWindow : IDisposable
{
    private const int Sigterm = 15;

    private static readonly TimeSpan StartWatch = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan CloseLimit = TimeSpan.FromSeconds(5);

    private readonly Process _process;
    private readonly TaskCompletionSource _exited = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly BrowserProfile _profile;
    private bool _exitedAtOnce;

    private BrowserWindow(BrowserProfile profile, ProcessStartInfo start)
    {
        _profile = profile;

        // Not WaitForExitAsync, which also waits for every helper process to close the output.
        _process = new Process { StartInfo = start, EnableRaisingEvents = true };
        _process.Exited += (_, _) => _exited.TrySetResult();
    }

    /// <exception cref="IOException">The browser did not start.</exception>
    public static async Task<BrowserWindow> OpenAsync(string executable, BrowserProfile profile, string[] urls, CancellationToken cancellation)
    {
        var window = new BrowserWindow(profile, new ProcessStartInfo(executable, [.. profile.Switches, .. urls])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,

            // Keeps its crash reports out of the folder of the person's usual profile.
            Environment = { ["CHROME_CONFIG_HOME"] = profile.Path },
        });
        try
        {
            await window.StartAsync(cancellation);
            return window;
        }
        catch
        {
            window.Dispose();
            throw;
        }
    }

    /// <summary>Ends when the person closes the browser; or, on cancellation, closes it, since it is about to lose its proxy.</summary>
    /// <exception cref="IOException">The browser failed.</exception>
    public async Task KeepOpenAsync(CancellationToken cancellation)
    {
        var closed = _exitedAtOnce ? ProfileClosedAsync(cancellation) : _exited.Task.WaitAsync(cancellation);
        await closed.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (cancellation.IsCancellationRequested)
        {
            await CloseAsync();
        }
        else
        {
            ThrowIfFailed();
        }
    }

    public void Dispose() => _process.Dispose();

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int SendSignal(int processId, int signal);

    private async Task StartAsync(CancellationToken cancellation)
    {
        try
        {
            _process.Start();
        }
        catch (Win32Exception failure)
        {
            throw new IOException($"{_process.StartInfo.FileName} cannot be started. Set Revisit:Browser to Chrome, Edge or Chromium.", failure);
        }

        // Its chatter is read and dropped.
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
        await _exited.Task.WaitAsync(StartWatch, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (_process.HasExited && !cancellation.IsCancellationRequested)
        {
            ThrowIfFailed();
            _exitedAtOnce = true;
        }
    }

    // The person closed it at once, or another of its processes took the addresses and may not have locked the profile yet.
    private async Task ProfileClosedAsync(CancellationToken cancellation)
    {
        do
        {
            await Task.Delay(StartWatch, cancellation);
        }
        while (_profile.IsOpen);
    }

    private void ThrowIfFailed()
    {
        if (_process.ExitCode != 0)
        {
            throw new IOException(BrowserLocator.HasDisplay
                ? $"{_process.StartInfo.FileName} stopped with exit code {_process.ExitCode}. Try again, or set Revisit:Browser to another browser."
                : "There is no display to open a browser on. Use `myadchoices run`, and point a browser at its proxy.");
        }
    }

    // Asked first, so that it saves its cookies and tabs.
    private async Task CloseAsync()
    {
        if (_process.HasExited)
        {
            return;
        }

        _ = OperatingSystem.IsWindows() ? _process.CloseMainWindow() : SendSignal(_process.Id, Sigterm) == 0;
        await _exited.Task.WaitAsync(CloseLimit).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!_process.HasExited)
        {
            _process.Kill(entireProcessTree: true);
        }
    }
}
