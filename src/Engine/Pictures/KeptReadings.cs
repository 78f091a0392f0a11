using MyAdChoices.Engine.History;
using MyAdChoices.Ocr;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Pictures;

/// <summary>
/// The latest readings in memory, and with the history those that may be stored: no more of an ad's words than its record keeps.
/// A picture with more is read again after a restart, since the words that matter may be the last.
/// </summary>
internal sealed class KeptReadings(ReadingCache cache, Func<bool> keepsWords) : IReadingCache
{
    private readonly RecentReadings _recent = new();

    public PictureReading? Find(string hash) =>
        _recent.Find(hash) ?? (cache.Find(hash, HistoryStore.KeepReadings) is { } words ? new PictureReading(words) : null);

    public void Keep(string hash, PictureReading reading)
    {
        _recent.Keep(hash, reading);
        if (reading is { Failure: null, Words.Length: <= AdRecord.MaxWordsLength } && keepsWords())
        {
            cache.Keep(cache.Mark, hash, reading.Words);
        }
    }

    public void Clear() => _recent.Clear();
}
