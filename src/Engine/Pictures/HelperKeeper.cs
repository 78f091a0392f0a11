using System.ComponentModel;
using System.Diagnostics;
using MyAdChoices.Ocr;

namespace MyAdChoices.Engine.Pictures;

/// <summary>Starts the helper when it is needed, replaces it when it fails, and ends it when it is idle. One caller at a time.</summary>
internal sealed class HelperKeeper : IDisposable
{
    public static readonly TimeSpan IdleLimit = TimeSpan.FromSeconds(45);
    public static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(30);

    private readonly Func<ProcessStartInfo> _command;
    private readonly TimeProvider _time;
    private readonly ITimer _idle;
    private readonly Lock _gate = new();

    // Guarded by _gate. While the helper is in use, only its caller may dispose of it.
    private HelperProcess? _helper;
    private bool _isInUse;
    private bool _isDisposed;

    // Written by the one caller.
    private long _failedAt;
    private volatile string? _whyNotStarted;

    public HelperKeeper(Func<ProcessStartInfo> command, TimeProvider time)
    {
        (_command, _time) = (command, time);
        _idle = time.CreateTimer(_ => EndUnlessInUse(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    public string? WhyNotStarted => OcrFiles.Missing() is { } path ? $"{path} is missing" : _whyNotStarted;

    public int? ProcessId => _helper?.Id;

    public Task StartAsync() => UseAsync(_ => Task.FromResult(new PictureReading("")));

    public Task<PictureReading> ReadAsync(ReadOnlyMemory<byte> picture) => UseAsync(helper => helper.ReadAsync(picture));

    public void Dispose()
    {
        lock (_gate)
        {
            _isDisposed = true;
            _idle.Dispose();
            _helper?.Kill();
            EndUnlessInUse();
        }
    }

    private async Task<PictureReading> UseAsync(Func<HelperProcess, Task<PictureReading>> use)
    {
        var isSound = false;
        try
        {
            if (await AcquireAsync() is not { } helper)
            {
                return PictureReading.Failed(PictureFailure.OcrUnavailable);
            }

            var reading = await use(helper);
            isSound = reading.Failure is not (PictureFailure.HelperCrashed or PictureFailure.TooSlow or PictureFailure.TooMuchMemory);
            return reading.Failure is { } failure ? PictureReading.Failed(failure) : reading;
        }
        finally
        {
            Release(isSound);
        }
    }

    private async Task<HelperProcess?> AcquireAsync()
    {
        try
        {
            HelperProcess started;
            lock (_gate)
            {
                if (_helper?.HasEnded == true)
                {
                    EndUnlessInUse();
                }

                _isInUse = true;
                var failedLately = _whyNotStarted is not null && _time.GetElapsedTime(_failedAt) < RetryAfter;
                if (_helper is not null || _isDisposed || failedLately || OcrFiles.Missing() is not null)
                {
                    return _helper;
                }

                _helper = started = new HelperProcess(_command(), _time);
            }

            if ((_whyNotStarted = await started.StartedAsync()) is null)
            {
                return started;
            }
        }
        catch (Win32Exception failure)
        {
            _whyNotStarted = failure.Message;
        }

        _failedAt = _time.GetTimestamp();
        return null;
    }

    private void Release(bool isSound)
    {
        lock (_gate)
        {
            _isInUse = false;
            if (isSound && !_isDisposed)
            {
                _idle.Change(IdleLimit, Timeout.InfiniteTimeSpan);
            }
            else
            {
                EndUnlessInUse();
            }
        }
    }

    private void EndUnlessInUse()
    {
        lock (_gate)
        {
            if (!_isInUse)
            {
                _helper?.Dispose();
                _helper = null;
            }
        }
    }
}
