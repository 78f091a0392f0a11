using System.IO.Compression;
using System.Text;
using Microsoft.Extensions.Time.Testing;
using MyAdChoices.Engine.Lists;
using Serilog.Core;
using static MyAdChoices.Engine.Tests.Lists.ListServer;

namespace MyAdChoices.Engine.Tests.Lists;

public sealed class ListStoreTests
{
    private const string Suffixes = "// ===BEGIN ICANN DOMAINS===\ntest\nhosted.test\n// ===END PRIVATE DOMAINS===\n";

    private TemporaryFolder _folder;
    private ListServer _server;
    private FakeTimeProvider _time;

    [SetUp]
    public void Start()
    {
        (_folder, _server, _time) = (new TemporaryFolder(), new ListServer(), new FakeTimeProvider());
        _server.Replies["easylist.txt"] = Reply(ListOf("old"), "ETag: \"v1\"\r\nLast-Modified: Mon, 06 Jan 2025 10:00:00 GMT\r\n");
        _server.Replies["easyprivacy.txt"] = Reply(Gzip(ListOf("spy")), "Content-Encoding: gzip\r\n");
        _server.Replies["public_suffix_list.dat"] = Reply("", "Location: https://mirror.test/moved.dat\r\n", 302);
        _server.Replies["moved.dat"] = Reply(Suffixes);
    }

    [TearDown]
    public void Stop()
    {
        _server.Dispose();
        _folder.Dispose();
    }

    private static IEnumerable<TestCaseData> BadReplies() =>
    [
        new TestCaseData(Reply(ListOf("new"))[..^30], "cut short").SetArgDisplayNames("cut"),
        new TestCaseData(Encoding.ASCII.GetBytes($"HTTP/1.0 200 OK\r\n\r\n{ListOf("new")[..^5]}"), "cut short").SetArgDisplayNames("cut with no length"),
        new TestCaseData(Reply(Gzip(ListOf("new"))[..^12], "Content-Encoding: gzip\r\n"), "cut short").SetArgDisplayNames("cut gzip"),
        new TestCaseData(Reply("[Adblock Plus 2.0]\n||new1.test^\n"), "only 1 rules").SetArgDisplayNames("shrunk"),
        new TestCaseData(Reply("<html>Sign in to the Wi-Fi</html>"), "not an Adblock Plus list").SetArgDisplayNames("portal"),
        new TestCaseData(Reply("", status: 503), "503").SetArgDisplayNames("error"),
        new TestCaseData(Reply("", "Location: http://plain.test/moved.dat\r\n", 302), "away from HTTPS").SetArgDisplayNames("downgrade"),
    ];

    [Test]
    public async Task Downloaded_lists_join_the_starter_lists_here_and_in_another_process()
    {
        var (store, other) = (Open(), Open());
        Assert.That(store.Status.Select(list => list.Source), Is.All.EqualTo("bundled"));
        Assert.That((await store.UpdateAsync(default)).Select(update => update.Outcome), Is.EqualTo(Enumerable.Repeat(ListOutcome.Updated, 3)));
        other.ReloadIfChanged();
        foreach (var knowledge in new[] { store.Current, other.Current })
        {
            Assert.That(knowledge.IsAdHost("old1.test") && knowledge.IsAdHost("doubleclick.net") && knowledge.IsAdOrTracker("https://spy1.test/"));
            Assert.That((knowledge.IsAdHost("spy1.test"), knowledge.SiteOf("a.b.hosted.test")), Is.EqualTo((false, "b.hosted.test")));
        }
    }

    [Test]
    public async Task A_second_update_is_conditional_and_rebuilds_nothing()
    {
        var store = Open();
        await store.UpdateAsync(default);
        var before = store.Current;
        _server.Replies["easylist.txt"] = Reply("", status: 304);
        Assert.That((await store.UpdateAsync(default)).Select(update => update.Outcome), Is.All.EqualTo(ListOutcome.Unchanged));
        Assert.That(EasyListRequests()[^1], Does.Contain("If-None-Match: \"v1\"").And.Contain("If-Modified-Since: Mon, 06 Jan 2025"));
        Assert.That(store.Current, Is.SameAs(before));
    }

    [TestCaseSource(nameof(BadReplies))]
    public async Task A_bad_download_keeps_the_old_list(byte[] reply, string cause)
    {
        await Open().UpdateAsync(default);
        _server.Replies["easylist.txt"] = reply;
        var update = (await Open().UpdateAsync(default))[0];
        Assert.That(update.Outcome, Is.EqualTo(ListOutcome.Failed));
        Assert.That(update.Problem, Does.Contain(cause));
        Assert.That((Open().Current.IsAdHost("old1.test"), Open().Current.IsAdHost("new1.test")), Is.EqualTo((true, false)));
    }

    [Test]
    public async Task A_damaged_copy_is_left_out_and_fetched_whole()
    {
        await Open().UpdateAsync(default);
        File.WriteAllBytes(_folder.File("lists/easylist.txt"), new byte[100]);
        var store = Open();
        Assert.That(store.Status.Select(list => list.Name), Has.No.Member("EasyList"));
        await store.UpdateAsync(default);
        Assert.That(EasyListRequests()[^1], Does.Not.Contain("If-"));
        Assert.That(store.Current.IsAdHost("old1.test"));
    }

    [Test]
    public async Task The_daily_update_fetches_a_list_once_it_is_a_day_old()
    {
        var store = Open();
        await store.UpdateAsync(default);
        _server.Replies["easylist.txt"] = Reply(ListOf("newer"));
        _time.Advance(TimeSpan.FromHours(23));
        using var stop = new CancellationTokenSource();
        var running = store.RunDailyAsync(stop.Token);
        _time.Advance(TimeSpan.FromHours(1));
        Assert.That(() => store.Current.IsAdHost("newer1.test"), Is.True.After(30_000, 20));
        await stop.CancelAsync();
        await running;
        Assert.That(EasyListRequests(), Has.Count.EqualTo(2));
    }

    [Test]
    public void A_persons_own_file_replaces_the_ad_lists_and_outlives_its_removal()
    {
        var path = _folder.File("mine.txt");
        File.WriteAllText(path, "||mine.test^\r\nnot a rule\r\n", Encoding.Unicode);
        var store = Open(path);
        Assert.That((store.Status[0].Rules, store.Status[0].Skipped, store.Current.IsAdHost("doubleclick.net")), Is.EqualTo((1, 1, false)));
        File.Delete(path);
        store.ReloadIfChanged();
        Assert.That(store.Current.IsAdHost("mine.test"));
        Assert.That(() => Open(path), Throws.TypeOf<InvalidDataException>().With.Message.Contains("does not exist"));
    }

    private static string ListOf(string name) => "[Adblock Plus 2.0]\n" + string.Concat(Enumerable.Range(0, 20).Select(i => $"||{name}{i}.test^\n"));

    private static byte[] Gzip(string text)
    {
        var bytes = new MemoryStream();
        using (var writer = new StreamWriter(new GZipStream(bytes, CompressionMode.Compress)))
        {
            writer.Write(text);
        }

        return bytes.ToArray();
    }

    private List<string> EasyListRequests() => [.. _server.Requests.Where(request => request.StartsWith("GET /easylist.txt", StringComparison.Ordinal))];

    private ListStore Open(params string[] files) => new(_folder.File("lists"), files, _server, _time, Logger.None);
}
