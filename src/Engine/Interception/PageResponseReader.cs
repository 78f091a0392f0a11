using Microsoft.AspNetCore.Http;
using MyAdChoices.Engine.Visits;
using MyAdChoices.Engine.Web;
using MyAdChoices.Proxy;

namespace MyAdChoices.Engine.Interception;

/// <summary>Sees whether the response to a navigation is a page, and if so starts its visit.</summary>
internal sealed class PageResponseReader(ProxyRequest request, string site, VisitStanding standing, VisitTracker visits, TimeProvider time) : IResponseReader
{
    private readonly string _url = request.Url;
    private readonly BrowserIdentity _browser = new(request.Headers.UserAgent, request.Headers.AcceptLanguage);
    private readonly bool _isPlainGet = HttpMethods.IsGet(request.Method) && request.Headers.Authorization.Count == 0;
    private readonly bool _hadCookie = request.Headers.Cookie.Count > 0;
    private Visit? _visit;

    public int OnHeaders(int status, IHeaderDictionary headers)
    {
        var isHtml = headers.ContentType.ToString().Contains("html", StringComparison.OrdinalIgnoreCase)
            && !headers.ContentDisposition.ToString().StartsWith("attachment", StringComparison.OrdinalIgnoreCase);
        var isPage = status is StatusCodes.Status200OK or StatusCodes.Status203NonAuthoritative && isHtml;
        var isUnchangedPage = status == StatusCodes.Status304NotModified;
        if (!isPage && !isUnchangedPage && !(isHtml && status >= StatusCodes.Status400BadRequest))
        {
            return 0;
        }

        var visit = new Visit(_url, site, time.GetUtcNow()) { Browser = _browser, MayRevisit = isPage && _isPlainGet && !IsPersonal(headers) };
        _visit = visits.OnPage(visit, isPage || isUnchangedPage ? standing : VisitStanding.NotCounted);
        return isPage && _visit.Topic is null ? VisitTracker.MaxPageBytes : 0;
    }

    public void OnBody(BodyCopy body) => visits.OnPageBody(_visit!, body);

    // Cookies go with nearly every request. With a response that no shared cache may keep, they suggest a signed-in page.
    private bool IsPersonal(IHeaderDictionary headers) =>
        _hadCookie && headers.CacheControl.ToString() is var caching
        && (caching.Contains("private", StringComparison.OrdinalIgnoreCase) || caching.Contains("no-store", StringComparison.OrdinalIgnoreCase));
}
