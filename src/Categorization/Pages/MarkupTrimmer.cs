using System.Text;

namespace MyAdChoices.Categorization.Pages;

/// <summary>Bounds the parser's work in one pass: drops comments, scripts and styles, and cuts the page off after so many tags.</summary>
internal static class MarkupTrimmer
{
    public const int MaxTags = 10_000;

    private const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;

    private static readonly (string Open, string Close)[] Dropped = [("<!--", "-->"), ("<script", "</script"), ("<style", "</style")];

    /// <summary>The remaining markup, and the content of the JSON-LD scripts.</summary>
    public static (string Markup, List<string> LinkedData) Trim(ReadOnlySpan<char> html)
    {
        var (kept, linkedData) = (new StringBuilder(), new List<string>());
        for (var tags = 0; tags < MaxTags && !html.IsEmpty; tags++)
        {
            var length = DroppedLength(html, out var content);
            if (length == 0)
            {
                length = html[1..].IndexOf('<') is >= 0 and var next ? next + 1 : html.Length;
                kept.Append(html[..length]);
            }
            else if (content.IndexOf('>') is > 0 and var tagEnd && content[..tagEnd].Contains("ld+json", AnyCase))
            {
                linkedData.Add(content[(tagEnd + 1)..].ToString());
            }

            html = html[length..];
        }

        return (kept.ToString(), linkedData);
    }

    private static int DroppedLength(ReadOnlySpan<char> html, out ReadOnlySpan<char> content)
    {
        foreach (var (open, close) in Dropped)
        {
            // <style-guide> is a custom element, not a style sheet.
            if (html.StartsWith(open, AnyCase) && (open == "<!--" || html[open.Length..] is [<= ' ' or '>' or '/', ..]))
            {
                content = html.IndexOf(close, AnyCase) is >= 0 and var end ? html[..end] : html;
                return html[content.Length..].IndexOf('>') is >= 0 and var last ? content.Length + last + 1 : html.Length;
            }
        }

        content = default;
        return 0;
    }
}
