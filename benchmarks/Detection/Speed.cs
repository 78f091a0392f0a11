using System.Diagnostics;
using MyAdChoices.Categorization;

namespace MyAdChoices.Detection.Benchmarks;

/// <summary>The ledger at its heaviest: 500 selectors, each with full windows of pages and revisit ads over the whole taxonomy.</summary>
internal static class Speed
{
    private const int Selectors = 500;
    private const int Window = 3915;
    private const int TrackersPerVisit = 20;

    private static readonly string[] Topics = [.. Taxonomy.Bundled.SubTopics.Select(topic => topic.Id)];
    private static readonly string[] SelectorNames = [.. Enumerable.Range(0, Selectors).Select(number => $"selector{number}.test")];
    private static readonly Random Seeded = new(1);

    public static bool Run()
    {
        var interests = Seeded.Zipf(Topics.Length, 1);
        var pages = Enumerable.Range(0, 10_000).Select(_ => Topics[Seeded.Pick(interests)]).ToArray();
        var verdict = MeasureVerdicts(pages);
        var slowdown = MeasureRecording(pages);
        return verdict <= 20 && slowdown <= 2;
    }

    private static Ledger NewLedger() => new(Topics, id => id, new DetectionOptions { MisreadRate = Categorizer.MisreadRate }, [1]);

    private static double MeasureVerdicts(string[] pages)
    {
        var ledger = NewLedger();
        for (var visit = 0; visit < Window; visit++)
        {
            ledger.RecordVisit(visit, "publisher.test", pages[visit]);
            foreach (var selector in SelectorNames)
            {
                ledger.RecordTracker(visit, selector);
                ledger.RecordRevisitAd(selector, pages[visit], Seeded.Chance(0.4) ? pages[visit] : Topics[Seeded.Next(Topics.Length)]);
            }
        }

        void Judge(int number)
        {
            var verdict = ledger.Judge(new AdFacts(SelectorNames[number % Selectors], "advertiser.test", pages[number + 1], pages[number], null, null));
            if (verdict.Class == AdClass.Undecided && !verdict.Reason.Contains("coin toss", StringComparison.Ordinal))
            {
                throw new InvalidOperationException($"No test was run: {verdict.Reason}");
            }
        }

        var median = Report("A verdict in both scenarios, nothing cached", 1000, Judge);
        Report("A verdict on the same page again", 1000, _ => Judge(0));
        Report("Uniqueness for one selector", 1000, number => ledger.UniquenessBits(SelectorNames[number % Selectors], Ledger.ReferenceProfile));
        Report($"The view of {Selectors} trackers", 100, _ => ledger.Trackers());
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
        var times = Enumerable.Range(0, count).Select(number =>
        {
            var started = Stopwatch.GetTimestamp();
            action(number);
            return Stopwatch.GetElapsedTime(started).TotalMilliseconds;
        }).Order().ToArray();
        Console.WriteLine($"{name}: median {times[count / 2]:F2} ms, 99th percentile {times[(count * 99 / 100) - 1]:F2} ms");
        return times[count / 2];
    }
}
