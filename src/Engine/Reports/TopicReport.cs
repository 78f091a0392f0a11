using MyAdChoices.Categorization;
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
    public static IReadOnlyList<TopicReport> Of(IEnumerable<VisitRecord> history, Period period, string? only = null)
    {
        var counters = new Dictionary<string, Counter>();
        var counterOfSubTopic = new Dictionary<string, Counter?>();
        var (trackers, subTopics, sites) = (new PageCounter.Names(), new PageCounter.Names(), new PageCounter.Names());
        var total = 0;
        foreach (var visit in history)
        {
            if (visit.Topic is { } topic && period.StepOf(visit.Time) is >= 0 and var step)
            {
                if (!counterOfSubTopic.TryGetValue(topic, out var counter))
                {
                    var top = Taxonomy.TopOf(topic);
                    if (only is null || only == top)
                    {
                        counters.TryAdd(top, new Counter(period.Starts.Count, Taxonomy.IsSensitive(top), trackers, subTopics, sites));
                    }

                    counterOfSubTopic[topic] = counter = counters.GetValueOrDefault(top);
                }

                counter?.Add(visit, step);
                total++;
            }
        }

        return [.. counters.Select(entry => entry.Value.ToReport(entry.Key, total))
            .OrderByDescending(report => report.Pages).ThenBy(report => report.Topic, StringComparer.Ordinal)];
    }

    private sealed class Counter(int stepCount, bool isAllSensitive, PageCounter.Names trackers, PageCounter.Names subTopics, PageCounter.Names sites)
    {
        private readonly int[] _steps = new int[stepCount];
        private readonly PageCounter _trackers = new(trackers);
        private readonly PageCounter _sensitiveTrackers = new(trackers);
        private readonly PageCounter _subTopics = new(subTopics);
        private readonly PageCounter _sites = new(sites);

        public void Add(VisitRecord visit, int step)
        {
            _steps[step]++;
            _subTopics.Add(visit.Topic!);
            _sites.Add(visit.Site);
            _trackers.AddEach(visit.Trackers);
            if (!isAllSensitive && SensitiveTopics.OfSubjects.Contains(visit.Topic!))
            {
                _sensitiveTrackers.AddEach(visit.Trackers);
            }
        }

        public TopicReport ToReport(string topic, int total) =>
            new(topic, _steps.Sum(), (double)_steps.Sum() / total, _steps, _trackers.Ranked(), _subTopics.Ranked(), _sites.Ranked())
            {
                SensitiveTrackers = [.. (isAllSensitive ? _trackers : _sensitiveTrackers).Counted],
            };
    }
}
