using System.Xml;

namespace MyAdChoices.Ads;

/// <summary>One Ad element of a VAST document.</summary>
internal sealed class VastAd
{
    public List<string> ClickUrls { get; } = [];

    public List<string> Advertisers { get; } = [];

    public List<string> Systems { get; } = [];

    public List<string> Titles { get; } = [];

    /// <summary>Where the advertiser gave no title, ad servers write their own name and a date.</summary>
    public IEnumerable<string> Phrases =>
        Titles.Where(title => !Systems.Exists(system => title.StartsWith(system, StringComparison.OrdinalIgnoreCase)));

    /// <summary>Media files, and a wrapper's address for the next document.</summary>
    public List<string> Files { get; } = [];
}

/// <summary>Reads VAST 2 to 4, also inside VMAP. A broken document gives the ads before the break.</summary>
internal static class VastReader
{
    private static readonly XmlReaderSettings Settings =
        new() { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null, CheckCharacters = false };

    public static bool IsVast(string text)
    {
        var start = text.AsSpan(0, Math.Min(text.Length, 300)).TrimStart('\uFEFF').TrimStart();
        return start.StartsWith("<VAST") || start.StartsWith("<vmap:")
            || (start.StartsWith("<?xml") && text.Contains("<VAST", StringComparison.Ordinal));
    }

    public static List<VastAd> Read(string xml)
    {
        var ads = new List<VastAd>();
        using var reader = XmlReader.Create(new StringReader(xml.TrimStart('\uFEFF').TrimStart()), Settings);
        try
        {
            for (var element = ""; reader.Read() && ads.Count <= ReplyReader.MaxAds;)
            {
                if (reader.NodeType is XmlNodeType.Element or XmlNodeType.EndElement)
                {
                    element = reader.NodeType == XmlNodeType.Element ? reader.LocalName : "";
                    if (element == "Ad")
                    {
                        ads.Add(new VastAd());
                    }
                }
                else if (reader.NodeType is XmlNodeType.Text or XmlNodeType.CDATA && ads.Count > 0
                    && reader.Value.Trim() is { Length: > 0 } value)
                {
                    FieldFor(ads[^1], element)?.Add(value);
                }
            }
        }
        catch (XmlException)
        {
            // Replies are copied up to a limit, so a cut one is normal.
        }

        return ads;
    }

    private static List<string>? FieldFor(VastAd ad, string element) => element switch
    {
        "ClickThrough" or "CompanionClickThrough" or "NonLinearClickThrough" => ad.ClickUrls,
        "Advertiser" => ad.Advertisers,
        "AdTitle" or "Description" or "AltText" => ad.Titles,
        "AdSystem" when ad.Systems.Count == 0 => ad.Systems,
        "MediaFile" or "VASTAdTagURI" => ad.Files,
        _ => null,
    };
}
