using System.Diagnostics;
using MyAdChoices.Categorization;

namespace MyAdChoices.Detection.Benchmarks;

/// <summary>The ledger at its heaviest: selectors with full windows of pages, ads and revisit ads over the whole taxonomy.</summary>
internal static class Speed
{
    private const int Selectors = 500;
    private const int FullSelectors = 20;
    private const int Window = 3915;
    private const int TrackersPerVisit = 20;

    private static readonly string[] Topics = [.. Taxonomy.Bundled.SubTopics.Select(topic => topic.Id)];
    private static readonly string[] SelectorNames = [.. Enumerable.Range(0, Selectors).Select(number => $"selector{number}.test")];
    private static readonly Random Seeded = new(1);

    public static bool Run()
    {
        var interests = Seeded.Zipf(Topics.Length, 1);
        var pages = Enumerable.Range(0, 10_000).Select(_ => Topics[Seeded.Pick(interests)]).ToArray();
        var (verdict, slowdown) = (MeasureVerdicts(pages), MeasureRecording(pages));
        FullHistory.Measure(NewLedger, pages, SelectorNames);
        return Targets.Report(("a verdict in 5 ms at the median", verdict <= 5), ("recording at most twice as slow when full", slowdown <= 2));
    }

    /// <summary>Four likely topics. One in ten is for a site that was visited.</summary>
    public static AdFacts AnyAd(string selector, int visit, string[] pages)
    {
        var page = pages[visit % pages.Length];
        var topics = Seeded.GetItems(Topics, 3).Prepend(Seeded.Chance(0.4) ? page : Topics[Seeded.Next(Topics.Length)]).Distinct().ToArray();
        var advertiser = Seeded.Chance(0.1) ? $"site{Seeded.Next(300)}.test" : $"brand{Seeded.Next(2000)}.test";
        return new AdFacts(selector, advertiser, topics[0], page, $"site{visit % 300}.test", visit)
        {
            Topics = topics.Index().ToDictionary(entry => entry.Item, entry => entry.Index == 0 ? 0.7 : 0.08),
        };
    }

    private static Ledger NewLedger() => new(Topics, id => id, new DetectionOptions { Model = DetectionModel.Mixture, MisreadRate = Categorizer.MisreadRate }, [1]);

    private static double MeasureVerdicts(string[] pages)
    {
        var ledger = NewLedger();
        for (var visit = 0; visit < 2 * Window; visit++)
        {
            ledger.RecordVisit(visit, $"site{visit % 300}.test", pages[visit]);
            foreach (var selector in SelectorNames[..FullSelectors])
            {
                ledger.RecordTracker(visit, selector);
                ledger.RecordAd(AnyAd(selector, visit, pages));
                ledger.RecordRevisitAd(AnyAd(selector, visit, pages));
            }
        }

        void Judge(int number)
        {
            var verdict = ledger.Judge(AnyAd(SelectorNames[number % FullSelectors], number, pages) with { VisitId = null, Advertiser = "advertiser.test" });
            if (verdict.Chance is null || verdict.Error is null)
            {
                throw new InvalidOperationException($"No test was run: {verdict.Reason}");
            }
        }

        var median = Report("A verdict in both scenarios with the minimax test, nothing cached", 1000, number =>
        {
            ledger.RecordRevisitAd(AnyAd(SelectorNames[number % FullSelectors], number, pages));
            Judge(number);
        });
        Report("Another ad on the same page", 1000, _ => Judge(0));
        Report("A company's share", 200, number => ledger.TargetingOf(SelectorNames[number % FullSelectors]));
        Report("Uniqueness for one selector", 1000, number => ledger.UniquenessBits(SelectorNames[number % FullSelectors], Ledger.ReferenceProfile));
        return median;
    }

    private static double MeasureRecording(string[] pages)
    {
        const int Step = 1000;
        var ledger = NewLedger();
        var steps = new List<double>();
        for (var first = 0; first < 100_000; first += Step)
        {
            var started = Stopwatch.GetTimestamp();
            for (var visit = first; visit < first + Step; visit++)
            {
                // As the engine does it: the topic comes after the trackers.
                ledger.RecordVisit(visit, $"site{visit % 5000}.test", null);
                for (var tracker = 0; tracker < TrackersPerVisit; tracker++)
                {
                    ledger.RecordTracker(visit, SelectorNames[Seeded.Next(Selectors)]);
                }

                ledger.RecordVisit(visit, "", pages[visit % pages.Length]);
            }

            steps.Add(Stopwatch.GetElapsedTime(started).TotalMicroseconds / Step);
        }

        var (early, late) = (steps[..10].Order().ElementAt(5), steps[^10..].Order().ElementAt(5));
        Console.WriteLine($"Recording a visit with {TrackersPerVisit} trackers: {early:F1} µs in the first 10,000 visits, {late:F1} µs in the last " +
            $"of 100,000 (ratio {late / early:F2}); {steps.Sum() * Step / 1e6:F2} s for all");
        return late / early;
    }

    private static double Report(string name, int count, Action<int> action)
    {
        // The first round lets the runtime compile the hot code.
        Enumerable.Range(count, count).ToList().ForEach(action);
        var cpu = Environment.CpuUsage.TotalTime;
        var times = Enumerable.Range(0, count).Select(number =>
        {
            var started = Stopwatch.GetTimestamp();
            action(number);
            return Stopwatch.GetElapsedTime(started).TotalMilliseconds;
        }).Order().ToArray();
        Console.WriteLine($"{name}: median {times[count / 2]:F2} ms, 99th percentile {times[(count * 99 / 100) - 1]:F2} ms; "
            + $"mean CPU time {(Environment.CpuUsage.TotalTime - cpu).TotalMilliseconds / count:F2} ms");
        return times[count / 2];
    }
}
