using System.Text;
using System.Text.Json;
using static MyAdChoices.Ads.JsonFields;

namespace MyAdChoices.Ads;

/// <summary>A bid or a native widget's item.</summary>
/// <param name="Seat">The bidder, when a Prebid server answers for several.</param>
internal sealed record JsonAd(string? Seat, string? Markup, List<string> Advertisers, List<string> Links, List<string> Phrases,
    List<string> Files);

/// <summary>
/// Finds ads in JSON by their fields, not their place: hundreds of bidders and widgets each nest the same few fields differently.
/// </summary>
internal static class JsonAds
{
    private static readonly string[] AdvertiserFields =
        ["adomain", "adomains", "advertiserDomains", "advertiserDomain", "advertiser_domains", "adv_domain"];
    private static readonly string[] MarkupFields =
        ["adm", "ad", "vastXml", "vast_xml", "adMarkup", "creative", "script", "html", "tag", "content"];
    private static readonly string[] LinkFields =
        ["orig_url", "landingUrl", "destination_url", "url", "link", "clickUrl", "click_url", "clickurl"];
    private static readonly string[] TitleFields = ["title", "headline", "name", "content"];
    private static readonly string[] OtherTextFields =
        ["description", "desc", "body", "branding", "branding-text", "brand", "source_name", "sponsored", "sponsoredBy"];
    private static readonly string[] FileFields = ["thumbnail", "image", "img", "main_img", "image_url", "imageUrl", "vastUrl"];

    /// <summary>Reads the first JSON value in the text, so a callback's name or an assignment around it does no harm.</summary>
    public static JsonDocument? Parse(string text)
    {
        var start = text.AsSpan().IndexOfAny('{', '[');
        for (var tries = 0; start >= 0 && tries < 4; tries++, start = text.IndexOf('{', start + 1))
        {
            try
            {
                var reader = new Utf8JsonReader(Encoding.UTF8.GetBytes(text[start..]), new JsonReaderOptions { AllowTrailingCommas = true });
                return JsonDocument.ParseValue(ref reader);
            }
            catch (JsonException)
            {
                // The brace may have opened a block of script, as in "try { callback({...". Try the next.
            }
        }

        return null;
    }

    public static List<JsonAd> In(string body)
    {
        var ads = new List<JsonAd>();
        using var json = Parse(body);
        Collect(json?.RootElement ?? default, null, ads);
        return ads;
    }

    private static void Collect(JsonElement value, string? seat, List<JsonAd> ads)
    {
        if (ads.Count >= ReplyReader.MaxAds)
        {
            return;
        }

        if (value.ValueKind == JsonValueKind.Object && (AsBid(value, seat) ?? AsItem(value)) is { } ad)
        {
            ads.Add(ad);
            return;
        }

        seat = TextOf(Field(value, "seat")) ?? seat;
        foreach (var child in ChildrenOf(value))
        {
            Collect(child, seat, ads);
        }
    }

    private static JsonAd? AsBid(JsonElement bid, string? seat)
    {
        List<string> advertisers = [.. Texts(bid, AdvertiserFields), .. Texts(Field(bid, "meta"), AdvertiserFields)];

        // AppNexus keeps the markup one level down, by media type.
        var formats = ChildrenOf(Field(bid, "rtb")).Prepend(bid).ToList();
        var markup = formats.SelectMany(format => MarkupFields.Select(name => TextOf(Field(format, name))))
            .FirstOrDefault(text => text?.Contains('<') == true);
        var isPriced = Field(bid, "price").ValueKind != JsonValueKind.Undefined || Field(bid, "cpm").ValueKind != JsonValueKind.Undefined;
        var adm = TextOf(Field(bid, "adm"))?.TrimStart();
        if (advertisers.Count == 0 && adm is null && !(isPriced && (markup is not null || formats.Count > 1)))
        {
            return null;
        }

        var ad = new JsonAd(seat, adm is ['{', ..] ? null : markup, advertisers, [], [], [.. Texts(bid, FileFields)]);
        using var encoded = adm is ['{', ..] ? Parse(adm) : null;
        foreach (var holder in formats.Append(Field(bid, "adm_native")).Append(encoded?.RootElement ?? default))
        {
            AddNative(Field(holder, "native") is { ValueKind: JsonValueKind.Object } native ? native : holder, ad);
        }

        return ad;
    }

    private static void AddNative(JsonElement native, JsonAd ad)
    {
        ad.Links.AddRange(Texts(native, ["link", "clickUrl"]));
        ad.Phrases.AddRange(Texts(native, ["title", .. OtherTextFields]));
        foreach (var asset in ChildrenOf(Field(native, "assets")))
        {
            ad.Phrases.AddRange([.. Texts(Field(asset, "title"), ["text"]), .. Texts(Field(asset, "data"), ["value"])]);
            ad.Files.AddRange(Texts(asset, FileFields));
        }
    }

    private static JsonAd? AsItem(JsonElement item)
    {
        var title = TitleFields.Select(name => TextOf(Field(item, name))).FirstOrDefault(text => !string.IsNullOrWhiteSpace(text));
        List<string> links = title is null
            ? [] : [.. Texts(item, LinkFields).Where(link => WebUrl.Parse(link) is { } url && !ClickShapes.IsAsset(url))];
        if (links.Count == 0 || IsOrganic(item))
        {
            return null;
        }

        // A name and a URL alone could be a cookie sync's or a partner's entry.
        List<string> phrases = [title!, .. Texts(item, OtherTextFields)], files = [.. Texts(item, FileFields)];
        return phrases.Count + files.Count > 1 || TextOf(Field(item, "name")) != title
            ? new JsonAd(null, null, [], links, phrases, files) : null;
    }

    /// <summary>Widgets mix the publisher's own stories with the paid ones.</summary>
    private static bool IsOrganic(JsonElement item) =>
        TextOf(Field(item, "origin")) == "organic" || TextOf(Field(item, "type")) is "internal" or "organic"
            || IsTrue(Field(item, "same_source"))
        || (TextOf(Field(item, "item-id")) is not null && !IsTrue(Field(item, "is-syndicated")));

    private static bool IsTrue(JsonElement value) => value.ValueKind == JsonValueKind.True || TextOf(value) == "true";

    /// <summary>The strings under these names, whether alone, in an array, or as the "url" of an object.</summary>
    private static IEnumerable<string> Texts(JsonElement owner, string[] names) =>
        names.Select(name => Field(owner, name))
            .SelectMany(value => value.ValueKind == JsonValueKind.Array ? ChildrenOf(value) : [value])
            .Select(value => TextOf(value) ?? TextOf(Field(value, "url")))
            .OfType<string>();
}
