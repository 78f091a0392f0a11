using System.Diagnostics;
using MyAdChoices.Ocr;

namespace MyAdChoices.Engine.Pictures;

/// <summary>One run of the OCR helper, for one caller at a time. It is ended when it passes a limit of time or memory.</summary>
internal sealed class HelperProcess : IDisposable
{
    private static readonly TimeSpan WatchInterval = TimeSpan.FromMilliseconds(25);

    private readonly Process _process;
    private readonly TimeProvider _time;

    /// <summary>The first line on its standard error, or null once that has closed without one.</summary>
    private readonly TaskCompletionSource<string?> _complaint = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <exception cref="System.ComponentModel.Win32Exception">The program cannot be run.</exception>
    public HelperProcess(ProcessStartInfo command, TimeProvider time)
    {
        command.RedirectStandardInput = command.RedirectStandardOutput = command.RedirectStandardError = true;
        command.CreateNoWindow = true;
        _time = time;
        _process = Process.Start(command)!;
        Id = _process.Id;
        _process.ErrorDataReceived += (_, line) => _ = line.Data is not "" && _complaint.TrySetResult(line.Data);
        _process.BeginErrorReadLine();
    }

    public int Id { get; }

    public bool HasEnded => _process.HasExited;

    /// <summary>Null once it is ready; otherwise, why it is not.</summary>
    public async Task<string?> StartedAsync() =>
        await WatchAsync(HelperWire.ReceiveReadingAsync(_process.StandardOutput.BaseStream)) switch
        {
            { Failure: null } => null,
            { Words: not "" } stated => stated.Words,
            { Failure: PictureFailure.TooSlow } => $"it was not ready in {PictureLimits.MaxTime.TotalSeconds} seconds",
            _ => await LastWordsAsync() ?? "it ended at once",
        };

    public Task<PictureReading> ReadAsync(ReadOnlyMemory<byte> picture) => WatchAsync(ExchangeAsync(picture));

    /// <summary>Safe to call from any thread. A reading under way then fails.</summary>
    public void Kill()
    {
        try
        {
            _process.Kill();
            _process.WaitForExit(TimeSpan.FromSeconds(1));
        }
        catch (Exception failure) when (failure is InvalidOperationException or System.ComponentModel.Win32Exception)
        {
            // It has ended already.
        }
    }

    public void Dispose()
    {
        Kill();
        _process.StandardInput.BaseStream.Dispose();
        _process.StandardOutput.Dispose();
        _process.Dispose();
    }

    private Task<string?> LastWordsAsync()
    {
        Kill();
        return _complaint.Task;
    }

    private async Task<PictureReading> ExchangeAsync(ReadOnlyMemory<byte> picture)
    {
        await HelperWire.SendAsync(_process.StandardInput.BaseStream, picture);
        return await HelperWire.ReceiveReadingAsync(_process.StandardOutput.BaseStream);
    }

    /// <summary>Watches from outside, which works on every system and whatever state the helper is in.</summary>
    private async Task<PictureReading> WatchAsync(Task<PictureReading> answer)
    {
        var start = _time.GetTimestamp();
        PictureFailure? passedLimit = null;
        while (passedLimit is null && await Task.WhenAny(answer, Task.Delay(WatchInterval)) != answer)
        {
            passedLimit = _time.GetElapsedTime(start) > PictureLimits.MaxTime ? PictureFailure.TooSlow
                : MemoryInUse() > PictureLimits.MaxHelperMemory ? PictureFailure.TooMuchMemory
                : null;
        }

        if (passedLimit is { } limit)
        {
            Kill();
            return PictureReading.Failed(limit);
        }

        try
        {
            return await answer;
        }
        catch (IOException)
        {
            return PictureReading.Failed(PictureFailure.HelperCrashed);
        }
    }

    private long MemoryInUse()
    {
        try
        {
            _process.Refresh();
            return _process.WorkingSet64;
        }
        catch (InvalidOperationException)
        {
            return 0;
        }
    }
}
