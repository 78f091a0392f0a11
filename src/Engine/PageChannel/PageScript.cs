using System.Text;
using Microsoft.AspNetCore.Http;
using MyAdChoices.Engine.Web;
using MyAdChoices.Proxy;

namespace MyAdChoices.Engine.PageChannel;

/// <summary>Joins the modules under <c>Script/</c> into the script that pages get, and the small one that frames get. Both are the same for every installation.</summary>
internal static class PageScript
{
    public const string ReservedHost = "overlay.myadchoices.invalid";

    /// <summary>Where a frame that can show an ad fetches the whole script.</summary>
    public const string Path = "/script";

    public static PageAddition Addition { get; } = new(Join("main.js"), ReservedHost) { ForFrames = new(Join("frame.js"), Path) };

    private static readonly byte[] Whole = Encoding.ASCII.GetBytes(Addition.Script);

    public static Task ServeAsync(HttpResponse response)
    {
        // Short, so that frames follow an upgrade; long enough for the browser to keep its compiled code.
        response.Headers.CacheControl = "private, max-age=3600";
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers["Cross-Origin-Resource-Policy"] = "cross-origin";
        (response.ContentType, response.ContentLength) = ("text/javascript; charset=utf-8", Whole.Length);
        return response.Body.WriteAsync(Whole).AsTask();
    }

    private static string Join(string entry) => $"(()=>{{\"use strict\";\n{ScriptModules.Join("Script", entry)}}})()";
}
