using System.Buffers.Text;
using System.Text;
using System.Text.RegularExpressions;

namespace MyAdChoices.Ads;

/// <summary>What the name in front of an inner URL says about it, least telling first.</summary>
internal enum InnerRole
{
    /// <summary>The page that showed the ad, a picture, a campaign tag.</summary>
    Aside,
    Unknown,

    /// <summary>The advertiser's site, with no page.</summary>
    Advertiser,

    /// <summary>A name such as "url", which is the way on in a redirector and could be anything elsewhere.</summary>
    Onward,
    Destination,
}

internal readonly record struct InnerUrl(InnerRole Role, string Text);

/// <summary>Finds the URLs inside a URL: plain, percent-encoded any number of times, or in base64; in the query or the path.</summary>
internal static partial class InnerUrls
{
    public const int MaxEncodings = 5;
    public const int MaxFound = 32;

    private const int MaxNameLength = 48;
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;

    public static List<InnerUrl> In(string tail)
    {
        var found = new List<InnerUrl>();
        for (var start = Start().Match(tail); start.Success && found.Count < MaxFound;)
        {
            var role = RoleOf(tail[Math.Max(start.Index - MaxNameLength, 0)..start.Index]);
            var rest = tail[start.Index..];
            var (length, text) = start.Groups["base64"].Success ? FromBase64(start.Value)
                : start.Groups["bare"].Success ? Bare(rest, role)
                : FromEscaped(rest, start.Groups["colon"].Length / 2, start.Groups["slash"].Length / 2, role);
            if (text is ['{', ..])
            {
                found.AddRange(InJson(text));
            }
            else if (text is not null)
            {
                found.Add(new InnerUrl(role, text));
            }

            start = Start().Match(tail, start.Index + length);
        }

        return found;
    }

    /// <summary>Undoes the encodings of a text that is one URL, escaped as a whole.</summary>
    public static string Unescape(string text)
    {
        for (var i = 0; i < MaxEncodings && EscapedStart().IsMatch(text); i++)
        {
            text = Uri.UnescapeDataString(text);
        }

        return text;
    }

    private static IEnumerable<InnerUrl> InJson(string json) =>
        JsonUrl().Matches(Mentions.Unescape(json))
            .Select(field => new InnerUrl(RoleOf(field.Groups["name"].Value + "="), field.Groups["url"].Value));

    private static InnerRole RoleOf(string before)
    {
        for (var i = 0; i < MaxEncodings && before.Contains('%'); i++)
        {
            before = Uri.UnescapeDataString(before);
        }

        // DoubleClick's trackers end with "?" and the landing; others put it last in the path.
        if (before is [.., '?' or ';' or '*'])
        {
            return InnerRole.Onward;
        }

        var name = Name().Match(before).Groups["name"].Value;
        return DestinationName().IsMatch(name) ? InnerRole.Destination
            : AdvertiserName().IsMatch(name) ? InnerRole.Advertiser
            : OnwardName().IsMatch(name) ? InnerRole.Onward
            : AsideName().IsMatch(name) && (before is [.., '='] || name.Length < 16) ? InnerRole.Aside
            : name.EndsWith("url", StringComparison.OrdinalIgnoreCase) || name.EndsWith("link", StringComparison.OrdinalIgnoreCase)
                ? InnerRole.Onward
            : InnerRole.Unknown;
    }

    /// <summary>A value ends at the first delimiter that is encoded less often than the value itself.</summary>
    private static (int Length, string? Text) FromEscaped(string rest, int colonDepth, int slashDepth, InnerRole role)
    {
        var depth = Math.Max(colonDepth, slashDepth);
        if (depth == 0)
        {
            return FromPlain(rest, role);
        }

        var length = rest.Length;
        foreach (var delimiter in Delimiter().EnumerateMatches(rest))
        {
            if (delimiter.Length / 2 < depth
                && (rest[delimiter.Index] != '/' || (slashDepth > 0 && rest.AsSpan(delimiter.Index) is ['/', _, _, '=', ..])))
            {
                length = delimiter.Index;
                break;
            }
        }

        return (length, Unescape(rest[..length]));
    }

    private static (int Length, string? Text) FromPlain(string rest, InnerRole role)
    {
        // An unencoded URL with a query of its own takes the rest, unless it is only an aside among the outer URL's parameters.
        var ampersand = role == InnerRole.Aside ? rest.AsSpan().IndexOfAny('&', ';') : rest.IndexOf('&');
        var ownsRest = ampersand < 0 || (role != InnerRole.Aside && rest.AsSpan(0, ampersand).ContainsAny('?', ';'));
        var text = ownsRest ? rest : rest[..ampersand];
        var length = text.Length;

        // Google leaves "://" alone and encodes from the "?" on.
        for (var i = 0; i < MaxEncodings && EscapedQuery().IsMatch(text); i++)
        {
            text = Uri.UnescapeDataString(text);
        }

        return (length, text);
    }

    private static (int Length, string? Text) Bare(string rest, InnerRole role)
    {
        if (role is not (InnerRole.Destination or InnerRole.Advertiser)
            && !(role == InnerRole.Onward && rest.StartsWith("www.", StringComparison.Ordinal)))
        {
            return (1, null);
        }

        var value = rest.IndexOf('&') is >= 0 and var end ? rest[..end] : rest;
        return (value.Length, "https://" + Uri.UnescapeDataString(value));
    }

    private static (int Length, string? Text) FromBase64(string value)
    {
        var digits = Uri.UnescapeDataString(value).Replace('+', '-').Replace('/', '_');
        var bytes = new byte[digits.Length];

        // A value that was cut short still gives its first bytes, which hold the host.
        Base64Url.DecodeFromChars(digits.PadRight((digits.Length + 3) / 4 * 4, 'A'), bytes, out _, out var written);
        var text = bytes.AsSpan(0, Math.Min(written, digits.Length * 3 / 4));
        text = text.IndexOfAnyExceptInRange((byte)' ', (byte)'~') is >= 0 and var end ? text[..end] : text;
        return (value.Length, Unescape(Encoding.ASCII.GetString(text)));
    }

    [GeneratedRegex(
        @"https?(?<colon>:|%(25){0,4}3A)(?<slash>/|%(25){0,4}2F)(/|%(25){0,4}2F)"
        + @"|(?<=([=/?]|%3D)(a1)?)(?<base64>(?-i:aHR0c|eyJ)([a-z0-9_+-]|%2[BF]|/(?=[a-z0-9+]{8}))+)"
        + @"|(?<==)(?<bare>([a-z0-9-]{1,63}\.){1,5}[a-z]{2,24})(?=[/&?%]|$)", Options)]
    private static partial Regex Start();

    [GeneratedRegex(@"""(?<name>\w{1,40})"": ?""(?<url>https?://[^""]+)", Options)]
    private static partial Regex JsonUrl();

    [GeneratedRegex(@"^https?(%(25)*3A|:%(25)*2F)", Options)]
    private static partial Regex EscapedStart();

    [GeneratedRegex(@"^[^?;]*?%(25)*3[FB]", Options)]
    private static partial Regex EscapedQuery();

    [GeneratedRegex(@"[&;/]|%(25){0,4}26", Options)]
    private static partial Regex Delimiter();

    /// <summary>Bing writes "a1" before base64.</summary>
    [GeneratedRegex(@"(?<name>[\w.\[\]-]+)(=(a1)?|/)$|(?<name>utm_)\w+=[^&]*$", Options)]
    private static partial Regex Name();

    [GeneratedRegex(
        @"^(ad_?url|maxdest|(ds_)?dest(ination)?(_?ur[li])?|oadest|.*__oadest|lp(_?url)?|landing(_?page)?(_?url)?|final_?url"
        + @"|click_?(enc|tag|url|thr(ough|u)(_?url)?)|cpdir|r_?url|murl|ued|target_?url|fallback(_?url)?|af_web_dp)$",
        Options)]
    private static partial Regex DestinationName();

    [GeneratedRegex(@"^(crd|ad_?domain|adomain|advertiser_?(domain|url)|partner_domain|display_?url)$", Options)]
    private static partial Regex AdvertiserName();

    [GeneratedRegex(
        @"^(ur[li]\d?|u\d?|r|ru|rd|h|d|l|t|q|to|go|goto|out|link|href|target|fwd|forward|next|click|ct0?|mpre|mpro|ulp|uddg|deeplink"
        + @"|_?(redir(ect)?|rdr)(_?(to|ur[li]))?\d?)$",
        Options)]
    private static partial Regex OnwardName();

    [GeneratedRegex(
        @"ref|^utm_|page|site|^loc(ation)?$|domain|host|origin|source|^src$|^pub|^top|context|parent|canonical|thumb|im(a?ge?)|logo|icon"
        + @"|pixel|beacon|^imp|^iurl$|sub_?(id)?\d*$|placement|privacy|return|continue|callback",
        Options)]
    private static partial Regex AsideName();
}
