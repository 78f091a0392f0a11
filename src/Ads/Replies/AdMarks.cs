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
            .Concat(mentioned.Where(url => !Shared().IsMatch(url.Host + url.Path) && !ClickShapes.IsAboutAds(url))
                .Select(url => Stable(url.Text)).Where(mark => Id().IsMatch(mark.AsSpan(Math.Max(mark.IndexOf('/'), 0)))))
            .Where(mark => mark.Length >= MinLength).Distinct().Take(MaxCount),
    ];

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

    /// <summary>Libraries, icons, fonts and cookie syncs, which every ad of a network loads.</summary>
    [GeneratedRegex(
        @"\.(m?js|css|woff2?|svg|html)$|sync|match|cookie|getuid|setuid|/pixel$|/(pagead/(images|js)|safeframe|sodar|rtv|icons?|static)/"
        + @"|icon|logo|^(fonts\.|www\.w3\.org|[\w.]*gstatic\.com)",
        RegexOptions.IgnoreCase)]
    private static partial Regex Shared();
}
