using System.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;
using MyAdChoices.Ads;
using MyAdChoices.Engine.Lists;
using MyAdChoices.Engine.Visits;
using MyAdChoices.Engine.Work;
using MyAdChoices.Proxy;

namespace MyAdChoices.Engine.Judging;

/// <summary>Keeps what ad servers sent to each page, and with it tells who chose a sighted ad and where it leads.</summary>
/// <param name="markup">Runs no model, so that a rule on a selector or an advertiser never waits for one.</param>
internal sealed class AdReplies(WorkQueue markup, ListStore lists)
{
    private const int MaxReplyBytes = 1024 * 1024;
    private const int MaxFrameBytes = 128 * 1024;
    private const int MaxWaitingBytes = 32 * 1024 * 1024;
    private const int BytesPerReply = 4096;

    // For frames that run no script: only their parent can report them, and it cannot see inside.
    private readonly BoundedCache<string, BodyCopy> _frameBodies = new(48);
    private readonly BoundedCache<string, Visit> _offersByHost = new(16);
    private long _waitingBytes;

    /// <summary>Holds the offers that were made to one of the pages on this host, when it is unknown which.</summary>
    public Visit AnyVisitOf(Uri page) => _offersByHost.GetOrAdd(page.IdnHost, host => new Visit(page.AbsoluteUri, host, default));

    /// <summary>Null when the reply to this third-party request would say nothing about an ad.</summary>
    public IResponseReader? ReaderFor(string url, bool isFrame, Visit visit) =>
        isFrame ? (lists.Current.IsAd(url, visit.Url, RequestType.Subdocument) ? FrameReader(url) : null)
        : Interlocked.Read(ref _waitingBytes) <= MaxWaitingBytes && (lists.Current.MayOfferAds(url, visit.Url) || OfferThatLoads(url, visit) is not null)
            ? ReplyReader(url, visit)
        : null;

    /// <summary>Runs behind the replies that came before it, so their offers are known by then.</summary>
    public Task<AdIdentity> IdentifyAsync(Sighting sighting, Uri? frame, Uri page, Visit? visit) => markup.RunAsync(() =>
    {
        var innerHtml = sighting.InnerFrame is not null && _frameBodies.TryGet(sighting.InnerFrame, out var body)
            ? Encoding.UTF8.GetString(body.Decode(MaxFrameBytes * 4))
            : null;
        return AdIdentity.Of(sighting, frame, page, OffersTo(visit, page), innerHtml, lists.Current);
    });

    /// <summary>Also waits for the replies that came before it.</summary>
    public Task<OfferedAd[]> OffersAsync(Visit? visit, Uri? page) => markup.RunAsync(() => OffersTo(visit, page));

    public void Forget(string? site)
    {
        _frameBodies.Clear();
        _offersByHost.RemoveWhere((host, _) => site is null || lists.Current.SiteOf(host) == site);
    }

    /// <summary>An offer with a click URL is recognised by that, so only the others' tags are worth reading.</summary>
    private static OfferedAd? OfferThatLoads(string url, Visit visit) =>
        Array.Find(visit.Offers(), offer => offer.ClickUrls.Count == 0 && offer.AppearsIn(url));

    /// <summary>A reply is made for one request. A script that may be cached is a library, and those are the large ones.</summary>
    private static bool IsLibrary(IHeaderDictionary headers) =>
        headers.ContentType.ToString().Contains("javascript", StringComparison.OrdinalIgnoreCase)
        && headers.ContentLength is null or > MaxFrameBytes
        && CacheControlHeaderValue.TryParse(headers.CacheControl.ToString(), out var caching) && caching.MaxAge > TimeSpan.FromMinutes(1);

    private OfferedAd[] OffersTo(Visit? visit, Uri? page) =>
        [.. visit?.Offers() ?? [], .. page is not null && _offersByHost.TryGet(page.IdnHost, out var any) ? any.Offers() : []];

    private BodyReader FrameReader(string url) => new(MaxFrameBytes, body => _frameBodies.Set(url, body));

    private BodyReader ReplyReader(string url, Visit visit) => new(MaxReplyBytes, body =>
    {
        var size = body.Length + BytesPerReply;
        Interlocked.Add(ref _waitingBytes, size);
        markup.Post(() =>
        {
            Interlocked.Add(ref _waitingBytes, -size);
            ReadReply(url, body, visit);
        });
    });

    private void ReadReply(string url, BodyCopy body, Visit visit)
    {
        var (knowledge, text) = (lists.Current, Encoding.UTF8.GetString(body.Decode(MaxReplyBytes * 2)));
        var loading = OfferThatLoads(url, visit);

        // A page keeps only its latest offers, so those that could never be recognised must not push out the others.
        visit.AddOffers(knowledge.ReadReply(url, text).Where(offer => offer.Marks.Count + offer.ClickUrls.Count > 0));
        if (loading is not null && text.Length <= MaxFrameBytes)
        {
            visit.AddOffers([knowledge.ReadTag(loading, url, text)]);
        }
    }

    private sealed class BodyReader(int maxBytes, Action<BodyCopy> read) : IResponseReader
    {
        public int OnHeaders(int status, IHeaderDictionary headers)
        {
            var isText = headers.ContentType.ToString().Split('/')[0] is not ("image" or "video" or "audio" or "font");
            return status == StatusCodes.Status200OK && isText && headers.ContentLength != 0 && !IsLibrary(headers) ? maxBytes : 0;
        }

        public void OnBody(BodyCopy body) => read(body);
    }
}
