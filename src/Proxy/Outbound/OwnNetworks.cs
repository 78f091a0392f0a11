using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;

namespace MyAdChoices.Proxy;

/// <summary>This machine's addresses and its IPv6 networks. A home's devices have global IPv6 addresses, so no fixed range covers them.</summary>
internal static class OwnNetworks
{
    private const int SubnetPrefix = 64;
    private const int FreshMilliseconds = 5000;

    private static Reading? _last;

    public static bool Contain(IPAddress address)
    {
        if (_last is not { } last || Environment.TickCount64 - last.Time > FreshMilliseconds)
        {
            _last = last = new Reading(Read(), Environment.TickCount64);
        }

        return Array.Exists(last.Networks, network => network.Contains(address));
    }

    public static IPNetwork Around(IPAddress own) => new(own, own.AddressFamily == AddressFamily.InterNetworkV6 ? SubnetPrefix : 32);

    private static IPNetwork[] Read()
    {
        try
        {
            return [.. NetworkInterface.GetAllNetworkInterfaces().SelectMany(card => card.GetIPProperties().UnicastAddresses).Select(own => Around(own.Address))];
        }
        catch (NetworkInformationException)
        {
            return [];
        }
    }

    private sealed record Reading(IPNetwork[] Networks, long Time);
}
