using Microsoft.AspNetCore.Http;

namespace MyAdChoices.Dashboard.Rendering;

/// <summary>The embedded styles, scripts and logo.</summary>
internal static class Assets
{
    public const string Folder = "/assets";

    private static readonly string Build = typeof(Assets).Module.ModuleVersionId.ToString("N")[..8];

    /// <summary>Changes with each build, so a browser may keep the file for good.</summary>
    public static string Address(string name) => $"{Folder}/{name}?{Build}";

    public static async Task WriteAsync(HttpContext http)
    {
        var name = (string)http.Request.RouteValues["name"]!;
        await using var content = typeof(Assets).Assembly.GetManifestResourceStream(name);
        if (content is null)
        {
            http.Response.StatusCode = StatusCodes.Status404NotFound;
            return;
        }

        // A script that another one imports is asked for without the build.
        http.Response.Headers.CacheControl = http.Request.QueryString.HasValue ? "private, max-age=31536000, immutable" : "no-cache";
        http.Response.ContentType = Path.GetExtension(name) switch
        {
            ".css" => "text/css; charset=utf-8",
            ".js" => "text/javascript; charset=utf-8",
            _ => "image/svg+xml",
        };
        await content.CopyToAsync(http.Response.Body, http.RequestAborted);
    }
}
