using HtmlAgilityPack;

namespace MyAdChoices.Ads;

/// <summary>Splits a widget that arrives as ready-made HTML, as Outbrain's does, into the markup of each link's card.</summary>
internal static class WidgetCards
{
    public static IEnumerable<string> In(string html) =>
        (Markup.Parse(html)?.Descendants("a") ?? []).Where(link => link.Attributes.Contains("href")).Take(4 * ReplyReader.MaxAds)
            .Select(CardOf).Distinct().Where(card => !IsOrganic(card)).Select(card => card.OuterHtml);

    /// <summary>The largest element around the link in which every link leads the same way.</summary>
    private static HtmlNode CardOf(HtmlNode link)
    {
        var href = link.GetAttributeValue("href", "");
        return link.Ancestors().Take(3)
            .TakeWhile(around => around.NodeType == HtmlNodeType.Element
                && around.Descendants("a").All(other => other.GetAttributeValue("href", href) == href))
            .LastOrDefault() ?? link;
    }

    /// <summary>Outbrain counts clicks on the publisher's own stories too, so only their class tells them apart.</summary>
    private static bool IsOrganic(HtmlNode card) => card.AncestorsAndSelf().Concat(card.Descendants()).Any(node => node.HasClass("ob-o"));
}
