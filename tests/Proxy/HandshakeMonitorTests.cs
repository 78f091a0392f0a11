using Microsoft.Extensions.Time.Testing;

namespace MyAdChoices.Proxy.Tests;

internal sealed class HandshakeMonitorTests
{
    /// <param name="events">Accepted, Refused or Left, or a dot for six minutes.</param>
    [TestCase("RR", false)]
    [TestCase("RRR", true)]
    [TestCase("LLLL", false)]
    [TestCase("LLLLL", true)]
    [TestCase("RR..R", false)]
    [TestCase("RRARRRRRR", false)]
    [TestCase("A..RRR", true)]
    public void A_host_looks_pinned_after_repeated_failures_with_no_recent_success(string events, bool pinned)
    {
        var time = new FakeTimeProvider();
        var monitor = new HandshakeMonitor(time);
        var looksPinned = false;

        foreach (var step in events)
        {
            time.Advance(TimeSpan.FromMinutes(step == '.' ? 6 : 0));
            looksPinned |= step != '.' && monitor.Record("a.test", step switch { 'A' => HandshakeOutcome.Accepted, 'R' => HandshakeOutcome.Refused, _ => HandshakeOutcome.Abandoned });
        }

        Assert.That(looksPinned, Is.EqualTo(pinned));
    }

    [TestCase(false, 3)]
    [TestCase(true, 10)]
    public void A_CA_that_has_worked_takes_more_hosts_to_doubt(bool hasWorked, int hosts)
    {
        var monitor = new HandshakeMonitor(new FakeTimeProvider());
        if (hasWorked)
        {
            monitor.Record("good.test", HandshakeOutcome.Accepted);
        }

        var needed = Enumerable.Range(1, 20).First(number => !monitor.Record($"{number}.test", HandshakeOutcome.Refused) && monitor.CaSeemsUntrusted);

        Assert.That(needed, Is.EqualTo(hosts));
    }
}
