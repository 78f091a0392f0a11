using System.Text.Json;

namespace MyAdChoices.Detection.Tests;

public class ForgettingTests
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

    [Test]
    public void A_ledger_that_forgets_a_site_answers_as_one_that_never_met_it([Values("site1.test", "SITE2.test", "tracker3.test")] string site)
    {
        var (forgetting, replayed) = (Recorded(firstVisit: 0), Recorded(firstVisit: 150, without: site.ToLowerInvariant()));
        forgetting.TryKeepOnly(new KeptHistory(Visits - 150, 150, TimeOf(150), TimeOf(150), Selectors.ToHashSet()));
        Assert.That(Answers(forgetting), Is.Not.EqualTo(Answers(replayed)));

        Assert.That(forgetting.TryForget(site));

        Assert.That(Answers(forgetting), Is.EqualTo(Answers(replayed)));
        using var snapshot = new MemoryStream();
        forgetting.Save(snapshot);
        Assert.That(snapshot.ToArray().AsSpan().IndexOf(BitConverter.GetBytes(SiteKey.Of(site))), Is.EqualTo(-1), "not even its hash");
    }

    [Test]
    public void A_site_that_chose_ads_or_shares_an_owner_with_one_is_left_to_a_rebuild([Values("ads.test", "three.owned")] string site) =>
        Assert.That(Recorded(firstVisit: 0).TryForget(site), Is.False);

    private static DateTimeOffset TimeOf(int visit) => DateTimeOffset.UnixEpoch.AddYears(50).AddHours(visit);

    private static Ledger Recorded(int firstVisit, string without = null)
    {
        var ledger = new Person().Ledger;
        for (var visit = firstVisit; visit < Visits; visit++)
        {
            var random = new Random(visit);
            string Topic() => random.GetItems(random.Next(2) == 0 ? Person.Interests : Person.Topics, 1)[0];
            var (site, topic, selector) = ($"site{random.Next(30)}.test", Topic(), visit == 0 ? "old-selector.test" : Selectors[visit % 3]);
            var (tracker, advertiser) = (visit == 0 ? "old-tracker.test" : $"tracker{random.Next(9)}.test", visit % 7 == 0 ? "tracker3.test" : null);
            var (ad, revisitAd) = (new AdFacts(selector, advertiser, Topic(), topic, site, visit), new AdFacts(selector, advertiser, Topic(), topic, site, null));
            if (site == without)
            {
                continue;
            }

            ledger.RecordVisit(visit, site, topic, imported: false, TimeOf(visit));
            ledger.RecordTrackers(visit, new[] { selector, tracker }.Except([without]));
            ledger.RecordRevisitAd(revisitAd with { Time = TimeOf(visit), Advertiser = advertiser == without ? null : advertiser });
            if (advertiser is null || advertiser != without)
            {
                ledger.RecordAd(ad with { Time = TimeOf(visit) });
            }
        }

        return ledger;
    }

    private static string Answers(Ledger ledger) => JsonSerializer.Serialize(new object[]
    {
        ledger.Progress(), ledger.Trackers(), ledger.ActualProfile(),
        Selectors.Select(selector => new object[]
        {
            ledger.TargetingOf(selector), ledger.RevisitWorth("site1.test", Person.Interests[0]),
            ledger.Describe(selector)?.Topics, ledger.Judge(new AdFacts(selector, "site1.test", Person.Interests[1], null, "other.test", null)).Chance,
        }),
    });
}
