using MyAdChoices.Ocr;

namespace MyAdChoices.Engine.Pictures;

/// <summary>Readings by the SHA-256 of the picture's file, in hexadecimal. Called from any thread.</summary>
internal interface IReadingCache
{
    PictureReading? Find(string hash);

    void Keep(string hash, PictureReading reading);

    void Clear();
}

/// <summary>The latest 2,000 readings, in memory.</summary>
internal sealed class RecentReadings : IReadingCache
{
    private readonly BoundedCache<string, PictureReading> _readings = new(2000);

    public PictureReading? Find(string hash) => _readings.TryGet(hash, out var reading) ? reading : null;

    public void Keep(string hash, PictureReading reading) => _readings.Set(hash, reading);

    public void Clear() => _readings.Clear();
}
