using System.Net;
using System.Text.RegularExpressions;
using HtmlAgilityPack;

namespace MyAdChoices.Ads;

/// <summary>The pictures that one element shows, for markup that no script can look into, such as a sandboxed frame's.</summary>
internal static partial class PictureTags
{
    /// <summary>Below this, it is a counting pixel or an icon.</summary>
    private const int MinSide = 20;

    public static IEnumerable<string> In(HtmlNode node)
    {
        if (!node.HasAttributes || node.GetAttributeValue("width", MinSide) < MinSide || node.GetAttributeValue("height", MinSide) < MinSide)
        {
            return [];
        }

        string Attribute(string name) => WebUtility.HtmlDecode(node.GetAttributeValue(name, "")).Trim();
        var own = node.Name switch
        {
            "img" or "amp-img" => Attribute("src") is { Length: > 0 } source ? source : Attribute("srcset").Split(' ', 2)[0].TrimEnd(','),
            "video" => Attribute("poster"),
            _ => "",
        };
        var style = Attribute("style");
        return Unseen().IsMatch(style) ? [] : Background().Matches(style).Select(found => found.Groups["url"].Value).Prepend(own).Where(url => url != "");
    }

    [GeneratedRegex("""url\(\s?["']?(?<url>[^\s"'()]+)""", RegexOptions.IgnoreCase)]
    private static partial Regex Background();

    [GeneratedRegex(@"display\s?:\s?none|visibility\s?:\s?hidden|(?<![\w-])(width|height)\s?:\s?[01](px)?\s?(;|!|$)", RegexOptions.IgnoreCase)]
    private static partial Regex Unseen();
}
