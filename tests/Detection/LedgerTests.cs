using static MyAdChoices.Detection.Tests.Browsing;

namespace MyAdChoices.Detection.Tests;

public class LedgerTests
{
    [Test]
    public void Trackers_and_topics_may_come_early_late_twice_and_out_of_order()
    {
        var options = new DetectionOptions { MinPages = 5 };
        var random = new Random(3);
        var topics = random.GetItems(Topics, 100);
        var tidy = new Browsing(options).Read(100, topics).Ledger;

        var messy = new Browsing(options).Ledger;
        messy.RecordTracker(100, Selector);
        for (var visit = 1; visit <= 100; visit++)
        {
            messy.RecordVisit(visit, "publisher.test", visit % 3 == 0 ? Cats : null);
        }

        Action[] steps = [.. Enumerable.Range(1, 100).SelectMany(visit => new Action[]
        {
            () => messy.RecordTracker(Math.Min(visit, 99), Selector),
            () => messy.RecordTracker(Math.Min(visit, 99), Selector),
            () => messy.RecordVisit(visit, "publisher.test", topics[visit - 1]),
            () => messy.RecordVisit(visit, "publisher.test", null),
        })];
        random.Shuffle(steps);
        Array.ForEach(steps, step => step());

        Assert.That(messy.Describe(Selector).Topics, Is.EqualTo(tidy.Describe(Selector).Topics));
        Assert.That(messy.Trackers(), Is.EqualTo(tidy.Trackers()));
        Assert.That(messy.ActualProfile(), Is.EqualTo(tidy.ActualProfile()));
    }

    [Test]
    public void An_imported_visit_counts_for_the_actual_profile_and_the_paranoid_scenario_only()
    {
        var ledger = new Browsing().Read(1, [Trains]).Revisit(1, null, [Dogs]).Ledger;
        ledger.RecordVisit(50, "old.test", Tennis, imported: true);
        ledger.RecordTracker(50, Selector);

        Assert.That(ledger.ActualProfile().Select(topic => (topic.Name, topic.Share)), Is.EqualTo(new[] { ("Travel", 0.5), ("Sports", 0.5), ("Pets", 0) }));
        Assert.That(ledger.Trackers().Single().Share, Is.EqualTo(1));
        Assert.That(ledger.Progress(), Is.EqualTo(new[] { new SelectorProgress(Selector, 1, 87, 1, 22) }));
        ledger.Options = new DetectionOptions { Scenario = Scenario.Paranoid };
        Assert.That(ledger.Progress().Single().Pages, Is.EqualTo(2));
    }

    [Test]
    public void A_tracker_has_its_reach_and_likeness_and_is_no_selector_until_it_chooses_an_ad()
    {
        var ledger = new Browsing().Read(30, [Trains], "small.test").Read(40, [Tennis], "big.test").Ledger;

        Assert.That(ledger.Trackers(), Is.EqualTo(new TrackerView[] { new("big.test", 40, 40.0 / 70, 0.8), new("small.test", 30, 30.0 / 70, 0.6) }));
        Assert.That(ledger.Progress(), Is.Empty);
        ledger.RecordSelector("small.test");
        Assert.That(ledger.Progress().Single().Pages, Is.EqualTo(30));
        Assert.That(ledger.Describe("stranger.test"), Is.Null);
    }

    [Test]
    public void The_top_level_band_comes_from_the_windows_and_not_from_summed_bounds()
    {
        var ledger = new Browsing().Read(100, [Trains]).Read(100, [Hotels]).Revisit(4, null, [Trains, Dogs, Cats, Golf]).Ledger;

        Assert.That(ledger.Describe(Selector).Topics[0], Is.EqualTo(new TopicBand("travel", "Travel", 1, 1, 0.25)));
        Assert.That(ledger.UniquenessBits(Selector, [0.125, 0.375, 0.5]), Is.EqualTo(3).Within(1e-9));
    }

    [Test]
    public void Uniqueness_waits_for_the_shortest_window() =>
        Assert.That(new Browsing().Read(86, [Trains]).Ledger.UniquenessBits(Selector, [0.25, 0.25, 0.5]), Is.Null);

    [Test]
    public void The_reference_profile_is_a_distribution_over_32_topics()
    {
        Assert.That(Ledger.ReferenceProfile, Has.Exactly(32).Items.And.All.GreaterThan(0));
        Assert.That(Ledger.ReferenceProfile.Sum(), Is.EqualTo(1).Within(1e-12));
    }

    [Test]
    public void Clearing_leaves_nothing()
    {
        var browsing = new Browsing().Read(100, [Trains]).Revisit(50, null, [Dogs]);
        Assert.That(browsing.Judge(Trains).Class, Is.EqualTo(AdClass.InterestBased));

        browsing.Ledger.Clear();

        Assert.That(browsing.Ledger.Trackers(), Is.Empty);
        Assert.That(browsing.Ledger.Progress(), Is.Empty);
        Assert.That(browsing.Judge(Trains, advertiser: "publisher.test").Reason, Does.Contain("0 of 87"));
        Assert.That(browsing.Read(100, [Golf]).Revisit(50, null, [Dogs]).Judge(Trains).Class, Is.EqualTo(AdClass.NotInterestBased));
    }

    [Test]
    public void Visits_are_found_by_id_when_an_import_has_put_them_out_of_order()
    {
        var imported = Enumerable.Range(10_000, 3000).ToArray();
        new Random(1).Shuffle(imported);
        long[] ids = [.. imported.Concat(Enumerable.Range(0, 5000)).Append(20_000).Select(id => 2L * id)];
        var visits = new VisitList(0);
        Array.ForEach(ids, id => visits.Add(new Visit(id, 1, 0, -1, 0, false)));

        Assert.That(ids.Select(id => visits.PositionOf(id)), Is.EqualTo(Enumerable.Range(0, ids.Length)));
        Assert.That(ids.Select(id => visits.PositionOf(id + 1)), Is.All.Null);
    }

    [Test]
    public void A_full_log_forgets_its_oldest_visits_in_every_role()
    {
        var log = new VisitLog(new TopicIndex(Topics), maxVisits: 8);
        for (short visit = 0; visit < 9; visit++)
        {
            log.Add(visit, $"{visit}.test", (short)(visit % 6), imported: false);
            log.AddTracker(visit, visit < 2 ? "gone.test" : Selector);
        }

        bool Visited(string site) => log.VisitedAdvertiserBefore(new AdFacts(null, site, null, null, null, 8));

        Assert.That((Visited("1.test"), Visited("2.test")), Is.EqualTo((false, true)));
        Assert.That(log.RecentTopics(log.Trackers().Single(), 100), Is.EqualTo(new short[] { 2, 1, 0, 5, 4, 3, 2 }));
        Assert.That(log.Everything.PagesByTopLevel, Is.EqualTo(new[] { 2, 3, 2 }));
        Assert.That(log.WatchedVisits, Is.EqualTo(7));
    }

    [Test]
    public void Recording_and_judging_from_many_threads_loses_nothing()
    {
        var browsing = new Browsing().Read(100, [Trains]).Revisit(100, null, [Dogs]);

        Parallel.For(1000, 1400, new ParallelOptions { MaxDegreeOfParallelism = 8 }, visit =>
        {
            browsing.Ledger.RecordVisit(visit, "publisher.test", Trains);
            browsing.Ledger.RecordTracker(visit, Selector);
            browsing.Revisit(1, Trains, [Cats]);
            Assert.That(browsing.Judge(Dogs, Trains).Class, Is.EqualTo(AdClass.NotInterestBased));
        });

        Assert.That(browsing.Ledger.Progress(), Is.EqualTo(new[] { new SelectorProgress(Selector, 500, 87, 500, 22) }));
    }
}
