using System.Runtime.InteropServices;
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

        var (pages, counts) = (0, new Dictionary<string, int>());
        foreach (var visit in history.VisitsSince(period.Starts[0]).Where(visit => !visit.Imported))
        {
            pages++;
            for (var index = 0; index < visit.Trackers.Count; index++)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(counts, visit.Trackers[index], out _)++;
            }
        }

        var ranked = counts.OrderByDescending(count => count.Value).ThenBy(count => count.Key, StringComparer.Ordinal);
        return new(pages, [.. ranked.Select(count => new PageCount(count.Key, count.Value))]);
    }
}
