using System.Net.Http.Headers;

namespace MyAdChoices.Proxy;

/// <summary>What a request's headers say of who made it. Browsers send their Sec-Fetch headers over HTTPS only.</summary>
internal readonly struct Requester(HttpRequestHeaders headers)
{
    /// <summary>Sec-Fetch-Site; empty where it is not sent.</summary>
    public string Relation => this["Sec-Fetch-Site"];

    /// <summary>Sec-Fetch-Dest; empty where it is not sent.</summary>
    public string Destination => this["Sec-Fetch-Dest"];

    /// <summary>The page that made the request, unless it has hidden itself.</summary>
    public Uri? Page => Url("Origin") ?? Referrer;

    public Uri? Referrer => Url("Referer");

    /// <summary>Whether a web page could have made it. An app built on Electron has no such guard without the proxy either.</summary>
    public bool MayBeWebPage =>
        this["User-Agent"] is var agent && !agent.Contains("Electron/", StringComparison.Ordinal)
        && (Relation != "" || Page is not null || Browsers.IsNamedIn(agent))
        && Page?.Scheme is null or "http" or "https";

    public bool IsChromium => this["User-Agent"].Contains("Chrome/", StringComparison.Ordinal) && Browsers.IsNamedIn(this["User-Agent"]);

    /// <summary>Over plain HTTP, where a window's request and a frame's look the same.</summary>
    public bool LooksLikeNavigation =>
        Destination == "" && this["Upgrade-Insecure-Requests"] != "" && this["Accept"].StartsWith("text/html", StringComparison.Ordinal);

    /// <summary>A window's request, or the browser's own. A prefetch looks like one, but any page can order it.</summary>
    public bool IsPersonsOwn => (Destination == "document" || Relation == "none") && this["Sec-Purpose"] == "";

    /// <summary>Browsers always send this header, and no page can remove it.</summary>
    public bool OffersCodings => headers.NonValidated.Contains("Accept-Encoding");

    private string this[string name] => headers.NonValidated.TryGetValues(name, out var values) ? values.ToString() : "";

    private Uri? Url(string header) => Uri.TryCreate(this[header], UriKind.Absolute, out var url) && !url.IsFile ? url : null;
}
