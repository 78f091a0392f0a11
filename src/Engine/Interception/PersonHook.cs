using Microsoft.AspNetCore.Http;
using MyAdChoices.Ads;
using MyAdChoices.Engine.History;
using MyAdChoices.Engine.Judging;
using MyAdChoices.Engine.Lists;
using MyAdChoices.Engine.PageChannel;
using MyAdChoices.Engine.Pausing;
using MyAdChoices.Engine.Pictures;
using MyAdChoices.Engine.Visits;
using MyAdChoices.Engine.Web;
using MyAdChoices.Proxy;

namespace MyAdChoices.Engine.Interception;

/// <summary>What the person's proxy does with each request. It runs on the forwarding path: look-ups in memory only.</summary>
internal sealed class PersonHook(
    VisitTracker visits, Recorder recorder, AdReplies ads, AdPictures pictures, HeldClicks clicks, OverlayRoutes routes,
    ListStore lists, PauseList pauses, TunnelList tunnels, TimeProvider time) : IProxyHook
{
    // Stands for every page that is tunnelled or paused, so that the frames in it are left alone too.
    private static readonly Visit Unobserved = new("", "", default);

    public bool MayLearnTunnel(string host) => !lists.Current.IsAdHost(host);

    public Task AnswerAsync(HttpContext context) => routes.AnswerAsync(context);

    public Treatment OnRequest(ProxyRequest request)
    {
        if (pauses.Covers(null))
        {
            return default;
        }

        var knowledge = lists.Current;
        var site = knowledge.SiteOf(request.Host);
        return RequestKinds.KindOf(request.Headers) switch
        {
            RequestKind.Resource => OnPart(request, site, isFrame: false),
            RequestKind.Frame => OnPart(request, site, isFrame: true),
            RequestKind.Document when knowledge.IsAd(request.Url, request.Headers.Referer, RequestType.Subdocument) => OnPart(request, site, isFrame: true),
            _ when pauses.Covers(site) => default,
            RequestKind.Prefetch => new Treatment { InsertScript = true },
            RequestKind.Document => OnPage(request, site, VisitStanding.Unsure),
            _ => HeldClick(request, knowledge) ?? OnPage(request, site, VisitStanding.Counted),
        };
    }

    private Treatment OnPage(ProxyRequest request, string site, VisitStanding standing) =>
        new() { InsertScript = true, Reader = new PageResponseReader(request, site, standing, visits, time) };

    // Holding any other navigation would let a page test its own fake ads.
    private Treatment? HeldClick(ProxyRequest request, AdKnowledge knowledge) =>
        request.Headers["Sec-Fetch-User"] == "?1" && HttpMethods.IsGet(request.Method) && knowledge.IsAdHost(request.Host) && clicks.Hold(request.Url, knowledge) is { } ticket
            ? new Treatment { RedirectTo = $"https://{PageScript.ReservedHost}/held/{ticket}" }
            : null;

    private Treatment OnPart(ProxyRequest request, string site, bool isFrame)
    {
        string? referer = request.Headers.Referer;
        if (isFrame && IsUnobserved(referer))
        {
            visits.Assign(request.Url, Unobserved);
            return default;
        }

        var visit = visits.Attribute(request.Url, referer, request.Headers.Origin, isFrame, request.Headers["Sec-Fetch-Site"]);
        if (visit is null)
        {
            return pauses.Covers(site) ? default : new Treatment { InsertScript = isFrame, Reader = isFrame ? null : UnattributedReader(request, referer) };
        }

        if (visit == Unobserved || pauses.Covers(visit.Site))
        {
            return default;
        }

        recorder.AddTracker(visit.Entry, site);
        var reader = pictures.ReaderFor(request, visit.Site) ?? (site == visit.Site && !NamesVideoAds(request.Url) ? null : ads.ReaderFor(request.Url, isFrame, visit));
        return new Treatment { InsertScript = isFrame, Reader = reader };
    }

    // With two tabs on one site the visit is unknown, and a bid still says who chose the ad.
    private IResponseReader? UnattributedReader(ProxyRequest request, string? referer) =>
        WebAddress.Parse(referer) is not { } page || IsUnobserved(referer) ? null
        : pictures.ReaderFor(request, lists.Current.SiteOf(page.IdnHost))
            ?? (lists.Current.MayOfferAds(request.Url, referer) ? ads.ReaderFor(request.Url, false, ads.AnyVisitOf(page)) : null);

    // A site's own replies are otherwise never copied.
    private static bool NamesVideoAds(string url) =>
        url.Contains("vast", StringComparison.OrdinalIgnoreCase) || url.Contains("vmap", StringComparison.OrdinalIgnoreCase);

    private bool IsUnobserved(string? pageUrl) =>
        WebAddress.Parse(pageUrl) is { } page && (tunnels.Find(page.IdnHost) is not null || pauses.Covers(lists.Current.SiteOf(page.IdnHost)));
}
