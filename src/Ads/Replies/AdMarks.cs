using System.Net;
using System.Text.RegularExpressions;

namespace MyAdChoices.Ads;

/// <summary>Chooses the strings that tell one ad from another. A shared one would give an ad its neighbour's landing.</summary>
internal static partial class AdMarks
{
    public const int MaxCount = 12;
    public const int MaxLength = 600;

    private const int MinLength = 16;

    /// <summary>Takes URLs known to be the ad's own, and others that count only if they carry an id.</summary>
    public static List<string> From(IEnumerable<string> own, IEnumerable<WebUrl> mentioned) =>
    [
        .. own.Select(Stable).Where(mark => !IsBarePath().IsMatch(mark))
            .Concat(mentioned.Where(CarriesId).Select(url => Stable(url.Text)))
            .Where(mark => mark.Length >= MinLength).Distinct().Take(MaxCount),
    ];

    /// <summary>For a bid without markup: the addresses and ids from which its bidder's script will make some.</summary>
    public static List<string> OfReferences(List<string> references) =>
    [
        .. From([], references.Select(WebUrl.Parse).OfType<WebUrl>())
            .Concat(references.Where(text => text.Length is >= MinLength and <= MaxLength && Token().Match(text).Length == text.Length))
            .Distinct().Take(MaxCount),
    ];

    /// <summary>
    /// For markup in which no address carries an id, such as one script tag. Something in it must still choose the ad:
    /// an id in an attribute or in the code, or else the script's address or code as a whole.
    /// </summary>
    public static List<string> OfTag(string html, IEnumerable<WebUrl> mentioned)
    {
        var outsideUrls = mentioned.Take(MaxCount).Aggregate(html, (rest, url) => rest.Replace(Stable(url.Text), " ", StringComparison.Ordinal));
        List<string> ids = [.. Token().Matches(outsideUrls).Select(id => id.Value).Where(id => id.Length <= MaxLength).Distinct().Take(MaxCount)];
        var script = Script().Matches(html).Take(2).ToList() is [var only] ? only : Match.Empty;
        var whole = script.Groups["src"].Success ? Stable(WebUtility.HtmlDecode(script.Groups["src"].Value)) : script.Groups["code"].Value.Trim();
        return ids.Count > 0 || whole.Length < MinLength ? ids : [whole];
    }

    /// <summary>A library's address is every ad's, but a script or page whose query holds an id serves one ad.</summary>
    private static bool CarriesId(WebUrl url)
    {
        var mark = Stable(url.Text);
        var idFrom = mark.IndexOf(Library().IsMatch(url.Path) ? '?' : '/');
        return idFrom >= 0 && !Shared().IsMatch(url.Host + url.Path) && !ClickShapes.IsAboutAds(url)
            && Id().IsMatch(Versions().Replace(mark[idFrom..], ""));
    }

    /// <summary>The part that rendering leaves alone: after the scheme, and before the first macro.</summary>
    private static string Stable(string url)
    {
        var start = url.IndexOf("//", StringComparison.Ordinal) is >= 0 and <= 6 and var slashes ? slashes + 2 : 0;
        var end = Macro().Match(url, start) is { Success: true } macro ? macro.Index : url.Length;
        return url[start..Math.Min(end, start + MaxLength)];
    }

    [GeneratedRegex(@"\$?\{|%%|\[|%5B|%24%7B|CLICK_X|UACH\(")]
    private static partial Regex Macro();

    /// <summary>A counter's address with everything that named the ad cut off.</summary>
    [GeneratedRegex(@"^[^/]+/?([a-z/]*(click|clk)(\.php)?/?(\?\w+=)?)?$", RegexOptions.IgnoreCase)]
    private static partial Regex IsBarePath();

    [GeneratedRegex(@"\d{6}|(?<![a-z0-9])(?=[a-z]{0,30}\d)[a-z0-9]{12}|\.(jpe?g|png|webp|mp4|webm)$", RegexOptions.IgnoreCase)]
    private static partial Regex Id();

    /// <summary>A run of letters and digits with too many digits to be a word. Not a z-index, nor a publisher's or a slot's id.</summary>
    [GeneratedRegex(
        @"(?<![\w-])(?!214748\d{4}\b|9+\b|10+\b|ca-pub-|div-gpt-)(?=([a-z_-]{0,20}\d){5})[\w-]{10,}",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Token();

    [GeneratedRegex(
        """<script\b([^<>]{0,300}?\bsrc\s?=\s?["']?(?<src>[^\s"'<>]+))?[^<>]{0,600}>(?<code>[\s\S]{0,600}?)</script>""",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Script();

    [GeneratedRegex(@"\.(m?js|html)$", RegexOptions.IgnoreCase)]
    private static partial Regex Library();

    /// <summary>Parameters that look like ids and name a release, a publisher or a consent, not an ad.</summary>
    [GeneratedRegex(@"[?&](v|ver|version|bust|cache|client|fcd|gdpr_consent|gpp|us_privacy)=[^&]*", RegexOptions.IgnoreCase)]
    private static partial Regex Versions();

    /// <summary>Styles, icons, fonts and cookie syncs, which every ad of a network loads.</summary>
    [GeneratedRegex(
        @"\.(css|woff2?|svg)$|sync|match|cookie|getuid|setuid|/pixel$|/(pagead/(images|js)|safeframe|sodar|rtv|icons?|static)/"
        + @"|icon|logo|^(fonts\.|www\.w3\.org|[\w.]*gstatic\.com)",
        RegexOptions.IgnoreCase)]
    private static partial Regex Shared();
}
