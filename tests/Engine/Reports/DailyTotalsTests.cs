using Microsoft.Extensions.Time.Testing;
using MyAdChoices.Engine.History;
using MyAdChoices.Engine.Reports;
using MyAdChoices.Storage;
using Serilog.Core;

namespace MyAdChoices.Engine.Tests.Reports;

internal sealed class DailyTotalsTests
{
    private static readonly string[] Topics = ["travel/trains", "travel/hotels", "home/gardening", null];

    [Test]
    public void Totals_agree_with_the_visits_across_a_change_of_clocks_and_of_time_zone([Values(7, 60)] int days)
    {
        using var folder = new TemporaryFolder();
        var (clock, random) = (new FakeTimeProvider(new DateTimeOffset(2030, 11, 1, 20, 0, 0, TimeSpan.Zero)), new Random(days));
        using var store = HistoryStore.Open(folder.File("history.db"), clock, Logger.None);
        for (var id = 6000; id > 0; id--)
        {
            string[] trackers = [.. Enumerable.Range(0, random.Next(4)).Select(_ => $"tracker{random.Next(20)}.test").Distinct()];
            store.SaveVisit(new VisitRecord(id, clock.GetUtcNow().AddMinutes(-15 * id), $"site{random.Next(50)}.test", random.GetItems(Topics, 1)[0], trackers));
        }

        var totals = new DailyTotals(store, clock);
        foreach (var zone in new[] { "Europe/Paris", "Asia/Kathmandu" })
        {
            clock.SetLocalTimeZone(TimeZoneInfo.FindSystemTimeZoneById(zone));
            Assert.That(totals.MissingDays().Count(), Is.InRange(60, 63));
            totals.MissingDays().ToList().ForEach(count => count());
            store.Flush();
            Assert.That(totals.MissingDays(), Is.Empty);

            var period = Period.LastDays(days, clock);
            var visits = store.Visits().Where(visit => period.Contains(visit.Time) && visit.Topic is ['t', ..]).ToList();
            var travel = TopicReport.OfStored(new HistoryQueries(store, null, null, totals), period, only: "travel").Single();

            Assert.That(travel.Steps, Is.EqualTo(period.Starts.Select((_, step) => visits.Count(visit => period.StepOf(visit.Time) == step))));
            Assert.That(travel.Trackers, Is.EquivalentTo(Counts(visits.SelectMany(visit => visit.Trackers))).And.Ordered.Descending.By(nameof(PageCount.Pages)));
            Assert.That(travel.Sites, Is.EquivalentTo(Counts(visits.Select(visit => visit.Site))));
            Assert.That(travel.SubTopics, Is.EquivalentTo(Counts(visits.Select(visit => visit.Topic))));
        }
    }

    private static IEnumerable<PageCount> Counts(IEnumerable<string> names) => names.CountBy(name => name).Select(count => new PageCount(count.Key, count.Value));
}
