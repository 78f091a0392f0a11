namespace MyAdChoices.Proxy;

/// <summary>The limits that several parts share. docs/proxy.md states them all.</summary>
internal static class Limits
{
    public const int HeaderBytes = 256 * 1024;
    public const int HeaderCount = 1000;
    public const int Connections = 4096;

    /// <summary>For each of: the CONNECT request, the first byte after it, the TLS handshake and a request's headers.</summary>
    public static readonly TimeSpan ClientStep = TimeSpan.FromSeconds(10);

    /// <summary>For name resolution, connecting and the TLS handshake together.</summary>
    public static readonly TimeSpan Connect = TimeSpan.FromSeconds(20);
}
