using LiteDB;
using MyAdChoices.Storage.History;
using Serilog.Core;
using static MyAdChoices.Storage.Tests.Samples;

namespace MyAdChoices.Storage.Tests;

internal sealed class HistoryFaultTests : HistoryFixture
{
    /// <summary>A finalizer of LiteDB's that throws would end the test process here, as it would the service.</summary>
    [TearDown]
    public void RunFinalizers()
    {
        GC.Collect();
        GC.WaitForPendingFinalizers();
    }

    [Test]
    public void A_newer_format_is_refused_untouched()
    {
        StoreAds(3);
        using (var database = new LiteDatabase(HistoryPath))
        {
            database.UserVersion = 3;
        }

        var before = File.ReadAllBytes(HistoryPath);
        Assert.That(Open, Throws.TypeOf<InvalidDataException>().With.Message.Contains("format 3").And.Message.Contains("Upgrade"));
        Assert.That(File.ReadAllBytes(HistoryPath), Is.EqualTo(before));
        Assert.That(Directory.GetFiles(Folder.Path), Has.Length.EqualTo(1));
    }

    [TestCase(0)]
    [TestCase(100)]
    [TestCase(8192)]
    [TestCase(40_000)]
    public void A_truncated_file_is_set_aside_and_a_new_one_begun(int length)
    {
        StoreAds(300);
        File.WriteAllBytes(HistoryPath, File.ReadAllBytes(HistoryPath)[..length]);
        Assert.That(HistoryHealth.ReadsWhole(HistoryPath), Is.False);
        using (var store = Open())
        {
            store.SaveAd(Ad(1000));
            store.Flush();
            Assert.That(store.Problem, Does.Contain("set aside as history.db.damaged-20260301-120000"));
        }

        Assert.That(HistoryHealth.ReadsWhole(HistoryPath));
        using var reopened = Open();
        Assert.That(reopened.Ads(), Does.Contain(Ad(1000)));
        Assert.That(reopened.Problem, Is.Null);
        Assert.That(HistoryHealth.Of(HistoryPath).SetAside, Has.Count.EqualTo(1));
    }

    [Test]
    public void Damage_among_the_visits_costs_one_block_and_spares_the_ads_and_corrections([Values(1, 1500)] int damagedVisit)
    {
        using (var store = Open())
        {
            Enumerable.Range(1, 1500).ToList().ForEach(id => store.SaveVisit(Visit(id, $"site-{id}.test")));
            store.SaveAd(Ad(1));
            store.SaveCorrection("news.test", "sports/golf");
        }

        var bytes = File.ReadAllBytes(HistoryPath);
        var at = bytes.AsSpan().IndexOf(System.Text.Encoding.UTF8.GetBytes($"site-{damagedVisit}.test"));
        bytes[at] ^= 1;
        File.WriteAllBytes(HistoryPath, bytes);

        using var reopened = Open();
        Assert.That((reopened.Ads().Count, reopened.Corrections().Count), Is.EqualTo((1, 1)));
        Assert.That(reopened.Problem, Does.Contain("set aside"));
        Assert.That(reopened.Visits(), Has.Count.EqualTo(damagedVisit == 1 ? 500 : 1000), "every block but the damaged one");
        Assert.That(reopened.NextVisitId(), Is.GreaterThan(reopened.Visits().Count));
    }

    [Test]
    public async Task An_index_that_runs_in_a_circle_is_set_aside()
    {
        const int LinkLength = 5;
        using (var database = new LiteDatabase(new ConnectionString(HistoryPath) { Collation = Collation.Binary }) { UserVersion = 1 })
        {
            database.GetCollection("visits").Insert(Enumerable.Range(1, 200).Select(id => new BsonDocument
            {
                ["_id"] = (long)id,
                ["time"] = Start.UtcTicks,
                ["site"] = "news.test",
                ["imported"] = false,
                ["trackers"] = new BsonArray(),
            }));
        }

        var bytes = File.ReadAllBytes(HistoryPath);
        bytes.AsSpan(NextLinkOf(bytes, visit: 110), LinkLength).CopyTo(bytes.AsSpan(NextLinkOf(bytes, visit: 129)));
        File.WriteAllBytes(HistoryPath, bytes);

        var reopened = Open();
        var visits = await Task.Run(reopened.Visits).WaitAsync(TimeSpan.FromMinutes(1));
        reopened.Dispose();

        Assert.That(visits, Has.Count.EqualTo(129));
        Assert.That(reopened.Problem, Does.Contain("set aside"));
    }

    [Test]
    public void Noise_anywhere_in_the_file_never_stops_the_store()
    {
        // LiteDB lays out a new file at random, so only a kept one gives the same rounds each time.
        var sound = File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "version1.db"));
        var random = new Random(5);
        for (var round = 0; round < 60; round++)
        {
            var bytes = sound.ToArray();
            var length = 1 << random.Next(14);
            random.NextBytes(bytes.AsSpan(random.Next(bytes.Length - length), length));
            File.WriteAllBytes(HistoryPath, bytes);
            using (var store = Open())
            {
                store.SaveAd(Ad(1000));
            }

            using var reopened = Open();
            Assert.That(reopened.Ads(), Does.Contain(Ad(1000)), $"round {round}");
        }

        Assert.That(HistoryHealth.Of(HistoryPath).SetAside, Has.Count.EqualTo(HistoryFile.MaxSetAside));
    }

    [Test]
    public void A_file_deleted_while_running_is_written_anew()
    {
        StoreAds(3);
        using (var store = Open())
        {
            store.Flush();
            File.Delete(HistoryPath);
            store.SaveAd(Ad(1000));
        }

        using var reopened = Open();
        Assert.That((reopened.Ads().Count, reopened.Problem), Is.EqualTo((4, (string)null)));
    }

    [Test]
    public void Damage_while_running_loses_nothing()
    {
        StoreAds(300);
        using (var store = Open())
        {
            store.Flush();
            File.WriteAllBytes(HistoryPath, [.. File.ReadAllBytes(HistoryPath).Select((value, at) => at < 8192 ? value : (byte)0x5A)]);
            store.SaveAd(Ad(1000));
            store.Flush();
            Assert.That(store.Problem, Does.Contain("damaged"));
        }

        using var reopened = Open();
        Assert.That(reopened.Ads(), Has.Count.EqualTo(301));
    }

    [Test]
    public void A_full_disk_is_reported_and_everything_is_saved_once_there_is_room([Values(0, 1, 3, 6)] int writesLeft)
    {
        StoreAds(10);
        var disk = new FillingDisk { WritesLeft = writesLeft };
        using (var store = OpenOn(disk))
        {
            Enumerable.Range(10, 490).ToList().ForEach(number => store.SaveAd(Ad(number)));
            store.Flush();
            Assert.That(store.Problem, Does.Contain("disk is full"));
            Assert.That(store.Ads(), Has.Count.EqualTo(500));

            disk.WritesLeft = int.MaxValue;
            store.Flush();
            Assert.That(store.Problem, Is.Null);
        }

        using var reopened = Open();
        Assert.That(reopened.Ads(), Has.Count.EqualTo(500));
    }

    [Test]
    public void Stopping_at_any_write_keeps_what_was_saved_before()
    {
        StoreAds(10);
        var sound = File.ReadAllBytes(HistoryPath);
        for (var writesLeft = 0; writesLeft < 30; writesLeft++)
        {
            File.WriteAllBytes(HistoryPath, sound);
            using (var store = OpenOn(new FillingDisk { WritesLeft = writesLeft }))
            {
                Enumerable.Range(10, 100).ToList().ForEach(number => store.SaveAd(Ad(number)));
            }

            using var reopened = Open();
            Assert.That(reopened.Ads().Take(10), Is.EqualTo(Enumerable.Range(0, 10).Select(Ad)), $"after {writesLeft} writes");
            Assert.That(reopened.Problem, Is.Null, $"after {writesLeft} writes");
        }
    }

    [Test]
    public void A_migration_that_stops_at_any_write_leaves_the_old_file_whole()
    {
        var old = File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "version1.db"));
        File.WriteAllBytes(HistoryPath, old);
        AdRecord[] ads;
        using (var store = Open())
        {
            ads = [.. store.Ads().Select(ad => ad with { Reason = ad.Reason })];
        }

        var versions = new List<int?>();
        for (var writesLeft = 0; versions.LastOrDefault() != HistoryFile.FormatVersion; writesLeft++)
        {
            File.WriteAllBytes(HistoryPath, old);
            OpenOn(new FillingDisk { WritesLeft = writesLeft }).Dispose();
            versions.Add(HistoryHealth.Of(HistoryPath).FormatVersion);

            // A killed process also leaves its unfinished file.
            File.WriteAllBytes(HistoryPath + ".new", old[..(writesLeft * 1000)]);
            using var reopened = Open();
            Assert.That(reopened.Ads(), Is.Not.Empty.And.EqualTo(ads), $"after {writesLeft} writes");
            Assert.That(reopened.Problem, Is.Null, $"after {writesLeft} writes");
        }

        Assert.That(versions.Count(version => version == 1), Is.GreaterThan(5));
    }

    [Test]
    public void Damage_to_an_old_ads_details_is_found_when_they_are_read_and_costs_only_their_page()
    {
        using (var store = Open())
        {
            Enumerable.Range(0, 3000).ToList().ForEach(number => store.SaveAd(Ad(number) with { Words = $"words-{number}." }));
        }

        var bytes = File.ReadAllBytes(HistoryPath);
        bytes[bytes.AsSpan().IndexOf("words-100."u8)] ^= 1;
        File.WriteAllBytes(HistoryPath, bytes);
        Assert.That(HistoryHealth.ReadsWhole(HistoryPath), Is.False);
        using (var store = Open())
        {
            Assert.That((store.Problem, store.FindAd("ad-100").Words), Is.EqualTo(((string)null, (string)null)));
            Assert.That(store.Problem, Does.Contain("set aside"));
        }

        using var reopened = Open();
        Assert.That(reopened.Ads().CountBy(ad => ad.Words is null).Select(group => group.Value), Is.EqualTo(new[] { 3000 - 64, 64 }));
    }

    [Test]
    public void Forgetting_works_on_a_full_disk()
    {
        StoreAds(10);
        using var store = OpenOn(new FillingDisk { WritesLeft = 0 });
        store.Forget("hotel.test");
        store.Dispose();
        Assert.That(FilesHolding("hotel.test"), Is.Empty);
    }

    [Test]
    public void A_file_that_cannot_be_opened_is_never_replaced()
    {
        StoreAds(10);
        using (var store = new HistoryStore(new HistoryFile(HistoryPath, RefuseHistory), Clock, Logger.None))
        {
            store.SaveAd(Ad(1000));
            store.Flush();
            Assert.That(store.Problem, Does.Contain("cannot be opened"));
            Assert.That(() => store.Forget("news.test"), Throws.TypeOf<IOException>().With.Message.Contains("not erased"));
        }

        using var reopened = Open();
        Assert.That(reopened.Ads(), Has.Count.EqualTo(10));

        Stream RefuseHistory(string path) => path == HistoryPath ? throw new UnauthorizedAccessException() : new DatabaseStream(path);
    }

    // A node of LiteDB's skip list is its slot, its levels, two 5-byte addresses, a link back and a link on for each level, and its key.
    private static int NextLinkOf(byte[] file, long visit)
    {
        var key = file.AsSpan().IndexOf([(byte)BsonType.Int64, .. BitConverter.GetBytes(visit)]);
        return Enumerable.Range(1, 32).Select(levels => (Levels: levels, Start: key - 12 - (10 * levels)))
            .First(node => file[node.Start] == 0 && file[node.Start + 1] == node.Levels && file[node.Start + 7] == byte.MaxValue).Start + 17;
    }

    private HistoryStore OpenOn(FillingDisk disk) => new(new HistoryFile(HistoryPath, path => new FillingStream(path, disk)), Clock, Logger.None);

    private sealed class FillingDisk
    {
        public int WritesLeft { get; set; }
    }

    /// <summary>The last write that the disk takes is torn in half.</summary>
    private sealed class FillingStream(string path, FillingDisk disk) : DatabaseStream(path)
    {
        public override void Write(byte[] buffer, int offset, int count)
        {
            var left = disk.WritesLeft--;
            base.Write(buffer, offset, left > 0 ? count : left == 0 ? count / 2 : 0);
            if (left <= 0)
            {
                throw new IOException("No space left on device");
            }
        }
    }
}
