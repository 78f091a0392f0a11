using System.Net;
using MyAdChoices.Ads;
using MyAdChoices.Engine.Web;

namespace MyAdChoices.Engine.Judging;

/// <summary>Who chose an ad, where it leads and what it says.</summary>
internal sealed record AdIdentity(string? Selector, Landing? Landing, string Text)
{
    /// <summary>The bid or other offer that announced it.</summary>
    public OfferedAd? Offer { get; init; }

    /// <summary>The addresses of its pictures, the most telling first.</summary>
    public IReadOnlyList<string> Pictures { get; init; } = [];

    /// <param name="frame">The frame that reported it, or null for the page itself.</param>
    /// <param name="offers">What replies to its page announced.</param>
    /// <param name="innerFrameHtml">The markup of <see cref="Sighting.InnerFrame"/> as it passed the proxy.</param>
    public static AdIdentity Of(Sighting sighting, Uri? frame, Uri page, IEnumerable<OfferedAd> offers, string? innerFrameHtml, AdKnowledge knowledge)
    {
        var pageSite = knowledge.SiteOf(page.IdnHost);
        var creative = knowledge.ReadCreative(sighting.Html, (frame ?? page).AbsoluteUri);
        var inner = innerFrameHtml is null ? null : knowledge.ReadCreative(innerFrameHtml, sighting.InnerFrame);
        var offer = OfferBehind(sighting, frame, offers);

        Landing?[] landings = [.. creative.Landings, .. sighting.Clicks.Select(knowledge.ReadClick), .. inner?.Landings ?? [], offer?.Landing];
        var landing = landings.FirstOrDefault(candidate => candidate is not null && candidate.Domain != pageSite);

        // Ads share scripts and counters, so an offer that leads elsewhere is some other ad, unless it has this one's click URL.
        var leadsElsewhere = offer?.Landing is not null && offer.Landing.Domain != landing?.Domain;
        offer = leadsElsewhere && !offer!.ClickUrls.Any(click => sighting.Clicks.Contains(click) && knowledge.IsAdClick(click, null)) ? null : offer;
        string?[] selectors =
        [
            offer?.Selector,
            .. new[] { WebAddress.Parse(sighting.InnerFrame), frame }
                .Where(address => address is not null && knowledge.IsAd(address.AbsoluteUri, page.AbsoluteUri, RequestType.Subdocument))
                .Select(address => knowledge.SelectorOf(address!.IdnHost)),
            .. sighting.Clicks.Where(click => knowledge.IsAdClick(click, page.AbsoluteUri))
                .Select(WebAddress.Parse).OfType<Uri>().Select(click => knowledge.SelectorOf(click.IdnHost)).Where(site => site != landing?.Domain),
            creative.Selector,
            frame is null ? null : knowledge.SelectorOf(frame.IdnHost),
        ];

        return new AdIdentity(
            sighting.SiteLabelled ? pageSite : selectors.FirstOrDefault(selector => selector is not null && selector != pageSite),
            landing,
            new[] { creative.Text, sighting.Text, inner?.Text, offer?.Text }.MaxBy(text => text?.Length ?? 0) ?? "")
        {
            Offer = offer,
            Pictures = [.. PicturesOf(sighting, creative, inner, offer).Except(sighting.Clicks)],
        };
    }

    /// <summary>The script knows what is really shown. Markup and the offer speak for a frame that it cannot enter.</summary>
    private static IReadOnlyList<string> PicturesOf(Sighting sighting, Creative creative, Creative? inner, OfferedAd? offer)
    {
        IReadOnlyList<string>?[] sources = [sighting.Pictures, inner?.Pictures, creative.Pictures, sighting.InnerFrame is null ? null : offer?.Pictures];
        return sources.FirstOrDefault(pictures => pictures is { Count: > 0 }) ?? [];
    }

    private static OfferedAd? OfferBehind(Sighting sighting, Uri? frame, IEnumerable<OfferedAd> offers)
    {
        var rendered = string.Join('\n', [WebUtility.HtmlDecode(sighting.Html), frame?.AbsoluteUri, .. sighting.Clicks]);
        return offers.Select(offer => (Offer: offer, Likeness: offer.LikenessTo(rendered))).Where(match => match.Likeness > 0)
            .OrderByDescending(match => match.Likeness).FirstOrDefault().Offer;
    }
}
