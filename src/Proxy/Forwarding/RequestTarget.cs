using System.Globalization;
using System.Text;

namespace MyAdChoices.Proxy;

/// <summary>Where one request goes.</summary>
/// <param name="Url">With the path and query exactly as the client wrote them.</param>
internal readonly record struct RequestTarget(Endpoint Endpoint, bool IsSecure, string Url)
{
    private static readonly UriCreationOptions Verbatim = new() { DangerousDisablePathAndQueryCanonicalization = true };

    /// <summary>Null if the request names no destination. The Host header never chooses one: any web page could aim it at this port.</summary>
    public static RequestTarget? Of(ClientConnection client, string rawTarget)
    {
        if (rawTarget.StartsWith('/'))
        {
            return client.Target is { } tunnelled ? new RequestTarget(tunnelled, client.IsSecure, client.Origin + Escape(rawTarget)) : null;
        }

        var secure = rawTarget.StartsWith("https://", StringComparison.OrdinalIgnoreCase);
        if (!secure && !rawTarget.StartsWith("http://", StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        var rest = rawTarget.AsSpan(secure ? 8 : 7);
        var authority = rest.IndexOfAny('/', '?') is >= 0 and var end ? rest[..end] : rest;
        var path = rest[authority.Length..] is ['/', ..] ? rest[authority.Length..].ToString() : $"/{rest[authority.Length..]}";
        return client.Target is not null ? Of(client, path)
            : Endpoint.TryParse(authority[(authority.LastIndexOf('@') + 1)..], secure ? 443 : 80, out var endpoint)
                ? new RequestTarget(endpoint, secure, endpoint.Origin(secure) + Escape(path))
                : null;
    }

    /// <param name="isWebSocket">A plain one gets the scheme ws, for which a company proxy is asked for a tunnel: few of them can upgrade.</param>
    public Uri? ToUri(bool isWebSocket = false) => Uri.TryCreate(isWebSocket && !IsSecure ? $"ws{Url["http".Length..]}" : Url, Verbatim, out var uri) ? uri : null;

    // Nothing else checks a verbatim URL, and a space or line break in it would change the request line.
    private static string Escape(string path)
    {
        if (!path.AsSpan().ContainsAnyExceptInRange('!', '~'))
        {
            return path;
        }

        var escaped = new StringBuilder();
        foreach (var octet in Encoding.UTF8.GetBytes(path))
        {
            _ = octet is >= (byte)'!' and <= (byte)'~' ? escaped.Append((char)octet) : escaped.Append(CultureInfo.InvariantCulture, $"%{octet:X2}");
        }

        return escaped.ToString();
    }
}
