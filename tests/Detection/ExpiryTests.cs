using System.Text.Json;

namespace MyAdChoices.Detection.Tests;

public class ExpiryTests
{
    private const int Visits = 400;

    private static readonly string[] Selectors = ["ads.test", "one.owned", "two.owned"];

    [Test]
    public void A_ledger_that_drops_its_oldest_answers_as_one_that_never_had_them([Values(1, 150, 397)] int firstKept)
    {
        var (expired, replayed) = (Recorded(firstVisit: 0), Recorded(firstKept));
        Assert.That(Answers(expired), Does.Contain("old-selector.test").And.Contain("old-tracker.test"));

        Assert.That(expired.TryKeepOnly(new KeptHistory(Visits - firstKept, firstKept, TimeOf(firstKept), TimeOf(firstKept), Selectors.ToHashSet())));

        Assert.That(Answers(expired), Is.EqualTo(Answers(replayed)));
    }

    [Test]
    public void When_nothing_is_kept_nothing_is_left()
    {
        var ledger = Recorded(firstVisit: 0);

        Assert.That(ledger.TryKeepOnly(new KeptHistory(0, null, null, null, new HashSet<string>())));

        Assert.That(Answers(ledger), Is.EqualTo(Answers(new Person().Ledger)));
    }

    [TestCase(100, 250)]
    [TestCase(500, 0)]
    [TestCase(100, 9999)]
    public void A_history_that_is_not_the_newest_of_the_ledger_is_refused(int visits, long firstVisit)
    {
        var ledger = Recorded(firstVisit: 0);

        Assert.That(ledger.TryKeepOnly(new KeptHistory(visits, firstVisit, null, null, new HashSet<string>())), Is.False);
        Assert.That(Answers(ledger), Is.EqualTo(Answers(Recorded(firstVisit: 0))));
    }

    private static DateTimeOffset TimeOf(int visit) => DateTimeOffset.UnixEpoch.AddYears(50).AddHours(visit);

    private static Ledger Recorded(int firstVisit)
    {
        var ledger = new Person().Ledger;
        for (var visit = firstVisit; visit < Visits; visit++)
        {
            var random = new Random(visit);
            string Topic() => random.GetItems(random.Next(2) == 0 ? Person.Interests : Person.Topics, 1)[0];
            var (site, topic, selector) = ($"site{random.Next(30)}.test", Topic(), visit == 0 ? "old-selector.test" : Selectors[visit % 3]);
            ledger.RecordVisit(visit, site, topic, imported: false, TimeOf(visit));
            ledger.RecordTrackers(visit, [selector, visit == 0 ? "old-tracker.test" : $"tracker{random.Next(9)}.test"]);
            ledger.RecordAd(new AdFacts(selector, null, Topic(), topic, site, visit) { Time = TimeOf(visit) });
            ledger.RecordRevisitAd(new AdFacts(selector, null, Topic(), topic, site, null) { Time = TimeOf(visit) });
        }

        return ledger;
    }

    private static string Answers(Ledger ledger) => JsonSerializer.Serialize(new object[]
    {
        ledger.Progress(), ledger.Trackers(), ledger.ActualProfile(),
        Selectors.Select(selector => new object[]
        {
            ledger.TargetingOf(selector), ledger.RevisitWorth("site1.test", Person.Interests[0]),
            ledger.Describe(selector)?.Topics,
        }),
    });
}
