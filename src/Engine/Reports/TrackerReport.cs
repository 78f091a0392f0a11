using MyAdChoices.Engine.History;

namespace MyAdChoices.Engine.Reports;

/// <summary>Who was present on the pages of one period.</summary>
/// <param name="Pages">Those whose trackers are known: imported ones are left out.</param>
/// <param name="Trackers">The most pages first.</param>
public sealed record TrackerReport(int Pages, IReadOnlyList<PageCount> Trackers)
{
    public static TrackerReport Of(HistoryQueries history, Period period)
    {
        // The ledger has the whole history counted already.
        if (history.Visits() is [var oldest, ..] && period.Contains(oldest.Time) && history.Trackers() is [var busiest, ..] all)
        {
            return new((int)Math.Round(busiest.Pages / busiest.Share), [.. all.Select(tracker => new PageCount(tracker.Site, tracker.Pages))]);
        }

        var (sites, names) = (new NameNumbers(), new NameNumbers());
        var (pages, trackers) = (0, new PageCounter(names));
        foreach (var totals in period.TotalsIn(history).SelectMany(part => PageTotals.Read(part.Totals, sites, names)))
        {
            pages += totals.Watched;
            trackers.Add(totals.Trackers);
        }

        return new(pages, trackers.Ranked());
    }
}
