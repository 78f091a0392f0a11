using System.Collections.Concurrent;
using Microsoft.AspNetCore.Http;

namespace MyAdChoices.Proxy.Tests;

/// <summary>Asks for the script in every response that a browser might show, and notes what it sees.</summary>
internal sealed class TestHook : IProxyHook
{
    public const string AdHost = "ads.site.test";
    private const string Picture = """<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>""";

    public ConcurrentQueue<string> Urls { get; } = new();

    public Func<ProxyRequest, Treatment> Treat { get; set; } = request => new Treatment
    {
        InsertScript = request.Headers["Sec-Fetch-Dest"].ToString() is "document" or "iframe" || request.Headers["Sec-Fetch-Mode"] == "navigate"
            || request.Headers.Accept.ToString().Contains("text/html", StringComparison.Ordinal),
    };

    public bool MayLearnTunnel(string host) => host != AdHost;

    public Treatment OnRequest(ProxyRequest request)
    {
        Urls.Enqueue(request.Url);
        return Treat(request);
    }

    public Task AnswerAsync(HttpContext context)
    {
        if (context.WebSockets.IsWebSocketRequest)
        {
            return WebOrigin.EchoAsync(context);
        }

        context.Response.Headers.AccessControlAllowOrigin = "*";
        context.Response.ContentType = "image/svg+xml";
        return context.Response.WriteAsync(Picture);
    }
}
