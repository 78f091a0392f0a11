using Microsoft.AspNetCore.Http;
using MyAdChoices.Engine.Judging;

namespace MyAdChoices.Engine.PageChannel;

/// <summary>The reserved host, as the person's browser sees it. Only <c>/report</c> and <c>/script</c> are readable by pages.</summary>
internal sealed class OverlayRoutes(PersonReports reports, ShownAds shownAds, HeldClicks clicks, Func<int> dashboardPort)
{
    public static Task PaintAsync(HttpResponse response, byte[] picture)
    {
        Isolate(response);
        response.Headers["Cross-Origin-Resource-Policy"] = "cross-origin";
        response.Headers["Cross-Origin-Embedder-Policy"] = "require-corp";
        response.Headers.ContentSecurityPolicy = "default-src 'none'";
        response.ContentType = "image/svg+xml";
        response.ContentLength = picture.Length;
        return response.Body.WriteAsync(picture).AsTask();
    }

    public Task AnswerAsync(HttpContext context)
    {
        var (request, response) = (context.Request, context.Response);
        if (request.Path == ReportEndpoint.Path)
        {
            return ReportEndpoint.AnswerAsync(context, reports.ReceiveAsync);
        }

        if (request.Path == PageScript.Path)
        {
            return PageScript.ServeAsync(response);
        }

        var (route, id) = request.Path.Value?.Split('/') is ["", var first, var second] && Message.IsId(second) ? (first, second) : ("", "");
        if (route == "overlay")
        {
            return PaintAsync(response, OverlayPicture.Of(shownAds.LookOf(id)));
        }

        Isolate(response);

        // No opener policy: it would cut the window off from the page that opened it, which that page could see.
        response.Headers.ContentSecurityPolicy = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'";
        return (request.Headers["Sec-Fetch-Dest"].ToString() is "document" or "" ? route : "") switch
        {
            "why" => RedirectAsync(response, $"http://127.0.0.1:{dashboardPort()}/ads/{id}"),
            "go" when clicks.Release(id) is { } url => RedirectAsync(response, url),
            "held" when clicks.PageFor(id) is { } page => WriteAsync(response, StatusCodes.Status200OK, "text/html", page),
            _ => WriteAsync(response, StatusCodes.Status404NotFound, "text/plain", "MyAdChoices has no such page, or no longer has it. Go back and try again."),
        };
    }

    private static void Isolate(HttpResponse response)
    {
        response.Headers.CacheControl = "no-store";
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers["Referrer-Policy"] = "no-referrer";
    }

    private static Task RedirectAsync(HttpResponse response, string url)
    {
        response.Redirect(url);
        return Task.CompletedTask;
    }

    private static Task WriteAsync(HttpResponse response, int status, string mediaType, string text)
    {
        (response.StatusCode, response.ContentType) = (status, $"{mediaType}; charset=utf-8");
        return response.WriteAsync(text);
    }
}
