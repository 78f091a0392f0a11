using Microsoft.AspNetCore.Http;
using MyAdChoices.Dashboard.Actions;
using MyAdChoices.Dashboard.Rendering;
using MyAdChoices.Policies.Json;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace MyAdChoices.Dashboard.Security;

/// <summary>Stands before every route. A path is closed unless it is named here, so a new page cannot be left open by mistake.</summary>
internal sealed class Guard(Sessions sessions)
{
    public const string ApiPath = "/api";
    public const string AutoConfigPath = "/proxy.pac";

    private const string ContentPolicy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

    public Task CheckAsync(HttpContext http, RequestDelegate next)
    {
        var request = http.Request;
        AddHeaders(http.Response.Headers);

        // Another name is a site that has pointed its own DNS at this machine.
        if (request.Host.Host.ToLowerInvariant() is not ("127.0.0.1" or "localhost"))
        {
            return RefuseAsync(http, Status400BadRequest, $"The dashboard has no such name. Use http://127.0.0.1:{http.Connection.LocalPort}/.");
        }

        if (request.Path.StartsWithSegments(ApiPath))
        {
            return sessions.HasToken(http)
                ? next(http)
                : RefuseAsync(http, Status401Unauthorized, "This needs the owner's token. Send the data folder's token file as 'Authorization: Bearer TOKEN'.");
        }

        if (request.Path == AutoConfigPath)
        {
            return next(http);
        }

        if (IsFromElsewhere(request) && !IsOpeningPage(request))
        {
            return RefuseAsync(http, Status403Forbidden, "Other sites may only link to the dashboard.");
        }

        return request.Path == Sessions.SignInPath || request.Path.StartsWithSegments(Assets.Folder) ? next(http) : CheckSessionAsync(http, next);
    }

    public static Task AskToSignInAsync(HttpContext http, string title)
    {
        http.Response.Headers.WWWAuthenticate = "Bearer";
        return Html.WriteProblemAsync(
            http, Status401Unauthorized, title,
            "The dashboard shows your browsing, so it opens only for you. Run `myadchoices dashboard` in a terminal: it signs your browser in. "
            + "If it opens another browser, paste the link from `myadchoices dashboard --print` into this one. Then reload this page.");
    }

    public static void AddHeaders(IHeaderDictionary headers)
    {
        headers.ContentSecurityPolicy = ContentPolicy;
        headers.XFrameOptions = "DENY";
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        headers["Referrer-Policy"] = "same-origin";

        // The page whose badge opened this one must keep no handle on it.
        headers["Cross-Origin-Opener-Policy"] = "same-origin";
        headers["Cross-Origin-Resource-Policy"] = "same-origin";
    }

    // Another port of this machine counts as elsewhere, though the browser sends it the same cookies.
    private static bool IsFromElsewhere(HttpRequest request) =>
        request.Headers["Sec-Fetch-Site"].ToString() is "cross-site" or "same-site"
        || (request.Headers.Origin.Count > 0 && request.Headers.Origin != $"http://{request.Host}");

    private static bool IsOpeningPage(HttpRequest request) => HttpMethods.IsGet(request.Method) && request.Headers["Sec-Fetch-Dest"] == "document";

    private static Task RefuseAsync(HttpContext http, int status, string problem)
    {
        http.Response.StatusCode = status;
        if (status == Status401Unauthorized)
        {
            http.Response.Headers.WWWAuthenticate = "Bearer";
        }

        return http.Response.WriteAsJsonAsync(new { problem });
    }

    // The import is the one form with a file. Its anti-forgery token is lost with the rest, so it gets a notice and nothing else.
    private static async Task<bool> IsTooLargeAsync(HttpContext http)
    {
        try
        {
            if (http.Request is { HasFormContentType: true, Path.Value: PolicyActions.ImportPath })
            {
                await http.Request.ReadFormAsync(http.RequestAborted);
            }

            return false;
        }
        catch (Exception failure) when (failure is InvalidDataException or BadHttpRequestException && http.Request.ContentLength is null or > PolicyJson.MaxBytes)
        {
            return true;
        }
    }

    private async Task CheckSessionAsync(HttpContext http, RequestDelegate next)
    {
        if (!sessions.HasCookie(http) && !sessions.HasToken(http))
        {
            await AskToSignInAsync(http, "Sign in to your dashboard");
        }
        else if (await IsTooLargeAsync(http))
        {
            var problem = $"That file is larger than the limit of {PolicyJson.MaxBytes / 1024:N0} KB. Check that it is the right one.";
            Forms.Redirect(http, "/policy", new Notice($"{problem} Nothing was imported.", "danger"));
        }
        else if (HttpMethods.IsGet(http.Request.Method) || await HasFormTokenAsync(http))
        {
            await next(http);
        }
        else
        {
            await Html.WriteProblemAsync(http, Status403Forbidden, "That form is out of date", "Nothing was changed. Go back, reload the page and try again.");
        }
    }

    private async Task<bool> HasFormTokenAsync(HttpContext http) =>
        http.Request.HasFormContentType
        && Signatures.AreEqual((await http.Request.ReadFormAsync(http.RequestAborted))[Sessions.FormField].ToString(), sessions.FormToken(http));
}
