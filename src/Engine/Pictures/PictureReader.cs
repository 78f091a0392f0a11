using System.Diagnostics;
using System.Security.Cryptography;
using MyAdChoices.Ocr;

namespace MyAdChoices.Engine.Pictures;

/// <summary>Reads the words in pictures, one at a time, in a helper process that runs only while there is work. Thread-safe.</summary>
public sealed class PictureReader : IDisposable
{
    private readonly IReadingCache _cache;
    private readonly Turns _turns;
    private readonly HelperKeeper _helper;
    private int _timesForgotten;

    public PictureReader()
        : this(new RecentReadings(), TimeProvider.System)
    {
    }

    internal PictureReader(IReadingCache cache, TimeProvider time, Func<ProcessStartInfo>? command = null)
    {
        _cache = cache;
        _turns = new Turns(places: 1, placesPerSite: 1, time);
        _helper = new HelperKeeper(command ?? HelperCommand.Create, time);
    }

    /// <summary>Why the helper cannot start, as far as is known without trying. Null when nothing stands in the way.</summary>
    public string? Problem => _helper.WhyNotStarted;

    /// <summary>Null while no helper runs.</summary>
    public int? HelperProcessId => _helper.ProcessId;

    /// <summary>Starts the helper to find out the <see cref="Problem"/>.</summary>
    public async Task<string?> CheckAsync()
    {
        await WarmUpAsync();
        return Problem;
    }

    /// <param name="picture">A JPEG, PNG, WebP or GIF file.</param>
    public Task<PictureReading> ReadAsync(ReadOnlyMemory<byte> picture) => ReadAsync(picture, "");

    public void Dispose() => _helper.Dispose();

    /// <param name="site">Whose turn it takes.</param>
    internal async Task<PictureReading> ReadAsync(ReadOnlyMemory<byte> picture, string site)
    {
        if (picture.Length > PictureLimits.MaxBytes)
        {
            return PictureReading.Failed(PictureFailure.TooManyBytes);
        }

        if (!PictureFormats.IsKnown(picture.Span))
        {
            return PictureReading.Failed(PictureFailure.UnknownFormat);
        }

        var hash = Convert.ToHexStringLower(SHA256.HashData(picture.Span));
        var timesForgotten = Volatile.Read(ref _timesForgotten);
        if (_cache.Find(hash) is { } known)
        {
            return known;
        }

        using var turn = await _turns.TakeAsync(site);
        if (turn is null)
        {
            return PictureReading.Failed(PictureFailure.TooManyAsked);
        }

        // The same picture may have been just ahead in the queue.
        if (_cache.Find(hash) is { } justRead)
        {
            return justRead;
        }

        var reading = await _helper.ReadAsync(picture);
        var wouldRecur = reading.Failure is null or PictureFailure.Damaged or PictureFailure.TooManyPixels;
        if (wouldRecur && timesForgotten == Volatile.Read(ref _timesForgotten))
        {
            _cache.Keep(hash, reading);
        }

        return reading;
    }

    /// <summary>Readings do not say where they were seen, so all of them go.</summary>
    internal void Forget()
    {
        Interlocked.Increment(ref _timesForgotten);
        _cache.Clear();
        _turns.Forget();
    }

    private async Task WarmUpAsync()
    {
        using var turn = await _turns.TakeAsync("");
        if (turn is not null)
        {
            await _helper.StartAsync();
        }
    }
}
