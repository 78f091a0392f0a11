using Microsoft.AspNetCore.Http;

namespace MyAdChoices.Dashboard.Security;

/// <summary>Who is signed in: a browser by its cookie, which it got for a link; a program by the token itself.</summary>
internal sealed class Sessions(string token, SpentTickets spent, TimeProvider time)
{
    public const string SignInPath = "/sign-in";
    public const string FormField = "anti-forgery";

    public static readonly TimeSpan LinkLifetime = TimeSpan.FromMinutes(10);
    public static readonly TimeSpan CookieLifetime = TimeSpan.FromDays(90);

    private readonly Signatures _signatures = new(token, time);

    /// <summary>The path is signed with the ticket, so the link leads nowhere else.</summary>
    public static string Link(Signatures signatures, int port, string path) =>
        $"http://127.0.0.1:{port}{SignInPath}?ticket={signatures.IssueTicket($"link {path}", LinkLifetime)}"
        + (path == "/" ? "" : $"&to={Uri.EscapeDataString(path)}");

    /// <summary>Gives where to go next, or null when the link is forged, old or used.</summary>
    public string? SignIn(HttpContext http)
    {
        var ticket = http.Request.Query["ticket"].ToString();
        var path = http.Request.Query["to"].FirstOrDefault() ?? "/";
        var isValid = _signatures.IsValidTicket($"link {path}", ticket);
        if (isValid && spent.TrySpend(ticket))
        {
            // Lax, not Strict: a badge reaches the dashboard by a redirect from another site.
            var options = new CookieOptions { HttpOnly = true, SameSite = SameSiteMode.Lax, MaxAge = CookieLifetime };
            http.Response.Cookies.Append(CookieName(http), _signatures.IssueTicket("session", CookieLifetime), options);
        }
        else if (!HasCookie(http))
        {
            return null;
        }

        return isValid ? LocalPath.OrHome(path) : "/";
    }

    /// <summary>Any copy of the cookie stops working too.</summary>
    public void SignOut(HttpContext http)
    {
        if (HasCookie(http))
        {
            spent.TrySpend(Cookie(http)!);
        }

        http.Response.Cookies.Delete(CookieName(http));
    }

    public bool HasCookie(HttpContext http) => _signatures.IsValidTicket("session", Cookie(http)) && !spent.Has(Cookie(http)!);

    public bool HasToken(HttpContext http) =>
        http.Request.Headers.Authorization.ToString().Split(' ', 2, StringSplitOptions.TrimEntries) is [var scheme, var candidate]
        && scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase) && _signatures.IsToken(candidate);

    /// <summary>What this session's forms must send back in <see cref="FormField"/>.</summary>
    public string FormToken(HttpContext http) => _signatures.Sign("form", Cookie(http) ?? "");

    // Cookies ignore ports, and the demo may run beside the service.
    private static string CookieName(HttpContext http) => $"myadchoices-{http.Connection.LocalPort}";

    private static string? Cookie(HttpContext http) => http.Request.Cookies[CookieName(http)];
}
