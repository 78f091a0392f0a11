using Microsoft.AspNetCore.Http;

namespace MyAdChoices.Proxy;

/// <summary>All that the proxy asks of its owner. It is called on the forwarding path, so it must not block. A failure is logged and the exchange goes on unchanged.</summary>
public interface IProxyHook
{
    /// <summary>Whether trouble with <paramref name="host"/> may earn it a tunnel.</summary>
    bool MayLearnTunnel(string host);

    /// <summary>Sees every readable request, except those to <see cref="PageAddition.ReservedHost"/>, before it is sent on.</summary>
    Treatment OnRequest(ProxyRequest request);

    /// <summary>Answers a request to <see cref="PageAddition.ReservedHost"/>. <see cref="HttpContext.WebSockets"/> works.</summary>
    Task AnswerAsync(HttpContext context);
}
