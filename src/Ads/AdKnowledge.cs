namespace MyAdChoices.Ads;

/// <summary>The lists in force and all that is read with their help. Immutable and thread-safe: an update swaps it whole.</summary>
public sealed class AdKnowledge
{
    private static readonly Lazy<AdKnowledge> LazyStarter =
        new(() => new AdKnowledge([StarterAdList], [StarterTrackerList], PublicSuffixList.Bundled));

    private readonly ClickReader _clicks;
    private readonly CreativeReader _creatives;
    private readonly ReplyReader _replies;

    /// <summary>Takes the text of each list. The networks' own slot containers are known whatever the lists say.</summary>
    public AdKnowledge(IReadOnlyList<string> adLists, IReadOnlyList<string> trackerLists, PublicSuffixList suffixes)
    {
        Suffixes = suffixes;
        Ads = new FilterEngine([.. adLists, BundledData.Read("slots.txt")], suffixes);
        Trackers = new FilterEngine(trackerLists, suffixes);
        _clicks = new ClickReader(this);
        _creatives = new CreativeReader(this, _clicks);
        _replies = new ReplyReader(this, _clicks, _creatives);
    }

    /// <summary>The bundled, model-written lists.</summary>
    public static AdKnowledge Starter => LazyStarter.Value;

    public static string StarterAdList => BundledData.Read("starter-ads.txt");

    public static string StarterTrackerList => BundledData.Read("starter-trackers.txt");

    public FilterEngine Ads { get; }

    public FilterEngine Trackers { get; }

    public PublicSuffixList Suffixes { get; }

    /// <summary>The company behind a site, such as "Google"; null when unknown.</summary>
    public static string? OwnerOf(string site) => Owners.Of(site);

    /// <summary>Whether the path is one at which ad servers answer, whatever the host. See <see cref="MayOfferAds"/>.</summary>
    public static bool MayCarryAds(string url) => ReplyReader.MayCarryAds(url);

    /// <summary>Whether a third party's reply is worth copying for <see cref="ReadReply"/>. Cheap enough for the forwarding path.</summary>
    public bool MayOfferAds(string url, string? pageUrl) => _replies.MayOfferAds(url, pageUrl);

    public string SiteOf(string host) => Suffixes.SiteOf(host);

    /// <summary>The host's site, or its network's if the host only stores creatives or counts clicks.</summary>
    public string SelectorOf(string host) => Owners.NetworkOf(SiteOf(host));

    public bool IsAd(string url, string? pageUrl, RequestType type) => Ads.IsListed(url, pageUrl, type);

    /// <summary>Whether the host as a whole is on the ad list, third-party rules included.</summary>
    public bool IsAdHost(string host) => Ads.ListsHost(host);

    /// <summary>Whether fetching the URL could count as a click or feed a tracker.</summary>
    public bool IsAdOrTracker(string url) =>
        IsAdOrTrackerHost(Hosts.Of(url)) || Ads.IsListed(url, null, RequestType.Document) || Trackers.IsListed(url, null, RequestType.Document)
        || (WebUrl.Parse(url) is { } parsed && ClickShapes.IsRedirector(parsed));

    /// <summary>Whether the URL, without its query, is a picture that can be fetched without counting a view or a click.</summary>
    public bool IsPlainPicture(string url) =>
        WebUrl.Parse(url) is { } parsed && PictureShapes.IsPlain(parsed, IsAdOrTrackerHost(parsed.Host))
        && !Trackers.IsListed(url, null, RequestType.Image) && !Starter.Trackers.IsListed(url, null, RequestType.Image);

    /// <summary>The site's own slot selectors, and a capped set of the generic ones that name no id or class. Plain CSS.</summary>
    public IReadOnlyList<string> SlotSelectors(string pageHost) => Ads.SlotSelectors(pageHost);

    /// <summary>The generic slot selectors that start with one of these tokens ("#foo", ".bar").</summary>
    public IReadOnlyList<string> SlotSelectors(string pageHost, IEnumerable<string> idsAndClasses) => Ads.SlotSelectors(pageHost, idsAndClasses);

    /// <summary>Null when the URL does not say where it leads.</summary>
    public Landing? ReadClick(string clickUrl) => _clicks.Read(clickUrl);

    /// <summary>Whether a link found in any page or frame is an ad's click URL.</summary>
    public bool IsAdClick(string url, string? pageUrl) => _clicks.IsAdClick(url, pageUrl);

    /// <param name="html">A whole frame, one element, or a VAST document.</param>
    public Creative ReadCreative(string html, string? frameUrl) => _creatives.Read(html, frameUrl);

    /// <summary>The ads in a reply from Google Publisher Tag, a bidder, a native widget or a VAST server. None in any other.</summary>
    public IReadOnlyList<OfferedAd> ReadReply(string url, string body) => _replies.Read(url, body);

    /// <summary>
    /// The offer, with what the script or VAST document that its markup loads says of it. Such a tag often puts the ad in a frame
    /// of its own, which shows nothing of the offer's markup.
    /// </summary>
    public OfferedAd ReadTag(OfferedAd offer, string url, string body) => _replies.ReadTag(offer, url, body);

    /// <summary>The starter lists count too: a person's own list says what is an ad, not that doubleclick.net is a shop.</summary>
    internal bool IsAdOrTrackerHost(string host) => ListsHost(host) || Starter.ListsHost(host);

    internal bool IsKnownAdHost(string host) => IsAdHost(host) || Starter.IsAdHost(host);

    private bool ListsHost(string host) => Ads.ListsHost(host) || Trackers.ListsHost(host);
}
