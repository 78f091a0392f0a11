using System.Globalization;
using System.Text;

namespace MyAdChoices.Proxy;

/// <summary>Reads the first line of an HTTP/1 response as leniently as Chromium does.</summary>
internal static class StatusLine
{
    /// <summary>A status line is looked for in this many bytes: "HTTP" in any case, after at most four stray ones.</summary>
    public const int SearchedBytes = 8;

    private const int OutOfRange = 599;

    /// <summary>Whether the bytes start with a line that .NET's client takes as it is.</summary>
    public static bool IsRegular(ReadOnlySpan<byte> bytes) =>
        bytes.StartsWith("HTTP/1."u8)
        && bytes[7..] is [(byte)'0' or (byte)'1', (byte)' ', >= (byte)'1' and <= (byte)'9', var tens, var ones, .. var rest]
        && char.IsAsciiDigit((char)tens) && char.IsAsciiDigit((char)ones)
        && rest is [(byte)' ' or (byte)'\n', ..] or [(byte)'\r', (byte)'\n', ..];

    /// <summary>Where the status line starts, or -1.</summary>
    public static int Find(ReadOnlySpan<byte> bytes)
    {
        for (var start = 0; start + 4 <= Math.Min(bytes.Length, SearchedBytes); start++)
        {
            if (Ascii.EqualsIgnoreCase(bytes.Slice(start, 4), "http"u8))
            {
                return start;
            }
        }

        return -1;
    }

    /// <summary>Internet radio answers "ICY 200 OK".</summary>
    public static bool IsShoutcast(ReadOnlySpan<byte> bytes) => bytes.Length >= 3 && Ascii.EqualsIgnoreCase(bytes[..3], "icy"u8);

    /// <summary>The number after the line's first spaces; null if there is none.</summary>
    public static int? Code(ReadOnlySpan<byte> head)
    {
        var line = head[..head.IndexOf((byte)'\n')];
        var rest = line.IndexOf((byte)' ') is >= 0 and var space ? line[space..].TrimStart((byte)' ') : [];
        var digits = rest.IndexOfAnyExceptInRange((byte)'0', (byte)'9') is >= 0 and var end ? rest[..end] : rest;
        return digits.IsEmpty ? null
            : int.TryParse(digits, CultureInfo.InvariantCulture, out var code) && code is >= 100 and <= 999 ? code
            : OutOfRange;
    }

    /// <summary>
    /// The head under a regular status line. Unless more is to follow, it also ends the connection: where an origin is this careless,
    /// the rest of one response could pass for the start of the next.
    /// </summary>
    public static byte[] Replace(ReadOnlySpan<byte> head)
    {
        var code = Code(head) ?? 200;
        var line = Encoding.ASCII.GetBytes($"HTTP/1.1 {code} \r\n{(code < 200 ? "" : "Connection: close\r\n")}");
        return [.. line, .. head[(head.IndexOf((byte)'\n') + 1)..]];
    }
}
