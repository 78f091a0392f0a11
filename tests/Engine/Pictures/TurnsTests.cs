using Microsoft.Extensions.Time.Testing;
using MyAdChoices.Engine.Pictures;

namespace MyAdChoices.Engine.Tests.Pictures;

public sealed class TurnsTests
{
    [Test]
    public async Task A_site_that_floods_delays_another_by_one_turn()
    {
        var time = new FakeTimeProvider();
        var turns = new Turns(places: 1, placesPerSite: 1, time);
        var running = await turns.TakeAsync("flood.test");
        var flood = Enumerable.Range(0, Turns.MaxWaitingPerSite).Select(_ => turns.TakeAsync("flood.test")).ToList();
        var other = turns.TakeAsync("news.test");

        Assert.That(await turns.TakeAsync("flood.test"), Is.Null, "one too many");
        time.Advance(TimeSpan.FromMilliseconds(100));
        running.Dispose();

        Assert.That(await Task.WhenAny([other, .. flood]), Is.SameAs(other));
        (await other).Dispose();
        Assert.That(await Task.WhenAny(flood), Is.SameAs(flood[0]));
    }
}
