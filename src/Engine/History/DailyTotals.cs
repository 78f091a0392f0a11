using MyAdChoices.Engine.Reports;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.History;

/// <summary>The person's pages as totals, a day of their own clock at a time. The history stores those of past days.</summary>
internal sealed class DailyTotals(HistoryStore history, TimeProvider time)
{
    /// <summary>Each is for <see cref="PageTotals.Read"/>.</summary>
    public IEnumerable<(int Step, byte[] Totals)> In(Period period) => period.Parts().Select(part => (part.Step, Count(part)));

    /// <summary>Each of these counts one past day that has no totals yet, so that no screen has to.</summary>
    public IEnumerable<Action> MissingDays() => history.Visits() is [var oldest, ..]
        ? Period.Since(oldest.Time, time).Parts().Where(day => history.LacksTotalsOfDay(day.Start, day.End)).Select(day => new Action(() => Count(day)))
        : [];

    private byte[] Count(Period.Part part) => history.TotalsOfDay(part.Start, part.End, PageTotals.Count);
}
