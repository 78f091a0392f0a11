using System.Text.Json;
using System.Text.RegularExpressions;
using static MyAdChoices.Ads.JsonFields;

namespace MyAdChoices.Ads;

/// <summary>
/// Recognises a bid by its shape: it names an advertiser's site, or has OpenRTB's "adm", or a price and an ad.
/// Bidders spell these fields in many ways, and keep some of them one or two levels down.
/// </summary>
internal static partial class JsonBid
{
    public const int MaxCategories = 16;

    private const int MaxCategoryLength = 32;
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;

    public static JsonAd? From(JsonElement bid, string? seat)
    {
        var own = PropertiesOf(bid).ToList();
        if (own.Exists(field => field is { Name: "seatbid" or "bid" or "bids" or "ads", Value.ValueKind: JsonValueKind.Array }))
        {
            return null;
        }

        var parts = PartsOf(bid, depth: 2).ToList();
        var fields = parts.SelectMany(PropertiesOf).ToList();
        IEnumerable<JsonElement> Named(Regex name) => fields.Where(field => name.IsMatch(field.Name)).Select(field => field.Value);

        List<string> advertisers = [.. Named(AdvertiserName()).SelectMany(TextsOf).SelectMany(names => names.Split(','))];
        var adm = Named(AdmName()).Select(TextOf).OfType<string>().FirstOrDefault()?.TrimStart();
        var isNative = adm is ['{', ..];
        var markup = isNative ? null : MarkupIn(fields);
        var isPriced = fields.Exists(field => PriceName().IsMatch(field.Name));
        var hasAd = markup is not null || own.Exists(field => AdName().IsMatch(field.Name));
        if (advertisers.Count == 0 && adm is null && !(isPriced && hasAd))
        {
            return null;
        }

        var references = fields.Where(field => markup is null && !SharedName().IsMatch(field.Name)).Select(field => TextOf(field.Value));
        var ad = new JsonAd
        {
            Seat = seat,
            Markup = markup,
            Advertisers = advertisers,
            References = [.. references.OfType<string>()],
            Categories = [.. Named(CategoryName()).SelectMany(OneOrMany).Select(CodeOf).OfType<string>().Distinct().Take(MaxCategories)],
            CategoryTaxonomy = parts.Select(part => NumberOf(Field(part, "cattax"))).FirstOrDefault(number => number is not null),
            Disclosure = parts.Select(part => Disclosure.From(Field(part, "dsa"))).FirstOrDefault(stated => stated is not null),
        };
        using var encoded = isNative ? JsonAds.Parse(adm!) : null;
        foreach (var part in parts.Concat(PartsOf(encoded?.RootElement ?? default, depth: 1)))
        {
            JsonAds.AddNative(part, ad);
        }

        return ad;
    }

    /// <summary>The bid, and the objects in it that are more of the same bid.</summary>
    private static IEnumerable<JsonElement> PartsOf(JsonElement bid, int depth) =>
        PropertiesOf(bid).Where(field => depth > 0 && field.Value.ValueKind == JsonValueKind.Object && PartName().IsMatch(field.Name))
            .SelectMany(field => PartsOf(field.Value, depth - 1)).Prepend(bid);

    /// <summary>A field named for markup comes first, and then the longest text with tags in it.</summary>
    private static string? MarkupIn(List<(string Name, JsonElement Value)> fields) =>
        fields.Select(field => (field.Name, Text: AsMarkup(field.Name, TextOf(field.Value) ?? "")))
            .Where(field => Tag().IsMatch(field.Text))
            .OrderByDescending(field => MarkupName().IsMatch(field.Name)).ThenByDescending(field => field.Text.Length)
            .Select(field => field.Text).FirstOrDefault();

    /// <summary>Magnite sends bare code, which the page puts in a script tag.</summary>
    private static string AsMarkup(string name, string text) =>
        name == "script" && text.AsSpan().TrimStart() is [not '<', ..] ? $"<script>{text}</script>" : text;

    /// <summary>The later taxonomies number their categories, and some bidders send those as numbers.</summary>
    private static string? CodeOf(JsonElement value) =>
        (value.ValueKind == JsonValueKind.Number ? value.GetRawText() : TextOf(value)?.Trim()) is { Length: > 0 and <= MaxCategoryLength } code
            ? code : null;

    [GeneratedRegex(@"^([a-z]+_)?(adomains?|adom|(ad|adv|advertiser|landing_?page)_?domains?)$", Options)]
    private static partial Regex AdvertiserName();

    [GeneratedRegex("^adm$", Options)]
    private static partial Regex AdmName();

    [GeneratedRegex(@"^(adm|ad|vast(_?xml)?|(ad_?)?(markup|code|tag|html)|creative|script|contents?)$", Options)]
    private static partial Regex MarkupName();

    [GeneratedRegex(@"^((bid_?)?(price|e?cpm)|sbi_mouse)$", Options)]
    private static partial Regex PriceName();

    /// <summary>What stands for the markup in a bid that has none.</summary>
    [GeneratedRegex(@"^(rtb|native|nurl|(vast|ad|display)_?url|sbi_aid)$", Options)]
    private static partial Regex AdName();

    [GeneratedRegex(@"^((bid_)?cats?|primary_?cat_?id|secondary_?cat_?ids|iab_?cat(s|egories)?)$", Options)]
    private static partial Regex CategoryName();

    [GeneratedRegex(@"^(meta(data)?|ext|prebid|ad|creative|rtb|banner|display|video|native|adm|adm_native|ortb)$", Options)]
    private static partial Regex PartName();

    /// <summary>Ids of the auction, the slot or the person, which a rival's bid may carry as well.</summary>
    [GeneratedRegex(@"auction|transaction|^tid$|imp_?id|request|page|user|session|site|publisher|placement|slot|zone|tag_?id|unit|consent|sync", Options)]
    private static partial Regex SharedName();

    [GeneratedRegex(@"<[a-z!?]", Options)]
    private static partial Regex Tag();
}
