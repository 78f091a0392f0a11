using Microsoft.Extensions.Primitives;

namespace MyAdChoices.Proxy;

/// <summary>NTLM and Negotiate sign in a TCP connection, not a request. Sharing such a connection would lend out the identity.</summary>
internal static class ConnectionSignIn
{
    /// <param name="header">Authorization or WWW-Authenticate.</param>
    public static bool IsIn(StringValues header) => header.Count > 0 && header.ToString().Split(',', StringSplitOptions.TrimEntries)
        .Any(challenge => challenge.Split(' ', '\t')[0].ToUpperInvariant() is "NTLM" or "NEGOTIATE");
}
