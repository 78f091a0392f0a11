using System.Text;
using Microsoft.AspNetCore.Http;
using MyAdChoices.Ads;
using MyAdChoices.Categorization;
using MyAdChoices.Engine.Landings;
using MyAdChoices.Engine.Lists;
using MyAdChoices.Engine.Visits;
using MyAdChoices.Engine.Work;
using MyAdChoices.Proxy;

namespace MyAdChoices.Engine.Sightings;

/// <summary>An ad's topic, and what stood in the way of reading its landing page, if anything did.</summary>
internal sealed record AdTopic(string? Topic, string? LandingProblem = null);

/// <summary>Turns a sighting into a selector, an advertiser and a topic; the same way for the person and for a revisit.</summary>
internal sealed class AdReader(WorkQueue analysis, LandingTopics landings, Categorizer categorizer, TopicCorrections corrections, ListStore lists)
{
    private const int MaxReplyBytes = 1024 * 1024;
    private const int MaxFrameBytes = 128 * 1024;
    private const int MaxWaitingForReplyCopy = 64;

    // For frames that run no script: only their parent can report them, and it cannot see inside.
    private readonly BoundedCache<string, BodyCopy> _frameBodies = new(48);
    private readonly BoundedCache<string, Visit> _offersByHost = new(16);

    /// <summary>Holds the offers that were made to one of the pages on this host, when it is unknown which.</summary>
    public Visit AnyVisitOf(Uri page) => _offersByHost.GetOrAdd(page.IdnHost, host => new Visit(page.AbsoluteUri, host, default));

    /// <summary>Null when the reply to this third-party request would say nothing about an ad.</summary>
    public IResponseReader? ReaderFor(string url, bool isFrame, Visit visit) =>
        isFrame ? (lists.Current.IsAd(url, visit.Url, RequestType.Subdocument) ? FrameReader(url) : null)
        : AdKnowledge.MayCarryAds(url) && analysis.Count <= MaxWaitingForReplyCopy ? ReplyReader(url, visit)
        : null;

    /// <summary>Runs behind the replies that came before it, so their offers are known by then.</summary>
    public Task<AdIdentity> IdentifyAsync(Sighting sighting, Uri? frame, Uri page, Visit? visit) => analysis.RunAsync(() =>
    {
        var innerHtml = sighting.InnerFrame is not null && _frameBodies.TryGet(sighting.InnerFrame, out var body)
            ? Encoding.UTF8.GetString(body.Decode(MaxFrameBytes * 4))
            : null;
        OfferedAd[] offers = [.. visit?.Offers() ?? [], .. _offersByHost.TryGet(page.IdnHost, out var any) ? any.Offers() : []];
        return AdIdentity.Of(sighting, frame, page, offers, innerHtml, lists.Current);
    });

    public async Task<AdTopic> TopicAsync(AdIdentity ad, BrowserIdentity browser)
    {
        if (ad.Landing is null)
        {
            return new AdTopic(await TopicOfWordsAsync(ad));
        }

        var landing = await landings.ReadAsync(ad.Landing, browser);
        return corrections.Find(ad.Landing.Domain) is { } corrected
            ? new AdTopic(corrected)
            : new AdTopic(landing.Topic ?? await TopicOfWordsAsync(ad), landing.Problem);
    }

    public Task<string?> TopicOfWordsAsync(AdIdentity ad) =>
        analysis.RunAsync(() => categorizer.OfText(ad.Landing is null ? "" : $"https://{ad.Landing.Domain}/", null, ad.Text).Topic);

    public void Clear()
    {
        _frameBodies.Clear();
        _offersByHost.Clear();
        landings.Clear();
    }

    private BodyReader FrameReader(string url) => new(MaxFrameBytes, body => _frameBodies.Set(url, body));

    private BodyReader ReplyReader(string url, Visit visit) => new(MaxReplyBytes, body =>
        analysis.TryPost(() => visit.AddOffers(lists.Current.ReadReply(url, Encoding.UTF8.GetString(body.Decode(MaxReplyBytes * 2))))));

    private sealed class BodyReader(int maxBytes, Action<BodyCopy> read) : IResponseReader
    {
        public int OnHeaders(int status, IHeaderDictionary headers) =>
            status == StatusCodes.Status200OK && headers.ContentType.ToString().Split('/')[0] is not ("image" or "video" or "audio" or "font") ? maxBytes : 0;

        public void OnBody(BodyCopy body) => read(body);
    }
}
