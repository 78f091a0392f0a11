using System.Net;
using System.Net.Sockets;

namespace MyAdChoices.Population;

/// <summary>
/// Lets each address do something <paramref name="count"/> times in a burst, and that often per <paramref name="period"/> after it.
/// Unlike ASP.NET's partitioned limiter, it remembers a bounded number of addresses.
/// </summary>
internal sealed class AddressLimit(int count, TimeSpan period, TimeProvider time)
{
    private const int MaxAddresses = 200_000;

    private readonly BoundedCache<IPAddress, DateTimeOffset> _paidOffAt = new(MaxAddresses);
    private readonly Lock _gate = new();

    /// <summary>Null when allowed; otherwise how long to wait.</summary>
    public TimeSpan? TryTake(IPAddress address)
    {
        var (network, now) = (NetworkOf(address), time.GetUtcNow());
        lock (_gate)
        {
            var debt = (_paidOffAt.TryGet(network, out var paidOff) && paidOff > now ? paidOff - now : TimeSpan.Zero)
                + TimeSpan.FromTicks(period.Ticks / count);
            if (debt > period)
            {
                return debt - period;
            }

            _paidOffAt.Set(network, now + debt);
            return null;
        }
    }

    // One subscriber has a whole /64 of IPv6 addresses.
    private static IPAddress NetworkOf(IPAddress address) =>
        address.IsIPv4MappedToIPv6 ? address.MapToIPv4()
        : address.AddressFamily == AddressFamily.InterNetworkV6 ? new IPAddress([.. address.GetAddressBytes()[..8], .. new byte[8]])
        : address;
}
