using System.Collections.Frozen;

namespace MyAdChoices.Proxy;

/// <summary>Headers that describe one connection, and so are not passed on.</summary>
internal static class HopHeaders
{
    // Alt-Svc would lead the browser around the proxy, over QUIC.
    private static readonly FrozenSet<string> Names = FrozenSet.Create(
        StringComparer.OrdinalIgnoreCase,
        "Connection", "Keep-Alive", "Proxy-Connection", "Proxy-Authorization", "Proxy-Authenticate", "Proxy-Authentication-Info",
        "Transfer-Encoding", "Upgrade", "HTTP2-Settings", "Alt-Svc");

    /// <param name="connection">The message's Connection header, which may name more.</param>
    public static bool Contains(string name, ReadOnlySpan<char> connection)
    {
        foreach (var token in connection.Split(','))
        {
            if (connection[token].Trim().Equals(name, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return Names.Contains(name);
    }
}
