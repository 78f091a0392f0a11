using System.Buffers;
using System.Text;

namespace MyAdChoices.Proxy;

internal enum HtmlTokenKind
{
    Incomplete,
    Whitespace,
    Text,

    /// <summary>Also what HTML reads as one, such as an XML declaration.</summary>
    Comment,
    Doctype,

    /// <summary>For an element whose content is not markup, such as a script or a title, the whole element.</summary>
    StartTag,
    EndTag,
}

/// <summary>Finds where an HTML token ends, by the WHATWG tokenizer's rules, in any encoding that keeps ASCII as it is.</summary>
/// <param name="Name">Of a tag, in lower case.</param>
internal readonly record struct HtmlToken(HtmlTokenKind Kind, int Length = 0, string Name = "")
{
    public static readonly SearchValues<byte> Spaces = SearchValues.Create(" \t\n\f\r"u8);
    private static readonly SearchValues<byte> NameEnds = SearchValues.Create(" \t\n\f\r/>"u8);

    public static ReadOnlySpan<byte> Utf8Mark => [0xEF, 0xBB, 0xBF];

    /// <summary>Whether the parser is still in the head, or before it, after this token.</summary>
    public bool BelongsInHead => Kind switch
    {
        HtmlTokenKind.Text => false,
        HtmlTokenKind.StartTag => Name is "html" or "head" or "meta" or "link" or "base" or "title" or "script" or "style" or "noscript"
            or "template" or "noframes" or "basefont" or "bgsound",
        HtmlTokenKind.EndTag => Name is not ("body" or "html" or "br"),
        _ => true,
    };

    /// <summary>The token at the start of <paramref name="html"/>.</summary>
    public static HtmlToken Read(ReadOnlySpan<byte> html) => html switch
    {
        [] or [(byte)'<'] or [(byte)'<', (byte)'/'] => default,
        [(byte)'<', (byte)'!', (byte)'-', (byte)'-', ..] => Ending(HtmlTokenKind.Comment, CommentEnd(html)),
        [(byte)'<', var letter, ..] when char.IsAsciiLetter((char)letter) => ReadTag(html, HtmlTokenKind.StartTag),
        [(byte)'<', (byte)'/', var letter, ..] when char.IsAsciiLetter((char)letter) => ReadTag(html, HtmlTokenKind.EndTag),
        [(byte)'<', (byte)'!' or (byte)'?' or (byte)'/', ..] =>
            Ending(StartsWith(html, "<!doctype"u8) ? HtmlTokenKind.Doctype : HtmlTokenKind.Comment, html.IndexOf((byte)'>') + 1),
        [var first, ..] when Spaces.Contains(first) => new(HtmlTokenKind.Whitespace, html.IndexOfAnyExcept(Spaces) is > 0 and var end ? end : html.Length),
        _ => new(HtmlTokenKind.Text, html[1..].IndexOf((byte)'<') is >= 0 and var end ? end + 1 : html.Length),
    };

    public static bool StartsWith(ReadOnlySpan<byte> html, ReadOnlySpan<byte> prefix) =>
        html.Length >= prefix.Length && Ascii.EqualsIgnoreCase(html[..prefix.Length], prefix);

    private static HtmlToken Ending(HtmlTokenKind kind, int end, string name = "") => end > 0 ? new(kind, end, name) : default;

    private static int CommentEnd(ReadOnlySpan<byte> html)
    {
        for (var end = 4; html[end..].IndexOf((byte)'>') is >= 0 and var distance;)
        {
            end += distance + 1;
            // The opening dashes count towards "-->", but not towards "--!>".
            if (html[..end].EndsWith("-->"u8) || html[4..end].EndsWith("--!>"u8))
            {
                return end;
            }
        }

        return 0;
    }

    private static HtmlToken ReadTag(ReadOnlySpan<byte> html, HtmlTokenKind kind)
    {
        var attributes = new HtmlAttributes(html);
        var end = attributes.SkipAll();
        if (end == 0)
        {
            return default;
        }

        var nameBytes = html[(kind == HtmlTokenKind.StartTag ? 1 : 2)..];
        nameBytes = nameBytes[..nameBytes.IndexOfAny(NameEnds)];
        var name = Encoding.Latin1.GetString(nameBytes).ToLowerInvariant();
        var hasRawText = kind == HtmlTokenKind.StartTag
            && name is "script" or "style" or "title" or "noscript" or "textarea" or "iframe" or "noframes" or "noembed" or "xmp";
        return Ending(kind, hasRawText ? RawTextEnd(html, end, nameBytes, isScript: name == "script") : end, name);
    }

    // In a script, "<!--" and then "<script" make the next "</script" part of the text, until "-->".
    private static int RawTextEnd(ReadOnlySpan<byte> html, int position, ReadOnlySpan<byte> name, bool isScript)
    {
        var (escaped, nested) = (false, false);
        for (; (escaped ? html[position..].IndexOfAny("<>"u8) : html[position..].IndexOf((byte)'<')) is >= 0 and var distance; position++)
        {
            position += distance;
            var rest = html[position..];
            if (rest[0] == '>')
            {
                escaped = !html[..position].EndsWith("--"u8);
                nested &= escaped;
            }
            else if (rest.StartsWith("</"u8) && IsName(rest[2..], name))
            {
                if (!nested)
                {
                    return new HtmlAttributes(rest).SkipAll() is > 0 and var length ? position + length : 0;
                }

                nested = false;
            }
            else if (isScript)
            {
                nested |= escaped && IsName(rest[1..], name);
                escaped |= rest.StartsWith("<!--"u8);
            }
        }

        return 0;
    }

    private static bool IsName(ReadOnlySpan<byte> html, ReadOnlySpan<byte> name) =>
        html.Length > name.Length && StartsWith(html, name) && NameEnds.Contains(html[name.Length]);
}
