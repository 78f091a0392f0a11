using Microsoft.Extensions.Time.Testing;
using MyAdChoices.Engine.Work;
using Serilog.Core;

namespace MyAdChoices.Engine.Tests.Work;

internal sealed class WorkTests
{
    [Test]
    public async Task A_full_queue_drops_work_and_a_failure_stops_nothing()
    {
        using var started = new ManualResetEventSlim();
        using var mayEnd = new ManualResetEventSlim();
        using var queue = new WorkQueue("Test", capacity: 1, Logger.None);
        queue.TryPost(() =>
        {
            started.Set();
            mayEnd.Wait();
            throw new InvalidOperationException();
        });
        started.Wait();

        var waiting = queue.RunAsync(() => "done");
        var accepted = queue.TryPost(() => { });
        mayEnd.Set();

        Assert.That((accepted, await waiting), Is.EqualTo((false, "done")));
    }

    [Test, Platform("Linux")]
    public async Task A_watch_checks_at_once_and_after_the_file_behind_a_link_is_replaced()
    {
        using TemporaryFolder home = new(), elsewhere = new();
        File.WriteAllText(elsewhere.File("rules"), "old");
        File.CreateSymbolicLink(home.File("policy.json"), elsewhere.File("rules"));
        string seen = null;
        using var watch = new FileWatch([home.File("policy.json")], () => seen = File.ReadAllText(home.File("policy.json")));
        await Eventually.HoldsAsync(() => seen == "old", "the first check");

        File.WriteAllText(elsewhere.File("draft"), "new");
        File.Move(elsewhere.File("draft"), elsewhere.File("rules"), overwrite: true);

        await Eventually.HoldsAsync(() => seen == "new", "a check after the change");
    }

    [Test]
    public void A_rate_limit_refills_and_keeps_keys_apart()
    {
        var time = new FakeTimeProvider();
        var limit = new RateLimit(burst: 2, perSecond: 1, time);

        bool[] atOnce = [limit.Allows("a"), limit.Allows("a"), limit.Allows("a"), limit.Allows("b")];
        time.Advance(TimeSpan.FromSeconds(1));
        bool[] later = [limit.Allows("a"), limit.Allows("a")];

        Assert.That(atOnce.Concat(later), Is.EqualTo(new[] { true, true, false, true, true, false }));
    }
}
