using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using HtmlAgilityPack;
using MyAdChoices.Categorization.Words;

namespace MyAdChoices.Categorization.Pages;

/// <summary>Picks out the text that says what a page is about, and leaves the furniture around it.</summary>
internal static partial class HtmlReader
{
    /// <summary>In bytes or characters, whichever the page came as.</summary>
    public const int MaxLength = 2 * 1024 * 1024;
    public const int MaxDepth = 256;

    private const int ShortestMainContent = 80;

    private static readonly string[] SummaryTags =
        ["description", "og:description", "twitter:description", "og:title", "article:section", "keywords", "news_keywords", "article:tag"];

    private static readonly HashSet<string> Unseen = ["title", "noscript", "template", "svg", "iframe", "select", "textarea", "button", "dialog"];
    private static readonly HashSet<string> Inline = ["b", "i", "em", "strong", "u", "font", "mark", "wbr"];

    public static PageText Read(string html)
    {
        var (markup, linkedData) = MarkupTrimmer.Trim(html.AsSpan(0, Math.Min(html.Length, MaxLength)));
        var root = Parse(markup);
        var elements = Walk(root, node => node.Name is "svg" or "template").Where(node => node.NodeType == HtmlNodeType.Element).ToList();
        var meta = elements.Where(node => node.Name == "meta").ToLookup(
            node => node.GetAttributeValue("name", node.GetAttributeValue("property", "")),
            node => node.GetAttributeValue("content", ""),
            StringComparer.OrdinalIgnoreCase);

        var titles = elements.Where(node => node.Name == "title").Select(node => node.FirstChild is HtmlTextNode text ? text.Text : "");
        var title = titles.Concat(meta["og:title"]).Select(Clean).FirstOrDefault(text => text.Length > 0) ?? "";
        var summary = SummaryTags.SelectMany(tag => meta[tag]).Concat(linkedData.SelectMany(LinkedData.Read))
            .Select(Clean).Where(text => text.Length > 0 && !title.Contains(text, StringComparison.Ordinal)).Distinct();

        var (content, body) = MainContent(root);
        var headings = content.Where(node => node.Name is "h1" or "h2" or "h3").Take(20)
            .Select(node => Clean(TextOf(Walk(node, IsUnseen)))).Where(text => !title.Contains(text, StringComparison.Ordinal)).Distinct();
        return PageText.Of(title, string.Join(". ", summary), string.Join(". ", headings), WebUtility.HtmlDecode(body));
    }

    private static HtmlNode Parse(string markup)
    {
        var document = new HtmlDocument { OptionMaxNestedChildNodes = MaxDepth, OptionUseIdAttribute = false };
        try
        {
            document.LoadHtml(markup);
        }
        catch (Exception problem) when (problem is not OutOfMemoryException)
        {
            // The parser reports too deep a page with a plain Exception. What it read up to there stands.
        }

        return document.DocumentNode;
    }

    /// <summary>The main element if it says enough, else the page without its furniture, else whatever can be seen.</summary>
    private static (List<HtmlNode> Nodes, string Text) MainContent(HtmlNode root)
    {
        var page = Walk(root, node => IsUnseen(node) || IsFurniture(node)).ToList();
        if (page.Find(node => node.Name == "main" || RoleOf(node) == "main") is { } element)
        {
            var main = Walk(element, node => IsUnseen(node) || IsFurniture(node)).ToList();
            if (TextOf(main) is { Length: >= ShortestMainContent } text)
            {
                return (main, text);
            }
        }

        if (TextOf(page) is { Length: > 0 } pageText)
        {
            return (page, pageText);
        }

        // Some sites wrap everything in a class such as "has-sidebar", or hide the page until a script has run.
        var all = Walk(root, node => Unseen.Contains(node.Name) || node.Name is "nav" or "footer" || HasName(node, ConsentName())).ToList();
        return (all, TextOf(all));
    }

    /// <summary>The nodes under <paramref name="root"/> in document order, without the skipped elements and their content.</summary>
    private static IEnumerable<HtmlNode> Walk(HtmlNode root, Func<HtmlNode, bool> skip)
    {
        var pending = new Stack<HtmlNode?>([root.FirstChild]);
        while (pending.TryPop(out var node))
        {
            if (node is null)
            {
                continue;
            }

            pending.Push(node.NextSibling);
            if (node.NodeType != HtmlNodeType.Element || !skip(node))
            {
                yield return node;
                pending.Push(node.FirstChild);
            }
        }
    }

    private static string TextOf(IEnumerable<HtmlNode> nodes)
    {
        var text = new StringBuilder();
        foreach (var node in nodes.TakeWhile(_ => text.Length < 4 * PageText.MaxBodyLength))
        {
            if (node is HtmlTextNode run && !string.IsNullOrWhiteSpace(run.Text))
            {
                text.Append(node.PreviousSibling is { } before && !Inline.Contains(before.Name) ? " " : "").Append(run.Text);
            }
            else if (!Inline.Contains(node.Name) && text is [.., not ' '])
            {
                text.Append(' ');
            }

            if (node.Name == "img")
            {
                text.Append(node.GetAttributeValue("alt", "")).Append(' ');
            }
        }

        return text.ToString().Trim();
    }

    private static bool IsUnseen(HtmlNode node) =>
        Unseen.Contains(node.Name)
        || (node.HasAttributes && (node.Attributes.Contains("hidden") || HiddenStyle().IsMatch(node.GetAttributeValue("style", ""))));

    private static bool IsFurniture(HtmlNode node) => node.Name switch
    {
        "html" or "body" or "main" or "article" => false,
        "nav" or "footer" or "aside" => true,
        _ => node.HasAttributes && (HasName(node, FurnitureName()) || HasName(node, ConsentName())
            || RoleOf(node) is "navigation" or "contentinfo" or "dialog" or "alertdialog" or "menu"),
    };

    private static string RoleOf(HtmlNode node) => node.GetAttributeValue("role", "").ToLowerInvariant();

    private static bool HasName(HtmlNode node, Regex pattern) =>
        node.Name is not ("html" or "body")
        && (pattern.IsMatch(node.GetAttributeValue("id", "")) || pattern.IsMatch(node.GetAttributeValue("class", "")));

    private static string Clean(string text) => Spelling.Fold(WebUtility.HtmlDecode(text[..Math.Min(text.Length, 4 * PageText.MaxFieldLength)]));

    [GeneratedRegex(
        @"(?<![a-z]|has[-_]|with[-_]|no[-_])(nav|navbar|navigation|menu|footer|sidebar|newsletter|comments|related|advert|ads?|adsbygoogle)(?![a-z])",
        RegexOptions.IgnoreCase)]
    private static partial Regex FurnitureName();

    [GeneratedRegex(@"cookie(?!s?[-_]recipe)|consent|gdpr|onetrust|didomi|iubenda|qc-cmp", RegexOptions.IgnoreCase)]
    private static partial Regex ConsentName();

    [GeneratedRegex(@"display\s*:\s*none", RegexOptions.IgnoreCase)]
    private static partial Regex HiddenStyle();
}
