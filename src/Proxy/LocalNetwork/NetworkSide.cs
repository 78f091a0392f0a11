using System.Net;

namespace MyAdChoices.Proxy;

/// <summary>Which side of the person's router a pool of connections may reach. A host in the host map counts as on the internet.</summary>
internal enum NetworkSide
{
    Either,
    Internet,
    Local,
}

/// <summary>
/// What browsers take for the local network. It is narrower than what <see cref="AddressGuard"/> keeps revisits from: some VPNs, for
/// one, give every public name an address in 198.18.0.0/15.
/// </summary>
internal static class LocalAddresses
{
    private static readonly IPNetwork[] Networks =
    [
        .. new[]
        {
            "0.0.0.0/8", "10.0.0.0/8", "100.64.0.0/10", "127.0.0.0/8", "169.254.0.0/16", "172.16.0.0/12", "192.168.0.0/16",
            "::/127", "fc00::/7", "fe80::/10", "fec0::/10",
        }.Select(network => IPNetwork.Parse(network)),
    ];

    private static readonly string[] Suffixes = [".localhost", ".local", ".lan", ".internal", ".home.arpa"];

    public static bool Contain(IPAddress address)
    {
        address = address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
        return Array.Exists(Networks, network => network.Contains(address));
    }

    /// <summary>Whether a host is local by its spelling alone. The PAC file sends these direct, so the proxy never sees their pages.</summary>
    public static bool Spell(string host) => IPAddress.TryParse(host, out var address)
        ? Contain(address)
        : !host.Contains('.') || Array.Exists(Suffixes, suffix => host.EndsWith(suffix, StringComparison.Ordinal));
}
