using System.Text.RegularExpressions;

namespace MyAdChoices.Ads;

/// <summary>Tells a stored picture from an address that counts views. Model-written from the formats that ad servers use.</summary>
internal static partial class PictureShapes
{
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;

    /// <summary>
    /// On an ad host, or where a query may choose the reply, the path must look like a stored file. Elsewhere it need only not
    /// look like a counter.
    /// </summary>
    public static bool IsPlain(WebUrl url, bool isOnAdHost) =>
        !ClickShapes.IsRedirector(url) && !IsCounter(url) && !url.Query.StartsWith(';')
        && (StoredFile().IsMatch(url.Path) || (!isOnAdHost && url.Query == "" && url.Path.Length > 1));

    public static bool IsCounter(WebUrl url) => CounterHost().IsMatch(url.Host) || CounterPath().IsMatch(url.Path);

    [GeneratedRegex(@"\.(jpe?g|png|gif|webp|avif)$|/(simgad|img|images?|creatives?|thumbnails?)/[^/]", Options)]
    private static partial Regex StoredFile();

    [GeneratedRegex(@"^(pixel|px|beacons?|imp|impressions?|track|tracker|tracking|trk|sync|match|log|events?|stats?|metrics)[\d-]*\.[^.]+\.", Options)]
    private static partial Regex CounterHost();

    /// <summary>A folder or file named for counting, a GIF with a name too short to be a creative's, or a size of one pixel.</summary>
    [GeneratedRegex(
        @"/(\w*[_-])?(pixels?|px|beacons?|imp|impr|impressions?|track(er|ing|imp)?|trk|adview|view|count(er)?|log|collect|events?|ping"
        + @"|(user|cookie)?sync|match|win|nurl|spacer|blank|clear|transparent|dot|gen_204)(\.\w{3,4})?(/|$)"
        + @"|/_*[a-z]{1,3}\.gif$|(?<!\d)[01]x[01](?!\d)(\.gif|\.png)?$",
        Options)]
    private static partial Regex CounterPath();
}
