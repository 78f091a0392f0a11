using System.Buffers;
using System.Text;

namespace MyAdChoices.Proxy;

/// <summary>Mends the faults in an HTTP/1 response head that browsers forgive and .NET's client does not.</summary>
internal static class ResponseHead
{
    private static readonly SearchValues<byte> NameBytes =
        SearchValues.Create("!#$%&'*+-.^_`|~0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"u8);

    private static ReadOnlySpan<byte> ContentLength => "Content-Length"u8;

    /// <summary>The length of the head at the start of <paramref name="bytes"/>, with its empty line; 0 if it is incomplete.</summary>
    public static int Measure(ReadOnlySpan<byte> bytes, out bool clean)
    {
        clean = true;
        var lengths = 0;
        for (var start = 0; bytes[start..].IndexOf((byte)'\n') is >= 0 and var length; start += length + 1)
        {
            var line = bytes.Slice(start, length).TrimEnd((byte)'\r');
            if (line.IsEmpty)
            {
                return start + length + 1;
            }

            if (start > 0)
            {
                var colon = line.IndexOfAnyExcept(NameBytes);
                clean &= colon > 0 && line[colon] == ':'
                    && !(Ascii.EqualsIgnoreCase(line[..colon], ContentLength) && (++lengths > 1 || !IsNumber(line[(colon + 1)..].Trim(" \t"u8))));
            }
        }

        return 0;
    }

    /// <summary>Joins folded lines, drops lines that are no header, and leaves at most one length.</summary>
    /// <exception cref="UpstreamException">It gives two different lengths, which browsers refuse too.</exception>
    public static byte[] Repair(ReadOnlySpan<byte> head)
    {
        var lines = Encoding.Latin1.GetString(head).Replace("\r\n", "\n", StringComparison.Ordinal)
            .Replace("\n ", " ", StringComparison.Ordinal).Replace("\n\t", " ", StringComparison.Ordinal).Split('\n');
        var repaired = new StringBuilder().Append(lines[0]).Append("\r\n");
        var lengths = new HashSet<string>();
        foreach (var line in lines.Skip(1))
        {
            if (line.Split(':', 2) is not [var spacedName, var value])
            {
                continue;
            }

            var name = Encoding.Latin1.GetBytes(spacedName.TrimEnd(' ', '\t'));
            if (Ascii.EqualsIgnoreCase(name, ContentLength))
            {
                lengths.UnionWith(value.Split(',', StringSplitOptions.TrimEntries));
            }
            else if (name.Length > 0 && !name.AsSpan().ContainsAnyExcept(NameBytes))
            {
                repaired.Append(spacedName, 0, name.Length).Append(':').Append(value).Append("\r\n");
            }
        }

        if (lengths.Count > 1)
        {
            throw new UpstreamException(UpstreamFailure.BadResponse, "The site's response states two different lengths.");
        }

        if (lengths.FirstOrDefault() is { } length && IsNumber(Encoding.Latin1.GetBytes(length)))
        {
            repaired.Append("Content-Length: ").Append(length).Append("\r\n");
        }

        return Encoding.Latin1.GetBytes(repaired.Append("\r\n").ToString());
    }

    private static bool IsNumber(ReadOnlySpan<byte> text) => text.Length is > 0 and <= 18 && !text.ContainsAnyExceptInRange((byte)'0', (byte)'9');
}
