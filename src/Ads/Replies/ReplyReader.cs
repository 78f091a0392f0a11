using System.Buffers;

namespace MyAdChoices.Ads;

/// <summary>Reads the ads out of an ad server's reply. The body's own form says which kind it is.</summary>
internal sealed class ReplyReader(AdKnowledge knowledge, ClickReader clicks, CreativeReader creatives)
{
    public const int MaxLength = 2 * 1024 * 1024;
    public const int MaxAds = 64;

    // A player picks any one of a video ad's encodings.
    private const int MaxVideoFiles = 36;

    /// <summary>For ad servers that no list names, such as a publisher's own Prebid server.</summary>
    private static readonly SearchValues<string> Endpoints = SearchValues.Create(
        [
            "/gampad/ads", "/gampad/live/ads", "openrtb", "/ortb", "prebid", "/auction", "/bid", "bidder", "/hb/", "/hbjson",
            "/header/", "/fastlane.json", "/translator", "/cygnus", "/cdb", "/ut/v3", "/pbjs", "/vast", "vast.", "vast/", "/vmap",
            ";xml;", "/pfadx/", "/trc/3/json", "recommendations.get", "/utils/get", "/Multivac/api/get", "/native", "/recommendations",
            "revcontent.com/api",
        ],
        StringComparison.OrdinalIgnoreCase);

    /// <summary>Prebid's names for the bidders whose site is known.</summary>
    private static readonly Dictionary<string, string> SeatSites = new(StringComparer.OrdinalIgnoreCase)
    {
        ["appnexus"] = "adnxs.com",
        ["rubicon"] = "rubiconproject.com",
        ["pubmatic"] = "pubmatic.com",
        ["openx"] = "openx.net",
        ["ix"] = "casalemedia.com",
        ["criteo"] = "criteo.com",
        ["triplelift"] = "3lift.com",
        ["sovrn"] = "lijit.com",
        ["sharethrough"] = "sharethrough.com",
        ["smartadserver"] = "smartadserver.com",
        ["medianet"] = "media.net",
        ["ttd"] = "adsrvr.org",
        ["adf"] = "adform.net",
        ["gumgum"] = "gumgum.com",
        ["yieldmo"] = "yieldmo.com",
        ["33across"] = "33across.com",
        ["teads"] = "teads.tv",
        ["sonobi"] = "sonobi.com",
        ["rise"] = "yellowblue.io",
        ["improvedigital"] = "360yield.com",
    };

    public static bool MayCarryAds(string url)
    {
        var address = AddressOf(url, out var query);
        return !IsStaticFile(address) && (address.ContainsAny(Endpoints) || query.Contains("=vast", StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>On an ad host any path may answer with bids. A script with a query may be a callback, or a bid's tag.</summary>
    public bool MayOfferAds(string url, string? pageUrl)
    {
        var address = AddressOf(url, out var query);
        var mayBeMadeToOrder = !IsStaticFile(address) || (address.EndsWith(".js") && !query.IsEmpty);
        return MayCarryAds(url)
            || (mayBeMadeToOrder && (knowledge.IsKnownAdHost(Hosts.Of(url)) || knowledge.IsAd(url, pageUrl, RequestType.XmlHttpRequest)));
    }

    public IReadOnlyList<OfferedAd> Read(string url, string body)
    {
        body = body[..Math.Min(body.Length, MaxLength)].TrimStart('\uFEFF');
        var server = knowledge.SelectorOf(Hosts.Of(url));
        var ads = (PublisherTagReply.IsOne(body) ? PublisherTagReply.Read(body).Select(slot => FromMarkup(server, slot.Html, url, slot.QueryId))
            : VastReader.IsVast(body) ? VastReader.Read(body).Select(ad => FromVast(server, ad))
            : body.AsSpan().TrimStart() is ['<', ..] ? FromWidget(server, body)
            : JsonAds.In(body).SelectMany(ad => ad.IsWidget
                ? FromWidget(server, ad.Markup!)
                : [FromJson(SeatSites.GetValueOrDefault(ad.Seat ?? "", server), ad)])).Take(MaxAds).ToList();

        // What two different ads share, such as a page view's id, recognises neither.
        var shared = ads.SelectMany(ad => ad.Marks.Select(mark => (Mark: mark, ad.Landing?.Domain, ad.Text))).Distinct()
            .CountBy(use => use.Mark).Where(uses => uses.Value > 1).Select(uses => uses.Key).ToHashSet();
        return [.. ads.Select(ad => ad with { Marks = [.. ad.Marks.Where(mark => !shared.Contains(mark))] })];
    }

    public OfferedAd ReadTag(OfferedAd offer, string url, string body)
    {
        var written = FromMarkup(offer.Selector, body[..Math.Min(body.Length, MaxLength)], url, null);
        return offer with
        {
            Landing = BestOf([written.Landing, offer.Landing], offer.Landing is null ? [] : [offer.Landing.Domain]),
            ClickUrls = written.ClickUrls,
            Text = Markup.JoinPhrases([offer.Text, written.Text]),
            Marks = [.. written.Marks.Union(offer.Marks).Take(2 * AdMarks.MaxCount)],
            Pictures = offer.Pictures.Count > 0 ? offer.Pictures : written.Pictures,
        };
    }

    private static ReadOnlySpan<char> AddressOf(string url, out ReadOnlySpan<char> query)
    {
        var end = url.IndexOf('?') is >= 0 and var mark ? mark : url.Length;
        query = url.AsSpan(end);
        return url.AsSpan(0, end);
    }

    private static bool IsStaticFile(ReadOnlySpan<char> address) => address[(address.LastIndexOf('.') + 1)..]
        is "js" or "css" or "png" or "jpg" or "jpeg" or "gif" or "webp" or "svg" or "mp4" or "webm" or "woff2" or "html";

    private IEnumerable<OfferedAd> FromWidget(string selector, string html) =>
        WidgetCards.In(html).Select(card => FromMarkup(selector, card, null, null))
            .Where(ad => ad.ClickUrls.Any(link => clicks.IsAdClick(link, null)));

    private OfferedAd FromMarkup(string selector, string html, string? url, string? id)
    {
        if (VastReader.IsVast(html) && VastReader.Read(html) is [var video, ..])
        {
            return FromVast(selector, video);
        }

        var creative = creatives.Read(html, url, out var mentions);
        var marks = AdMarks.From(creative.ClickUrls.Take(AdMarks.MaxCount / 2), mentions.Select(mention => mention.Url));
        if (id is not null)
        {
            marks.Insert(0, id);
        }
        else if (marks.Count == 0)
        {
            marks = AdMarks.OfTag(html, mentions.Select(mention => mention.Url));
        }

        return new OfferedAd(selector, creative.Landings is [var best, ..] ? best : null, creative.ClickUrls, creative.Text, marks,
            IsVideo: false)
        { Pictures = creative.Pictures };
    }

    private OfferedAd FromVast(string selector, VastAd ad) => new(
        selector,
        BestOf(ad.ClickUrls.Select(clicks.Read), ad.Advertisers),
        [.. ad.ClickUrls.Take(CreativeReader.MaxClickUrls)],
        Markup.JoinPhrases(ad.Phrases),
        [.. ad.ClickUrls.Take(1).Concat(ad.Files).Take(MaxVideoFiles).Chunk(AdMarks.MaxCount).SelectMany(urls => AdMarks.From(urls, []))],
        IsVideo: true);

    private OfferedAd FromJson(string selector, JsonAd ad)
    {
        var inner = FromMarkup(selector, ad.Markup ?? "", null, null);
        string[] marks = [.. AdMarks.From(ad.Links.Concat(ad.Pictures), []), .. inner.Marks, .. AdMarks.OfReferences(ad.References)];
        return inner with
        {
            Landing = BestOf(ad.Links.Select(clicks.Read).Prepend(inner.Landing), ad.Advertisers),
            ClickUrls = [.. ad.Links.Concat(inner.ClickUrls).Distinct().Take(CreativeReader.MaxClickUrls)],
            Text = Markup.JoinPhrases(ad.Phrases.Append(inner.Text)),
            Marks = [.. marks.Distinct().Take(AdMarks.MaxCount)],
            Pictures = CreativeReader.PicturesAmong(ad.Pictures.Concat(inner.Pictures), null),
            Categories = ad.Categories,
            CategoryTaxonomy = ad.CategoryTaxonomy,
            Disclosure = ad.Disclosure,
        };
    }

    /// <summary>A page says more than a declared site, but a declared site beats one guessed from a click counter's name.</summary>
    private Landing? BestOf(IEnumerable<Landing?> read, List<string> advertisers)
    {
        var landings = read.Take(CreativeReader.MaxClickUrls).OfType<Landing>().ToList();
        var declared = advertisers.Select(clicks.ReadAdvertiser).OfType<Landing>().FirstOrDefault();
        return landings.Find(landing => landing.Url is not null && (declared is null || landing.Domain == declared.Domain))
            ?? declared ?? landings.FirstOrDefault();
    }
}
