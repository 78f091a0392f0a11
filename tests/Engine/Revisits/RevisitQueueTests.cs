using Microsoft.Extensions.Time.Testing;
using MyAdChoices.Engine.Revisits;

namespace MyAdChoices.Engine.Tests.Revisits;

internal sealed class RevisitQueueTests
{
    private static readonly TimeSpan Gap = TimeSpan.FromSeconds(30);

    private FakeTimeProvider _time;
    private RevisitQueue _queue;

    [SetUp]
    public void Create() => _queue = new RevisitQueue(Gap, _time = new FakeTimeProvider());

    [Test]
    public void A_site_waits_for_its_turn_without_holding_up_the_others()
    {
        Add(Page("a.test", 1), Page("a.test", 2), Page("b.test", 1));

        Assert.That(TakeAll(), Is.EqualTo([Page("a.test", 1), Page("b.test", 1)]));
        _time.Advance(Gap / 3);
        Assert.That(_queue.Take(out var untilNext), Is.Null);
        Assert.That(untilNext, Is.EqualTo(Gap * 2 / 3));
        _time.Advance(untilNext.Value);
        Assert.That(TakeAll(), Is.EqualTo([Page("a.test", 2)]));
    }

    [Test]
    public void A_flood_from_one_site_is_bounded_and_pushes_out_only_its_own_pages()
    {
        Add(Page("quiet.test", 1));
        Add([.. Enumerable.Range(0, RevisitQueue.Capacity * 3).Select(number => Page("busy.test", number))]);

        Assert.That(_queue.Count, Is.EqualTo(RevisitQueue.Capacity));
        Assert.That(_queue.Take(out _), Is.EqualTo(Page("quiet.test", 1)));
    }

    [Test]
    public void A_page_waits_once_and_not_for_ever()
    {
        Add(Page("a.test", 1), Page("a.test", 1));
        Assert.That(_queue.Count, Is.EqualTo(1));

        _time.Advance(RevisitQueue.MaxWait + Gap);

        Assert.That(_queue.Take(out var untilNext), Is.Null);
        Assert.That(untilNext, Is.Null);
    }

    [Test]
    public void Forgetting_drops_one_site_or_all()
    {
        Add(Page("a.test", 1), Page("b.test", 1), Page("c.test", 1));

        _queue.Forget("a.test");
        Assert.That(_queue.Take(out _), Is.EqualTo(Page("b.test", 1)));
        _queue.Forget(null);
        Assert.That(_queue.Count, Is.Zero);
    }

    private static RevisitTarget Page(string site, int number) => new($"https://{site}/{number}", site, null, null, null);

    private void Add(params RevisitTarget[] targets) => Array.ForEach(targets, _queue.Add);

    private List<RevisitTarget> TakeAll()
    {
        var taken = new List<RevisitTarget>();
        while (_queue.Take(out _) is { } target)
        {
            taken.Add(target);
        }

        return taken;
    }
}
