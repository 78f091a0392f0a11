using System.Buffers;
using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace MyAdChoices.Proxy;

/// <summary>Where a client wants to go.</summary>
/// <param name="Host">Lower-case ASCII, without brackets.</param>
internal readonly record struct Endpoint(string Host, int Port)
{
    private const int MaxHostLength = 254;
    private static readonly SearchValues<char> NameCharacters = SearchValues.Create("abcdefghijklmnopqrstuvwxyz0123456789-_.");

    /// <summary>The host without a final dot, which is how lists and certificates spell it.</summary>
    public string Name => Host.TrimEnd('.');

    private string UrlHost => Host.Contains(':') ? $"[{Host}]" : Host;

    public string Origin(bool secure) =>
        secure ? (Port == 443 ? $"https://{UrlHost}" : $"https://{this}") : (Port == 80 ? $"http://{UrlHost}" : $"http://{this}");

    public override string ToString() => $"{UrlHost}:{Port}";

    public static Endpoint Of(Uri url) => new(url.IdnHost, url.Port);

    /// <summary>Reads <c>host</c>, <c>host:port</c> or <c>[address]:port</c>.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, int defaultPort, out Endpoint endpoint)
    {
        endpoint = default;
        var port = defaultPort;
        var colon = text.LastIndexOf(':');
        if (colon > text.LastIndexOf(']'))
        {
            if (!TryParsePort(text[(colon + 1)..], out port))
            {
                return false;
            }

            text = text[..colon];
        }

        if (text.Contains(':') != text.StartsWith('[') || NormalizeHost(text) is not { } host)
        {
            return false;
        }

        endpoint = new Endpoint(host, port);
        return true;
    }

    public static bool TryParsePort(ReadOnlySpan<char> text, out int port) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out port) && port is > 0 and <= ushort.MaxValue;

    /// <summary>The one spelling of a name or address that is used everywhere inside; null if it is neither.</summary>
    public static string? NormalizeHost(ReadOnlySpan<char> text)
    {
        if (text.Contains(':'))
        {
            text = text is ['[', .. var inner, ']'] ? inner : text;
            return !text.ContainsAny('%', '[') && IPAddress.TryParse(text, out var address) && address.AddressFamily == AddressFamily.InterNetworkV6
                ? address.ToString()
                : null;
        }

        if (text.Length is 0 or > MaxHostLength)
        {
            return null;
        }

        var name = text.ToString().ToLowerInvariant();
        if (!System.Text.Ascii.IsValid(name))
        {
            try
            {
                name = new IdnMapping().GetAscii(name);
            }
            catch (ArgumentException)
            {
                return null;
            }
        }

        if (name.AsSpan().ContainsAnyExcept(NameCharacters) || name[0] == '.' || name.Contains("..", StringComparison.Ordinal))
        {
            return null;
        }

        // 0x7f.1 and 2130706433 are addresses too.
        return char.IsAsciiDigit(name[0]) && IPAddress.TryParse(name, out var numeric) ? numeric.ToString() : name;
    }
}
