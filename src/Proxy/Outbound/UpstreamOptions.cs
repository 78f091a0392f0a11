using System.Security.Authentication;

namespace MyAdChoices.Proxy;

/// <summary>The <c>Upstream:</c> settings as they were written. <see cref="Upstream"/> parses them.</summary>
public sealed record UpstreamOptions(string? HostMap = null, string? TrustedCaFile = null, string? Proxy = null)
{
    internal NameResolver Names { get; init; } = NameResolver.OfSystem;

    /// <summary>Null on systems that keep all of their roots on the disk.</summary>
    internal ChainWithFetchedRoots? FetchRoots { get; init; } = OperatingSystem.IsWindows() ? WindowsRoots.BuildAsync : null;

    /// <summary>The system's choice. Tests stand in for an older system with it.</summary>
    internal SslProtocols TlsVersions { get; init; }
}
