using Microsoft.AspNetCore.Http;

namespace MyAdChoices.DemoWeb.Hosting;

internal static class Replies
{
    public static Task HtmlAsync(this HttpContext context, string html) => context.TextAsync("text/html", html);

    public static Task TextAsync(this HttpContext context, string mediaType, string text)
    {
        context.Response.ContentType = $"{mediaType}; charset=utf-8";
        context.Response.Headers.CacheControl = "no-cache";
        return context.Response.WriteAsync(text);
    }

    public static Task NotFoundAsync(this HttpContext context)
    {
        context.Response.StatusCode = StatusCodes.Status404NotFound;
        return context.HtmlAsync(
            "<!doctype html><title>Not found</title><p>The demo web has no such page. <a href=\"https://start.test/\">Start again</a>.");
    }

    public static string Query(this HttpContext context, string name) => context.Request.Query[name].ToString();
}
