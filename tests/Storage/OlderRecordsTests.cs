using System.Text;
using MyAdChoices.Storage.History;
using Serilog.Core;
using static MyAdChoices.Storage.Tests.Samples;

namespace MyAdChoices.Storage.Tests;

/// <summary>Histories so long that some of their blocks are only in the file.</summary>
internal sealed class OlderRecordsTests : HistoryFixture
{
    private const int Count = 7000;

    private readonly WatchedDisk _disk = new();

    [SetUp]
    public void StoreLongHistory()
    {
        (_disk.Reads, _disk.IsFull, _disk.IsUnreadable) = (0, false, false);
        using var store = Open();
        for (var number = 0; number < Count; number++)
        {
            store.SaveVisit(Visit(number, $"site-{number}.test"));
            store.SaveAd(Ad(number) with { Advertiser = $"shop-{number % 700}.test", Selector = number % 3 == 0 ? null : "network.test" });
        }
    }

    [Test]
    public void Outlines_and_the_newest_records_come_from_memory_and_older_records_from_the_file()
    {
        using var store = OpenWatched();
        var reads = _disk.Reads;

        var outlines = AdOutline.Of(store.Ads()).ToList();
        store.SaveAd(Ad(Count));
        Assert.That((store.Ads()[^2000].Id, _disk.Reads), Is.EqualTo(($"ad-{Count - 1999}", reads)));

        Assert.That(store.Ads().Take(Count).Select(AdOutline.Of), Is.EqualTo(outlines));
        Assert.That(_disk.Reads, Is.GreaterThan(reads));
    }

    [Test]
    public void A_list_stays_as_it_was_taken_through_changes_to_the_file_and_after_the_store_is_closed()
    {
        var store = OpenWatched();
        var visits = store.Visits();

        store.SaveVisit(Visit(1500, "other.test"));
        store.Forget("site-2500.test");
        store.Expire(Clock.GetUtcNow() - Start);
        store.Dispose();
        File.Delete(HistoryPath);

        Assert.That(visits.Select(visit => visit.Site), Is.EqualTo(Enumerable.Range(0, Count).Select(number => $"site-{number}.test")));
    }

    [Test]
    public void Random_changes_to_old_and_new_records_leave_what_a_plain_list_would_hold([Range(1, 3)] int seed)
    {
        var random = new Random(seed);
        var expected = Enumerable.Range(0, Count).ToDictionary(number => (long)number, number => Visit(number, $"site-{number}.test"));
        for (var round = 0; round < 3; round++)
        {
            using var store = OpenWatched(capacity: Count);
            for (var step = 0; step < 40; step++)
            {
                var visit = Visit(random.Next(Count + 300), $"new-{random.Next(5)}.test");
                store.SaveVisit(expected[visit.Id] = visit);
                expected.Keys.Order().SkipLast(Count).ToList().ForEach(id => expected.Remove(id));
                if (random.Next(4) == 0)
                {
                    store.Flush();
                }
            }

            Assert.That(store.Visits().Select(visit => (visit.Id, visit.Site)), Is.EqualTo(expected.Values.Select(visit => (visit.Id, visit.Site)).Order()));
            Assert.That(store.VisitsTo("new-1.test").Count(), Is.EqualTo(expected.Values.Count(visit => visit.Site == "new-1.test")));
        }
    }

    [Test]
    public void Damage_to_an_older_block_while_running_costs_only_that_block([Values("read", "change", "forget")] string meetingIt)
    {
        using (var store = OpenWatched())
        {
            var bytes = File.ReadAllBytes(HistoryPath);
            bytes[bytes.AsSpan().IndexOf(Encoding.UTF8.GetBytes("site-2500.test"))] ^= 1;
            File.WriteAllBytes(HistoryPath, bytes);

            switch (meetingIt)
            {
                case "read":
                    Assert.That(store.Visits().Count(_ => true), Is.EqualTo(Count - 1000));
                    Assert.That(store.Problem, Does.Contain("set aside"));
                    break;
                case "change":
                    store.SaveVisit(Visit(2400));
                    break;
                default:
                    store.Forget("unknown.test");
                    Assert.That(store.Problem, Does.Contain("lost"));
                    break;
            }
        }

        using var reopened = Open();
        Assert.That((reopened.Visits().Count, reopened.Ads().Count, reopened.Problem), Is.EqualTo((Count - (meetingIt == "change" ? 999 : 1000), Count, (string)null)));
    }

    [Test]
    public void A_file_deleted_while_running_is_begun_anew_with_what_is_in_memory_and_the_loss_is_told()
    {
        using (var store = OpenWatched())
        {
            File.Delete(HistoryPath);
            store.SaveAd(Ad(Count));
            store.Flush();
            Assert.That(store.Problem, Does.Contain("deleted").And.Contain("lost"));
        }

        using var reopened = Open();
        Assert.That((reopened.Visits().Count, reopened.Ads()[^1].Id), Is.EqualTo((4000, $"ad-{Count}")));
    }

    [Test]
    public void Forgetting_everything_is_no_loss_to_report()
    {
        using var store = OpenWatched();

        Assert.That((store.Forget(null), store.Problem), Is.EqualTo((2 * Count, (string)null)));
        Assert.That(FilesHolding(".test"), Is.Empty);
    }

    [Test]
    public void A_full_disk_loses_no_older_record_even_when_a_site_is_forgotten()
    {
        using (var store = OpenWatched())
        {
            _disk.IsFull = true;
            store.SaveVisit(Visit(1500, "other.test"));
            store.Flush();
            store.Forget("site-2500.test");
            store.Flush();
            Assert.That((store.Visits().Count(_ => true), File.Exists(HistoryPath)), Is.EqualTo((Count - 1, false)));

            _disk.IsFull = false;
        }

        using var reopened = Open();
        Assert.That((reopened.Visits().Count, reopened.Visits()[1500].Site, reopened.Ads().Count), Is.EqualTo((Count - 1, "other.test", Count)));
    }

    [Test]
    public void A_file_that_cannot_be_read_for_a_while_gives_an_error_and_loses_nothing()
    {
        using (var store = OpenWatched())
        {
            _disk.IsUnreadable = true;
            Assert.That(() => store.Visits().ToList(), Throws.TypeOf<IOException>().With.Message.Contains("cannot be read"));
            Assert.That(() => store.Forget("site-2500.test"), Throws.TypeOf<IOException>().With.Message.Contains("not erased"));
            store.SaveVisit(Visit(Count));
            store.Flush();

            _disk.IsUnreadable = false;
        }

        using var reopened = Open();
        Assert.That((reopened.Visits().Count, reopened.Ads().Count), Is.EqualTo((Count + 1, Count)));
    }

    [Test]
    public void A_past_day_is_counted_once_until_one_of_its_visits_changes_or_a_site_is_forgotten()
    {
        Clock.Advance(TimeSpan.FromDays(10));
        var (day, countings) = (Start.AddHours(12), 0);
        string Sites(HistoryStore store) => Encoding.UTF8.GetString(store.TotalsOfDay(day, day.AddDays(1), visits =>
        {
            countings++;
            return Encoding.UTF8.GetBytes($"totals:{visits.Count()}:{visits.First().Site}");
        }));

        using (var first = Open())
        {
            Sites(first);
        }

        using var store = Open();
        store.SaveVisit(Visit(719, "day-before.test"));
        store.SaveVisit(Visit(720 + 1440, "day-after.test"));
        Assert.That((Sites(store), countings), Is.EqualTo(("totals:1440:site-720.test", 1)));

        store.SaveVisit(Visit(720, "clinic.test"));
        Assert.That((Sites(store), countings), Is.EqualTo(("totals:1440:clinic.test", 2)));

        store.Flush();
        store.Forget("clinic.test");
        Assert.That(FilesHolding("clinic.test"), Is.Empty);
        Assert.That(Sites(store), Is.EqualTo("totals:1439:site-721.test"));

        store.Expire(Clock.GetUtcNow() - day.AddHours(1));
        Assert.That(Sites(store), Is.EqualTo("totals:1380:site-780.test"));
    }

    private HistoryStore OpenWatched(int capacity = HistoryStore.Capacity)
    {
        var store = new HistoryStore(new HistoryFile(HistoryPath, path => new WatchedStream(path, _disk)), Clock, Logger.None, capacity);
        store.Flush();

        // The store closes the file once it has loaded it, and LiteDB's cache goes with that.
        Assert.That(() => File.Exists(Folder.File("history-log.db")), Is.False.After(10_000, 10));
        return store;
    }

    private sealed class WatchedDisk
    {
        public int Reads { get; set; }

        public bool IsFull { get; set; }

        public bool IsUnreadable { get; set; }
    }

    private sealed class WatchedStream(string path, WatchedDisk disk) : DatabaseStream(path)
    {
        public override int Read(byte[] buffer, int offset, int count)
        {
            disk.Reads++;
            return disk.IsUnreadable ? throw new IOException("Input/output error") : base.Read(buffer, offset, count);
        }

        public override void Write(byte[] buffer, int offset, int count) =>
            base.Write(buffer, offset, disk.IsFull ? throw new IOException("No space left on device") : count);
    }
}
