using MyAdChoices.Engine.History;

namespace MyAdChoices.Engine.Reports;

/// <summary>A stretch of time that ends with the present hour or day, cut into steps on the person's own clock.</summary>
public sealed class Period
{
    private const int MaxSteps = 45;

    private readonly DateTimeOffset[] _partStarts;
    private readonly int _partsPerStep;
    private readonly long[] _startTicks;

    private Period(IEnumerable<DateTimeOffset> partStarts, int partsPerStep, TimeSpan step)
    {
        (_partStarts, _partsPerStep) = ([.. partStarts], partsPerStep);
        Starts = [.. _partStarts.Where((_, part) => part % partsPerStep == 0)];
        Step = step;
        _startTicks = [.. Starts.Select(start => start.UtcTicks)];
    }

    /// <summary>When each step begins, in local time. The last one has no end.</summary>
    public IReadOnlyList<DateTimeOffset> Starts { get; }

    public TimeSpan Step { get; }

    public static Period LastHours(int hours, TimeProvider time)
    {
        var now = time.GetLocalNow();
        var thisHour = now.AddTicks(-(now.Ticks % TimeSpan.TicksPerHour));
        var starts = Enumerable.Range(1 - hours, hours).Select(hour => TimeZoneInfo.ConvertTime(thisHour.AddHours(hour), time.LocalTimeZone));
        return new Period(starts, partsPerStep: 1, TimeSpan.FromHours(1));
    }

    /// <summary>A long period takes several days a step, and is rounded up to whole steps.</summary>
    public static Period LastDays(int days, TimeProvider time)
    {
        var daysPerStep = (days + MaxSteps - 1) / MaxSteps;
        var steps = (days + daysPerStep - 1) / daysPerStep;
        var midnights = Enumerable.Range(0, steps * daysPerStep).Reverse().Select(daysAgo => DailyTotals.StartOfDay(daysAgo, time));
        return new Period(midnights, daysPerStep, TimeSpan.FromDays(daysPerStep));
    }

    /// <summary>At least a week and at most ten years.</summary>
    public static Period Since(DateTimeOffset first, TimeProvider time)
    {
        var days = (time.GetLocalNow().Date - TimeZoneInfo.ConvertTime(first, time.LocalTimeZone).Date).Days + 1;
        return LastDays(Math.Clamp(days, 7, DailyTotals.MaxDays), time);
    }

    /// <summary>The index of the step that holds <paramref name="time"/>; -1 before the first.</summary>
    public int StepOf(DateTimeOffset time) => _startTicks.AsSpan().BinarySearch(time.UtcTicks) is var found && found >= 0 ? found : ~found - 1;

    public bool Contains(DateTimeOffset time) => time.UtcTicks >= _startTicks[0];

    /// <summary>The totals of each of its single hours or days, with the step that it belongs to.</summary>
    internal IEnumerable<(int Step, byte[] Totals)> TotalsIn(HistoryQueries history) =>
        _partStarts.Zip([.. _partStarts[1..], DateTimeOffset.MaxValue], history.Totals.Between).Select((totals, part) => (part / _partsPerStep, totals));
}
