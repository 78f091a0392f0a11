using MyAdChoices.Storage;

namespace MyAdChoices.Engine.History;

/// <summary>The person's pages as totals, a day of their own clock at a time. The history stores those of past days.</summary>
internal sealed class DailyTotals(HistoryStore history, TimeProvider time)
{
    /// <summary>Ten years: the most that a screen shows.</summary>
    public const int MaxDays = 3653;

    public static DateTimeOffset StartOfDay(int daysAgo, TimeProvider time)
    {
        var day = time.GetLocalNow().Date.AddDays(-daysAgo);
        return new DateTimeOffset(day, time.LocalTimeZone.GetUtcOffset(day));
    }

    /// <summary>For <see cref="PageTotals.Read"/>. The end is not included.</summary>
    public byte[] Between(DateTimeOffset start, DateTimeOffset end) => history.TotalsOfDay(start, end, PageTotals.Count);

    /// <summary>Each of these counts one past day that has no totals yet, so that no screen has to.</summary>
    public IEnumerable<Action> MissingDays() => history.Visits() is [var oldest, ..]
        ? Enumerable.Range(1, MaxDays).Select(daysAgo => (Start: StartOfDay(daysAgo, time), End: StartOfDay(daysAgo - 1, time)))
            .TakeWhile(day => day.End > oldest.Time).Where(day => history.LacksTotalsOfDay(day.Start, day.End))
            .Select(day => new Action(() => Between(day.Start, day.End)))
        : [];
}
