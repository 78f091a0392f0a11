using MyAdChoices.Categorization;
using MyAdChoices.Engine.History;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Reports;

/// <param name="Key">A topic id, a tracker or a site.</param>
public sealed record PageCount(string Key, int Pages);

/// <summary>What the person read on one top-level topic in a period, and who saw it. Lists have the most pages first.</summary>
/// <param name="Share">Of the period's pages that have a topic.</param>
/// <param name="Steps">Pages in each step of the period.</param>
public sealed record TopicReport(
    string Topic, int Pages, double Share, IReadOnlyList<int> Steps,
    IReadOnlyList<PageCount> Trackers, IReadOnlyList<PageCount> SubTopics, IReadOnlyList<PageCount> Sites)
{
    /// <summary>How many of the pages were on a sensitive sub-topic.</summary>
    public int SensitivePages => SubTopics.Where(topic => SensitiveTopics.Has(topic.Key)).Sum(topic => topic.Pages);

    /// <summary>The trackers that saw one of those.</summary>
    public IReadOnlyCollection<string> SensitiveTrackers { get; init; } = [];

    /// <summary>One report for each top-level topic that was read, the most read first.</summary>
    /// <param name="only">A top-level topic, when the others are not wanted.</param>
    public static IReadOnlyList<TopicReport> Of(IEnumerable<VisitRecord> history, Period period, string? only = null) => Of(
        history.Where(visit => period.Contains(visit.Time)).GroupBy(visit => period.StepOf(visit.Time)).Select(step => (step.Key, PageTotals.Count(step))),
        period,
        only,
        countsSites: true);

    /// <summary>The same for the stored history, from its daily totals. <see cref="Sites"/> are counted only for a single topic.</summary>
    public static IReadOnlyList<TopicReport> OfStored(HistoryQueries history, Period period, string? only = null) =>
        Of(period.TotalsIn(history), period, only, countsSites: only is not null);

    private static TopicReport[] Of(IEnumerable<(int Step, byte[] Totals)> parts, Period period, string? only, bool countsSites)
    {
        var (counters, trackers, sites, total) = (new Dictionary<string, Counter>(), new NameNumbers(), new NameNumbers(), 0);
        foreach (var (step, bytes) in parts)
        {
            foreach (var totals in PageTotals.Read(bytes, sites, trackers).Where(totals => totals.Topic is not null))
            {
                total += totals.Pages;
                if (Taxonomy.TopOf(totals.Topic!) is var top && (only is null || only == top))
                {
                    var counter = counters.GetValueOrDefault(top) ?? (counters[top] = new(period.Starts.Count, Taxonomy.IsSensitive(top), trackers, sites));
                    counter.Add(totals, step, countsSites);
                }
            }
        }

        return [.. counters.Select(entry => entry.Value.ToReport(entry.Key, total))
            .OrderByDescending(report => report.Pages).ThenBy(report => report.Topic, StringComparer.Ordinal)];
    }

    private sealed class Counter(int stepCount, bool isAllSensitive, NameNumbers trackers, NameNumbers sites)
    {
        private readonly int[] _steps = new int[stepCount];
        private readonly PageCounter _trackers = new(trackers);
        private readonly PageCounter _sensitiveTrackers = new(trackers);
        private readonly PageCounter _sites = new(sites);
        private readonly Dictionary<string, int> _subTopics = [];

        public void Add(PageTotals totals, int step, bool countsSites)
        {
            _steps[step] += totals.Pages;
            _subTopics[totals.Topic!] = _subTopics.GetValueOrDefault(totals.Topic!) + totals.Pages;
            _trackers.Add(totals.Trackers);
            if (countsSites)
            {
                _sites.Add(totals.Sites);
            }

            if (!isAllSensitive && SensitiveTopics.OfSubjects.Contains(totals.Topic!))
            {
                _sensitiveTrackers.Add(totals.Trackers);
            }
        }

        public TopicReport ToReport(string topic, int total)
        {
            PageCount[] subTopics = [.. _subTopics.Select(entry => new PageCount(entry.Key, entry.Value)).OrderByDescending(count => count.Pages)];
            return new(topic, _steps.Sum(), (double)_steps.Sum() / total, _steps, _trackers.Ranked(), subTopics, _sites.Ranked())
            {
                SensitiveTrackers = [.. (isAllSensitive ? _trackers : _sensitiveTrackers).Counted],
            };
        }
    }
}
