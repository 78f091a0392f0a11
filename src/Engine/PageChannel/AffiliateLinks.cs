using System.Text.RegularExpressions;

namespace MyAdChoices.Engine.PageChannel;

/// <summary>Links that earn an author a commission. They pass an ad company, yet what they stand in is content. Model-written.</summary>
internal static partial class AffiliateLinks
{
    public static bool IsOne(string url) => Network().IsMatch(url) || Shape().IsMatch(url);

    [GeneratedRegex(
        @"^https?://([\w-]+\.)*((redirectingat|skimresources|skimlinks|viglink|awin1|linksynergy|shareasale|anrdoezrs|dpbolvw|jdoqocy|kqzyfj"
        + @"|tkqlhce|avantlink|pntra[cs]?|pjtra|gopjn|tradedoubler|webgains|zanox|effiliation|digidip|narrativ|admitad|georiot|pepperjam)\.(com|net)"
        + @"|(sjv|pxf)\.io|prf\.hn|(7eer|evyy|ojrq|tradetracker|clickbank|digidip)\.net|sovrn\.co|howl\.(me|link)|bam-x\.com|rover\.ebay\.com)[/?]",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Network();

    // Impact's links, on any host, and the parameters that name an affiliate.
    [GeneratedRegex(@"^https?://[^/]+/(c/\d+/\d+/\d+|aff_c\b)|^[^?]*\?([^&]*&){0,8}(aff(iliate)?_?id|awinaffid)=", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Shape();
}
