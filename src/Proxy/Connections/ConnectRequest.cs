using System.Text;

namespace MyAdChoices.Proxy;

internal enum Opening
{
    Incomplete,
    OtherRequest,
    Connect,
    Malformed,
    TooLarge,
}

/// <summary>What the first bytes of a connection turn out to be.</summary>
/// <param name="Length">Of a CONNECT request. What follows it belongs to the tunnel.</param>
internal readonly record struct ConnectRequest(Opening Kind, Endpoint Target = default, int Length = 0, bool IsFromBrowser = false)
{
    public const int MaxBytes = 32 * 1024;

    private static ReadOnlySpan<byte> Method => "CONNECT "u8;

    public static ConnectRequest Parse(ReadOnlySpan<byte> bytes)
    {
        if (!bytes.StartsWith(Method))
        {
            return new(Method.StartsWith(bytes) ? Opening.Incomplete : bytes[0] is > 0x7E or (< 0x20 and not (0x0D or 0x0A)) ? Opening.Malformed : Opening.OtherRequest);
        }

        bytes = bytes[..Math.Min(bytes.Length, MaxBytes)];
        var unfinished = new ConnectRequest(bytes.Length == MaxBytes ? Opening.TooLarge : Opening.Incomplete);
        var lineEnd = bytes.IndexOf((byte)'\n');
        if (lineEnd < 0)
        {
            return unfinished;
        }

        if (Encoding.UTF8.GetString(bytes[..lineEnd].TrimEnd((byte)'\r')).Split(' ') is not [_, var authority, "HTTP/1.1" or "HTTP/1.0"]
            || !Endpoint.TryParse(authority, defaultPort: 443, out var target))
        {
            return new(Opening.Malformed);
        }

        var isFromBrowser = false;
        for (var start = lineEnd + 1; bytes[start..].IndexOf((byte)'\n') is >= 0 and var length; start += length + 1)
        {
            var line = bytes.Slice(start, length);
            if (line is [] or [(byte)'\r'])
            {
                return new(Opening.Connect, target, start + length + 1, isFromBrowser);
            }

            isFromBrowser |= NamesBrowser(line);
        }

        return unfinished;
    }

    /// <summary>Whether a tunnel's first bytes could start an HTTP/1 request, as they do for <c>ws://</c>.</summary>
    public static bool LooksLikeHttp(ReadOnlySpan<byte> bytes)
    {
        var end = bytes.IndexOfAnyExceptInRange((byte)'A', (byte)'Z');
        return end < 0 ? bytes.Length < 8 : end >= 3 && " /"u8.StartsWith(bytes[end..Math.Min(bytes.Length, end + 2)]);
    }

    // An app built on Electron names Mozilla too, and may pin.
    private static bool NamesBrowser(ReadOnlySpan<byte> header)
    {
        var start = "User-Agent: Mozilla/"u8;
        return header.Length > start.Length && Ascii.EqualsIgnoreCase(header[..start.Length], start) && header.IndexOf("Electron/"u8) < 0;
    }
}
