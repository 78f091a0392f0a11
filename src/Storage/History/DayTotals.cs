namespace MyAdChoices.Storage.History;

/// <summary>
/// What was counted of the visits of each past day. The file has it and memory has the list of days. A day's totals go in the
/// same transaction as any change to its visits, and a new file starts with none. One writer at a time.
/// </summary>
internal sealed class DayTotals
{
    public const string Collection = "totals";

    private readonly HashSet<long> _days = [];

    // Null stands for those of a day that has been dropped.
    private readonly Dictionary<long, byte[]?> _unsaved = [];

    public bool HasUnsaved => _unsaved.Count > 0;

    /// <summary>A day is known by both its ends, since the time zone may change. Null for a stretch that cannot be a day.</summary>
    public static long? NumberOf(DateTimeOffset start, DateTimeOffset end) =>
        start.UtcTicks % TimeSpan.TicksPerMinute == 0 && end.UtcTicks % TimeSpan.TicksPerMinute == 0 && (end - start).TotalHours is >= 22 and <= 26
            ? (MinuteOf(start) << 16) + (long)(end - start).TotalMinutes
            : null;

    public void Load(HistoryFile file, Action<Exception> onDamage) => _days.UnionWith(file.NumbersIn(Collection, onDamage));

    public bool Has(long day) => _days.Contains(day);

    public byte[]? Find(long day, Func<long, byte[]?> readFromFile) => Has(day) ? _unsaved.GetValueOrDefault(day) ?? readFromFile(day) : null;

    public void Put(long day, byte[] totals)
    {
        _days.Add(day);
        _unsaved[day] = totals;
    }

    /// <summary>Drops each day that has a moment between these two, both included.</summary>
    public void Drop(DateTimeOffset first, DateTimeOffset last)
    {
        var (from, to) = (MinuteOf(first), MinuteOf(last));
        foreach (var day in _days)
        {
            if (day >> 16 <= to && from < (day >> 16) + (ushort)day)
            {
                _days.Remove(day);
                _unsaved[day] = null;
            }
        }
    }

    public void Clear() => Drop(DateTimeOffset.MinValue, DateTimeOffset.MaxValue);

    public List<Change> TakeChanges(bool everything)
    {
        if (everything)
        {
            Clear();
        }

        List<Change> changes = [.. _unsaved.Select(day => new Change(Collection, day.Key, day.Value))];
        _unsaved.Clear();
        return changes;
    }

    private static long MinuteOf(DateTimeOffset time) => time.UtcTicks / TimeSpan.TicksPerMinute;
}
