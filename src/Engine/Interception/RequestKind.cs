using Microsoft.AspNetCore.Http;

namespace MyAdChoices.Engine.Interception;

internal enum RequestKind
{
    Resource,
    Page,
    Frame,

    /// <summary>A page or a frame: browsers do not say which over plain HTTP, or through a service worker.</summary>
    Document,

    /// <summary>A page that the person may never open.</summary>
    Prefetch,
}

internal static class RequestKinds
{
    public static RequestKind KindOf(IHeaderDictionary headers)
    {
        var kind = headers["Sec-Fetch-Dest"].ToString() switch
        {
            "document" => RequestKind.Page,
            "iframe" or "frame" or "fencedframe" => RequestKind.Frame,
            "empty" when headers["Sec-Fetch-Mode"] == "navigate" => RequestKind.Document,
            "" when LooksLikeNavigation(headers) => headers.Referer.Count == 0 ? RequestKind.Page : RequestKind.Document,
            _ => RequestKind.Resource,
        };
        return kind is RequestKind.Page or RequestKind.Document && IsSpeculative(headers) ? RequestKind.Prefetch : kind;
    }

    // Scripts and other programs ask for HTML too, Java by default. Only a navigation has the upgrade header.
    private static bool LooksLikeNavigation(IHeaderDictionary headers) =>
        headers.Accept.ToString().StartsWith("text/html", StringComparison.OrdinalIgnoreCase)
        && headers["Sec-Fetch-Mode"].ToString() is "" or "navigate"
        && (headers.UpgradeInsecureRequests.Count > 0 || IsTypedIntoOlderBrowser(headers));

    private static bool IsTypedIntoOlderBrowser(IHeaderDictionary headers) =>
        headers.Accept.ToString().StartsWith("text/html,application/xhtml+xml", StringComparison.OrdinalIgnoreCase)
        && headers.UserAgent.ToString().StartsWith("Mozilla/", StringComparison.Ordinal)
        && headers.Referer.Count + headers.Origin.Count + headers.XRequestedWith.Count == 0;

    private static bool IsSpeculative(IHeaderDictionary headers) =>
        $"{headers["Sec-Purpose"]}{headers["Purpose"]}{headers["X-Moz"]}".Contains("prefetch", StringComparison.OrdinalIgnoreCase);
}
