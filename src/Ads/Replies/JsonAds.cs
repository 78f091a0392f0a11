using System.Text;
using System.Text.Json;
using static MyAdChoices.Ads.JsonFields;

namespace MyAdChoices.Ads;

/// <summary>
/// Finds ads in JSON by their fields, not their place: hundreds of bidders and widgets each nest the same few fields differently.
/// </summary>
internal static class JsonAds
{
    /// <summary>Objects that are examined in one reply. Other JSON passes here too, and must cost little.</summary>
    public const int MaxObjects = 5000;

    private static readonly string[] LinkFields =
        ["orig_url", "landingUrl", "destination_url", "url", "link", "clickUrl", "click_url", "clickurl"];
    private static readonly string[] TitleFields = ["title", "headline", "name", "content"];
    private static readonly string[] OtherTextFields =
        ["description", "desc", "body", "branding", "branding-text", "brand", "source_name", "sponsored", "sponsoredBy"];
    private static readonly string[] PictureFields = ["thumbnail", "image", "img", "main_img", "image_url", "imageUrl"];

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
        var objectsLeft = MaxObjects;
        using var json = Parse(body);
        Collect(json?.RootElement ?? default, null);
        return ads;

        void Collect(JsonElement value, string? seat)
        {
            var isObject = value.ValueKind == JsonValueKind.Object;
            if (ads.Count >= ReplyReader.MaxAds || (isObject && objectsLeft-- <= 0))
            {
                return;
            }

            if (isObject && (JsonBid.From(value, seat) ?? AsItem(value) ?? AsWidget(value)) is { } ad)
            {
                ads.Add(ad);
                return;
            }

            seat = TextOf(Field(value, "seat")) ?? seat;
            foreach (var child in ChildrenOf(value))
            {
                Collect(child, seat);
            }
        }
    }

    /// <summary>Adds the parts of a native ad, whether they are plain fields or OpenRTB's assets.</summary>
    public static void AddNative(JsonElement native, JsonAd ad)
    {
        ad.Links.AddRange(Texts(native, ["link", "clickUrl"]));
        ad.Phrases.AddRange(Texts(native, ["title", .. OtherTextFields]).Where(phrase => !phrase.Contains('<')));
        ad.Pictures.AddRange(Texts(native, PictureFields));
        foreach (var asset in ChildrenOf(Field(native, "assets")))
        {
            ad.Phrases.AddRange([.. Texts(Field(asset, "title"), ["text"]), .. Texts(Field(asset, "data"), ["value"])]);
            ad.Pictures.AddRange(Texts(asset, PictureFields));
        }
    }

    private static JsonAd? AsWidget(JsonElement widget) =>
        TextOf(Field(widget, "html")) is { } html && html.Contains("<a", StringComparison.OrdinalIgnoreCase)
            ? new JsonAd { Markup = html, IsWidget = true } : null;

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
        List<string> phrases = [title!, .. Texts(item, OtherTextFields)], pictures = [.. Texts(item, PictureFields)];
        return phrases.Count + pictures.Count > 1 || TextOf(Field(item, "name")) != title
            ? new JsonAd { Links = links, Phrases = phrases, Pictures = pictures } : null;
    }

    /// <summary>Widgets mix the publisher's own stories with the paid ones.</summary>
    private static bool IsOrganic(JsonElement item) =>
        TextOf(Field(item, "origin")) == "organic" || TextOf(Field(item, "type")) is "internal" or "organic"
            || IsTrue(Field(item, "same_source"))
        || (TextOf(Field(item, "item-id")) is not null && !IsTrue(Field(item, "is-syndicated")));

    private static bool IsTrue(JsonElement value) => value.ValueKind == JsonValueKind.True || TextOf(value) == "true";

    private static IEnumerable<string> Texts(JsonElement owner, string[] names) => names.SelectMany(name => TextsOf(Field(owner, name)));
}
