using System.Net;

namespace MyAdChoices.Proxy;

/// <summary>
/// Chromium places a page by the address that served it. Behind the proxy that is loopback, from where a page may reach localhost and
/// every private address unasked. This header tells Chromium that the page came from the internet.
/// </summary>
internal static class PublicMark
{
    private const string Header = "Content-Security-Policy";

    public static bool IsNeeded(HttpRequestMessage request, HttpResponseMessage response)
    {
        var from = new Requester(request.Headers);
        var mayBecomePageOrWorker = from.Destination is not ("image" or "script" or "style" or "font" or "audio" or "video" or "track");

        // A 304's policies replace the stored ones, so ours alone would wipe out the site's.
        return mayBecomePageOrWorker && from.IsChromium
            && (response.StatusCode != HttpStatusCode.NotModified || response.Headers.NonValidated.Contains(Header));
    }

    public static void Add(HttpResponseMessage response) => response.Headers.TryAddWithoutValidation(Header, "treat-as-public-address");
}
