using System.Text;

namespace MyAdChoices.Proxy;

/// <summary>Whether more of a document can be expected soon.</summary>
internal enum Arrival
{
    Flowing,
    Stalled,
    Ended,
}

/// <summary>What the headers say of a response that is labelled HTML.</summary>
/// <param name="IsNavigation">The browser said that it will show the response. Without that, it has to look like a whole document.</param>
/// <param name="HasCharset">The Content-Type settles the encoding.</param>
internal readonly record struct DocumentHints(bool IsNavigation, bool HasCharset);

/// <summary>
/// Chooses where the script goes: as early as it can without changing the document's mode or encoding. That is behind the doctype,
/// the html and head tags and a declared charset, and behind the text from which a browser would guess an undeclared one.
/// </summary>
internal static class InsertionPoint
{
    public const int NeedMore = -1;
    public const int Nowhere = -2;

    /// <summary>The most that is held back to decide.</summary>
    public const int MaxBytes = 256 * 1024;

    /// <summary>How far browsers look for a meta charset outside the head.</summary>
    private const int DeclarationWindow = 1024;
    private const int GuessWindow = 4096;

    /// <summary>An offset into <paramref name="html"/>, the start of a document; or <see cref="NeedMore"/> or <see cref="Nowhere"/>.</summary>
    public static int Find(ReadOnlySpan<byte> html, DocumentHints hints, Arrival arrival)
    {
        if (html.Length >= MaxBytes)
        {
            html = html[..MaxBytes];
            return FindWithin(html, hints, Arrival.Stalled) is >= 0 and var offset ? offset : Nowhere;
        }

        return html.Length < 4 && arrival != Arrival.Ended ? NeedMore : FindWithin(html, hints, arrival);
    }

    private static int FindWithin(ReadOnlySpan<byte> html, DocumentHints hints, Arrival arrival)
    {
        var start = html.StartsWith(HtmlToken.Utf8Mark) ? HtmlToken.Utf8Mark.Length : 0;
        if (!CouldBeHtml(html[start..], hints.IsNavigation))
        {
            return Nowhere;
        }

        var outline = new Outline(start, hints.HasCharset || start > 0);
        var position = start;
        for (HtmlToken token; !outline.IsSettled && (token = HtmlToken.Read(html[position..])).Kind != HtmlTokenKind.Incomplete; position += token.Length)
        {
            outline.Add(token, html.Slice(position, token.Length), position);
        }

        if (!outline.IsSettled && (arrival == Arrival.Flowing || (arrival == Arrival.Stalled && !outline.HasBegun)))
        {
            return NeedMore;
        }

        if (!outline.IsDocument && !(hints.IsNavigation && outline.HasBegun))
        {
            return Nowhere;
        }

        // An escape byte suggests ISO-2022-JP, in which ordinary text can look like tags.
        var sample = html[..Math.Min(position, GuessWindow)];
        if (outline.HasCharset || Ascii.IsValid(sample) || sample.Contains((byte)0x1B))
        {
            return outline.Earliest;
        }

        return !outline.IsSettled && arrival == Arrival.Ended && position == html.Length ? position : Math.Max(outline.Earliest, outline.Latest);
    }

    // UTF-16 and UTF-32 start with a mark or a zero byte, and JSON with a bracket.
    private static bool CouldBeHtml(ReadOnlySpan<byte> html, bool isNavigation) =>
        html is not ([0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, ..] or [_, 0, ..] or [0x1F, 0x8B, ..])
        && html.TrimStart(" \t\n\f\r"u8) switch
        {
            [] or [(byte)'<', ..] => true,
            [(byte)'{' or (byte)'[', ..] => false,
            _ => isNavigation,
        };

    /// <summary>What the tokens so far say.</summary>
    private struct Outline(int start, bool hasCharset)
    {
        private bool _hasContent;
        private bool _hasDoctype;
        private bool _hasRoot;

        public int Earliest { get; private set; } = start;

        /// <summary>The last place before a start tag.</summary>
        public int Latest { get; private set; } = start;

        public bool HasCharset { get; private set; } = hasCharset;

        public readonly bool IsDocument => _hasDoctype || _hasRoot;

        /// <summary>Whether there is anything yet that the browser could act on.</summary>
        public bool HasBegun { get; private set; }

        /// <summary>Whether later tokens can no longer change the choice.</summary>
        public bool IsSettled { get; private set; }

        public void Add(HtmlToken token, ReadOnlySpan<byte> bytes, int position)
        {
            var end = position + token.Length;
            var isStartTag = token.Kind == HtmlTokenKind.StartTag;
            Latest = isStartTag ? position : Latest;
            if (isStartTag && token.Name is "template" or "svg" or "math" or "select" or "frameset" or "plaintext")
            {
                // A script inside one of these would not run, or would show.
                HasBegun = IsSettled = true;
                _hasRoot |= token.Name == "frameset";
                return;
            }

            if (token.Kind == HtmlTokenKind.Doctype && !_hasDoctype && !_hasRoot)
            {
                (_hasDoctype, Earliest) = (true, end);
            }
            else if (isStartTag && token.Name is "html" or "head")
            {
                Earliest = _hasContent ? Earliest : end;
                _hasRoot = true;
                HasBegun |= token.Name == "head";
            }
            else if (token.Kind is not (HtmlTokenKind.Whitespace or HtmlTokenKind.Comment or HtmlTokenKind.Doctype))
            {
                _hasContent = HasBegun = true;
                _hasRoot |= isStartTag && token.Name == "body";
                if (isStartTag && token.Name == "meta" && !HasCharset && DeclaresCharset(bytes))
                {
                    (HasCharset, Earliest) = (true, end);
                }
            }

            IsSettled = HasBegun && (HasCharset ? IsDocument || end >= DeclarationWindow : end >= GuessWindow);
        }

        private static bool DeclaresCharset(ReadOnlySpan<byte> meta) =>
            Charsets.IsKnown(HtmlAttributes.Value(meta, "charset"u8))
            || (HtmlAttributes.Value(meta, "http-equiv"u8).Equals("content-type", StringComparison.OrdinalIgnoreCase)
                && Charsets.IsKnown(Charsets.In(HtmlAttributes.Value(meta, "content"u8))));
    }
}
