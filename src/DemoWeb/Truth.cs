namespace MyAdChoices.DemoWeb;

/// <summary>How an ad gets into the page.</summary>
public enum Delivery
{
    /// <summary>A document from the network, in a frame that is in the page's HTML. The only delivery that needs no script.</summary>
    CrossOriginFrame,

    /// <summary>A text reply from <c>/gampad/ads</c>, written into a same-origin frame.</summary>
    FriendlyFrame,

    /// <summary>The same reply, handed through <c>window.name</c> to a cross-origin shell.</summary>
    SafeFrame,

    /// <summary>The markup of an OpenRTB bid, in a <c>srcdoc</c> frame.</summary>
    Srcdoc,

    /// <summary>The same, sandboxed without scripts or an origin.</summary>
    SandboxedSrcdoc,

    /// <summary>Items from a JSON reply, rendered into the page itself.</summary>
    Native,

    /// <summary>A cross-origin frame added after <see cref="DemoWebOptions.LateAfter"/>.</summary>
    Late,

    /// <summary>A friendly frame requested when its slot comes into view.</summary>
    Lazy,

    /// <summary>A friendly frame replaced once, after <see cref="DemoWebOptions.RefreshAfter"/>.</summary>
    Refreshing,
}

/// <summary>Why the network chose an ad.</summary>
public enum AdKind
{
    Generic,
    Contextual,
    InterestBased,
    Retargeted,

    /// <summary>The page named the advertiser, as a showcase does.</summary>
    Booked,
}

/// <summary>An ad that was served. <paramref name="Page"/> is a URL; the network and the advertiser are hosts.</summary>
public sealed record Impression(
    long Id, string Page, string Network, string Advertiser, string Topic, AdKind Kind, Delivery Delivery, bool HadCookie);

/// <summary>A request for a click URL, whoever made it.</summary>
public sealed record Click(string Network, string ImpressionId, string Destination);

/// <summary>A request as it arrived. <paramref name="Query"/> is empty or starts with a question mark.</summary>
public sealed record DemoRequest(
    string Method, string Host, string Path, string Query, bool HadCookie, string? Referer, string? UserAgent, string? AcceptLanguage);
