using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace MyAdChoices.Ads;

internal enum MentionRole
{
    None,

    /// <summary>Named as the address to open on a click, like "clickTag". It may be a tracker's.</summary>
    Link,

    /// <summary>Named as the end of the way, like "finalUrl".</summary>
    Landing,
}

internal readonly record struct Mention(WebUrl Url, MentionRole Role);

/// <summary>Finds the URLs in scripts, JSON and XML without running or parsing any: creatives nest each in the others, escaped.</summary>
internal static partial class Mentions
{
    public const int MaxUrls = 1000;
    public const int MaxEscapings = 4;

    private const int MaxNameLength = 64;
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;

    /// <summary>
    /// Undoes JavaScript's escapes and HTML's commonest, and unpacks markup held in base64 or percent-encoded, to any mixed depth up to
    /// the limit.
    /// </summary>
    public static string Unescape(string markup)
    {
        for (var round = 0; round < MaxEscapings; round++)
        {
            var before = markup.Length;
            markup = Escape().Replace(Packed().Replace(markup, Unpack), escape => escape.ValueSpan switch
            {
                ['\\', .., 'n' or 'r' or 't'] => " ",
                ['\\', ..] when escape.Groups["hex"] is { Success: true } hex => $"{(char)int.Parse(hex.ValueSpan, NumberStyles.HexNumber, null)}",
                ['\\', .., var last] => $"{last}",
                _ => System.Net.WebUtility.HtmlDecode(escape.Value),
            });
            if (markup.Length == before)
            {
                break;
            }
        }

        return markup;
    }

    public static IEnumerable<Mention> In(string unescaped)
    {
        foreach (var match in Url().Matches(unescaped).Take(MaxUrls))
        {
            var before = unescaped.AsSpan(Math.Max(match.Index - MaxNameLength, 0)..match.Index);
            var role = LandingName().IsMatch(before) ? MentionRole.Landing : LinkName().IsMatch(before) ? MentionRole.Link : MentionRole.None;
            if (WebUrl.Parse(InnerUrls.Unescape(match.Value.TrimEnd(')', ',', ';', ']'))) is { } url)
            {
                yield return new Mention(url, role);
            }
        }
    }

    /// <summary>The values of fields that name the advertiser's site, such as "adomain" and VAST's Advertiser.</summary>
    public static IEnumerable<string> AdvertisersIn(string unescaped) =>
        Advertiser().Matches(unescaped).Take(MaxUrls).Select(match => match.Groups["site"].Value);

    /// <summary>The words in scripts: alt text in markup that is yet to be written, and a native template's fields.</summary>
    public static IEnumerable<string> PhrasesIn(string unescaped) =>
        Phrase().Matches(unescaped).Take(MaxUrls).Select(match => match.Groups["words"].Value);

    private static string Unpack(Match packed)
    {
        if (packed.ValueSpan[0] == '%')
        {
            return Uri.UnescapeDataString(packed.Value);
        }

        var bytes = new byte[packed.Length];
        return Convert.TryFromBase64Chars(packed.ValueSpan, bytes, out var count) ? Encoding.UTF8.GetString(bytes, 0, count) : packed.Value;
    }

    /// <summary>Markup starts with "&lt;", which is "%3C" or, with a letter or "!" after it, "PC" to "PH".</summary>
    [GeneratedRegex(@"(?<=[""',])(%3[Cc][A-Za-z!%][^\s""<>]{20,}|P[C-H][A-Za-z0-9+/]{40,}={0,2})", RegexOptions.ExplicitCapture)]
    private static partial Regex Packed();

    [GeneratedRegex(
        @"(\balt=|[""'](headline|long_?headline|description|body|product_?name|advertiser_?name)\d?[""']\s?:\s?)""(?<words>[^""<>{}+]{4,300})""",
        Options)]
    private static partial Regex Phrase();

    [GeneratedRegex(
        @"\\{1,8}(x(?<hex>[0-9a-fA-F]{2})|u(?<hex>[0-9a-fA-F]{4})|[/""'nrt])|&(amp|quot|apos|lt|gt|#\d{2,3}|#x[0-9a-fA-F]{2});",
        RegexOptions.ExplicitCapture)]
    private static partial Regex Escape();

    [GeneratedRegex(@"(https?(://|%3A%2F%2F)|(?<=[""'])//)[^\s""'<>\\`]{4,}", Options)]
    private static partial Regex Url();

    [GeneratedRegex(
        @"(final|destination|dest|landing(_?page)?|orig|advertiser)[_-]?urls?[""']?\s*[:=]\s*[\[""'\s]*$|landing_?page[""']?\s*[:=]\s*[""']$",
        Options)]
    private static partial Regex LandingName();

    [GeneratedRegex(
        @"(click[_-]?(tag|url|link|thr(ough|u)([_-]?url)?)\d*|(redirect|target|exit)_?url|data-(href|link)|<a\s([^<>]*\s)?href"
        + @"|\.href)[""'\]]*\s*[:=]\s*[""']?$"
        + @"|ClickThrough[^<>]*>\s*(<!\[CDATA\[)?\s*$|(window\.open|exitOverride|mraid\.open)\(([^()]*,)?\s*[""']$"
        + @"|""link""\s*:\s*\{\s*""url""\s*:\s*""$",
        Options)]
    private static partial Regex LinkName();

    [GeneratedRegex(
        @"(adomains?|advertiser_?domains?|partner_domain|(visible|display|vis)_?url|<Advertiser\b[^<>]{0,40}>"
        + @"|attributiondestination)[""']?\s{0,4}[:=]?[\[""'\s]{0,16}(<!\[CDATA\[\s{0,16})?(https?://)?(?<site>([a-z0-9-]{1,63}\.){1,5}[a-z]{2,24})(?![\w(.])",
        Options)]
    private static partial Regex Advertiser();
}
