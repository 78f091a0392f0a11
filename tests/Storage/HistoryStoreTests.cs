using MyAdChoices.Detection;
using MyAdChoices.Storage.History;
using Serilog.Core;
using static MyAdChoices.Storage.Tests.Samples;

namespace MyAdChoices.Storage.Tests;

internal sealed class HistoryStoreTests : HistoryFixture
{
    [Test]
    public void Every_field_survives_a_restart()
    {
        var bare = new AdRecord { Id = "bare", Time = Start.AddDays(1), Site = "пример.test", Class = AdClass.Undecided, Reason = "" };
        var revisitAd = new RevisitAdRecord(Start, "news.test", "network.test", null, "travel/hotels");
        var visit = Visit(7, "news.test", "a.test", "b.test") with { Imported = true };
        using (var store = Open())
        {
            store.SaveAd(bare);
            store.SaveAd(Ad(1));
            store.SaveVisit(visit);
            store.SaveRevisitAd(revisitAd);
            store.SaveCorrection("news.test", "sports/golf");
        }

        using var reopened = Open();
        reopened.SaveRevisitAd(revisitAd);
        Assert.That(reopened.NextVisitId(), Is.EqualTo(8));
        Assert.That(reopened.Ads(), Is.EqualTo(new[] { Ad(1), bare }));
        Assert.That(reopened.Visits().Single() with { Trackers = visit.Trackers }, Is.EqualTo(visit));
        Assert.That(reopened.Visits().Single().Trackers, Is.EqualTo(visit.Trackers));
        Assert.That(reopened.RevisitAds(), Is.EqualTo(new[] { revisitAd, revisitAd }));
        Assert.That(reopened.Corrections()["news.test"], Is.EqualTo("sports/golf"));
        Assert.That(reopened.Problem, Is.Null);
    }

    [Test]
    public void Random_changes_and_restarts_match_a_plain_dictionary([Values(1, 2, 3)] int seed)
    {
        var random = new Random(seed);
        var expected = new Dictionary<string, AdRecord>();
        for (var restart = 0; restart < 5; restart++)
        {
            using var store = Open();
            for (var step = 0; step < 300; step++)
            {
                var ad = Ad(random.Next(60)) with { Time = Start.AddMinutes(random.Next(8)), Reason = $"step {step}" };
                if (random.Next(4) == 0)
                {
                    store.RemoveAd(ad.Id);
                    expected.Remove(ad.Id);
                }
                else
                {
                    store.SaveAd(expected[ad.Id] = ad);
                }

                if (random.Next(50) == 0)
                {
                    store.Flush();
                }
            }

            Assert.That(store.Ads(), Is.EquivalentTo(expected.Values).And.Ordered.By(nameof(AdRecord.Time)));
            Assert.That(expected.Keys.Select(store.FindAd), Is.EqualTo(expected.Values));
        }
    }

    [Test]
    public void A_list_that_was_read_does_not_change_afterwards()
    {
        using var store = Open();
        List<string> trackers = ["a.test"];
        store.SaveVisit(Visit(1) with { Trackers = trackers });
        trackers.Add("late.test");
        var before = store.Visits();
        store.SaveVisit(Visit(1, "news.test", "a.test", "b.test"));

        Assert.That(before.Single().Trackers, Is.EqualTo(new[] { "a.test" }));
        Assert.That(store.Visits().Single().Trackers, Is.EqualTo(new[] { "a.test", "b.test" }));
    }

    [Test]
    public async Task Writes_reach_the_disk_without_a_flush()
    {
        using var store = Open();
        store.Flush();
        store.SaveVisit(Visit(1, "unflushed.test"));
        await Eventually.HoldsAsync(() => FilesHolding("unflushed.test").Length > 0, "the visit in a file");
        Assert.That(store.Problem, Is.Null);
    }

    [Test]
    public void Parallel_writers_and_a_large_import_lose_nothing()
    {
        const int Count = HistoryWriter.MaxQueued + 500;
        using (var store = Open())
        {
            Parallel.For(0, 500, _ => store.SaveVisit(Visit(store.NextVisitId())));
            store.ImportVisits(Enumerable.Range(0, Count).Select(_ => Visit(store.NextVisitId())));
            Parallel.For(0, 500, _ => store.SaveVisit(Visit(store.NextVisitId())));
        }

        using var reopened = Open();
        Assert.That(reopened.Visits(), Has.Count.EqualTo(Count + 1000));
    }

    [Test]
    public void Importing_the_same_history_twice_adds_it_once_in_time_order()
    {
        using var store = Open();
        store.SaveVisit(Visit(store.NextVisitId(), "live.test"));
        VisitRecord Old(int days) => new(store.NextVisitId(), Start.AddDays(-days), $"{days}.test", null, [], Imported: true);

        Assert.That(store.ImportVisits([Old(1), Old(3)]), Is.EqualTo(2));
        Assert.That(store.ImportVisits([Old(1), Old(2), Old(3)]), Is.EqualTo(1));
        Assert.That(store.Visits().Select(visit => visit.Site), Is.EqualTo(new[] { "3.test", "2.test", "1.test", "live.test" }));
    }

    [Test]
    public void The_oldest_records_give_way_at_capacity()
    {
        using (var store = new HistoryStore(new HistoryFile(HistoryPath, path => new DatabaseStream(path)), Clock, Logger.None, capacity: 3))
        {
            foreach (var number in new[] { 2, 5, 1, 4, 3 })
            {
                store.SaveAd(Ad(number));
                store.Flush();
            }
        }

        using var reopened = Open();
        Assert.That(reopened.Ads(), Is.EqualTo(new[] { Ad(3), Ad(4), Ad(5) }));
    }

    [Test]
    public void Values_that_the_file_cannot_hold_are_mended_and_not_taken_for_damage()
    {
        var id = new string('語', 5000);
        using (var store = Open())
        {
            store.SaveAd(Ad(1) with { Id = id, Site = "a\uD800b\0", Reason = new string('x', 999) + "😀", Error = double.NaN });
        }

        using var reopened = Open();
        var ad = reopened.FindAd(id);
        Assert.That((ad.Site, ad.Reason.Length, ad.Error), Is.EqualTo(("a\uFFFDb\0", PackedDetails.MaxReasonLength, (double?)null)));
        Assert.That(reopened.Problem, Is.Null);
    }

    [Test]
    public void Old_records_expire_from_memory_and_disk_but_corrections_stay()
    {
        using (var store = Open())
        {
            store.SaveVisit(Visit(1, "old.test"));
            store.SaveAd(Ad(1));
            store.SaveCorrection("kept.test", "sports/golf");
            store.SaveVisit(Visit(2) with { Time = Start.AddDays(20) });
            store.Flush();
            Clock.Advance(TimeSpan.FromDays(40));

            Assert.That(store.Expire(TimeSpan.MaxValue), Is.Zero);
            Assert.That(store.Expire(TimeSpan.FromDays(30)), Is.EqualTo(2));
        }

        Assert.That(FilesHolding("old.test"), Is.Empty);
        using var reopened = Open();
        Assert.That((reopened.Visits().Single().Id, reopened.Ads().Count, reopened.Corrections().Count), Is.EqualTo((2, 0, 1)));
    }

    [Test]
    public void A_forgotten_site_is_in_no_file_and_its_neighbours_stay()
    {
        File.WriteAllText(HistoryPath, "damaged, and it names clinic.test");
        using var store = Open();
        store.SaveVisit(Visit(1, "clinic.test"));
        store.SaveVisit(Visit(2, "news.test", "clinic.test", "other.test"));
        store.SaveAd(Ad(1) with { Site = "clinic.test" });
        store.SaveAd(Ad(2) with { Advertiser = "clinic.test" });
        store.SaveAd(Ad(3) with { Selector = "clinic.test" });
        store.SaveAd(Ad(4) with { Reason = "You were on www.Clinic.test." });
        store.SaveRevisitAd(new RevisitAdRecord(Start, "clinic.test", "network.test", null, "travel/hotels"));
        store.SaveCorrection("clinic.test", "sports/golf");
        store.Flush();
        Assert.That(FilesHolding("clinic.test"), Has.Length.EqualTo(2));

        Assert.That(store.Forget("clinic.test"), Is.EqualTo(8));

        Assert.That(FilesHolding("clinic"), Is.Empty);
        Assert.That(store.Visits().Single().Trackers, Is.EqualTo(new[] { "other.test" }));
        Assert.That(store.Ads(), Is.EqualTo(new[] { Ad(3) with { Selector = null }, Ad(4) with { Reason = "You were on a forgotten site." } }));
        Assert.That(FilesHolding("other.test"), Is.EqualTo(new[] { HistoryPath }));
    }

    [Test]
    public void Forgetting_a_site_spares_names_that_only_contain_it()
    {
        using var store = Open();
        store.SaveAd(Ad(1) with { Site = "pizza.test", Reason = "pizza.test and a.test.example and a.testing" });
        Assert.That(store.Forget("a.test"), Is.Zero);
    }

    [Test]
    public void Forgetting_everything_leaves_a_store_that_works()
    {
        StoreAds(50);
        using (var store = Open())
        {
            store.SaveCorrection("news.test", "sports/golf");
            Assert.That(store.Forget(null), Is.EqualTo(51));
            Assert.That(FilesHolding(".test"), Is.Empty);
            store.SaveAd(Ad(99));
        }

        using var reopened = Open();
        Assert.That(reopened.Ads(), Is.EqualTo(new[] { Ad(99) }));
    }
}
