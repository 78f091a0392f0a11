using System.Net;
using Microsoft.AspNetCore.Http;
using Yarp.ReverseProxy.Forwarder;

namespace MyAdChoices.Proxy;

/// <summary>One request and its response. YARP streams the request's body and bridges WebSockets; headers and the response's body pass here.</summary>
internal sealed class Exchange(Forwarder forwarder, ClientConnection client, RequestTarget target, Uri uri, Treatment treatment) : HttpTransformer
{
    /// <summary>Why the response could not be delivered in full.</summary>
    public Exception? Failure { get; private set; }

    public override ValueTask TransformRequestAsync(HttpContext httpContext, HttpRequestMessage proxyRequest, string destinationPrefix, CancellationToken cancellationToken)
    {
        proxyRequest.RequestUri = uri;
        RequestHeaders.Copy(httpContext.Request.Headers, proxyRequest, mustDecode: treatment.InsertScript || treatment.Reader is not null);
        if (forwarder.Options.Upstream.CompanyProxy is { } company && !company.IsBypassed(uri))
        {
            company.Authorize(proxyRequest);
        }

        return default;
    }

    /// <summary>Returns whether YARP still has to relay the body, which it does only for an upgraded connection.</summary>
    public override async ValueTask<bool> TransformResponseAsync(HttpContext httpContext, HttpResponseMessage? proxyResponse, CancellationToken cancellationToken)
    {
        if (proxyResponse is null)
        {
            return false;
        }

        var response = httpContext.Response;
        ResponseHeaders.Copy(proxyResponse, response);
        if (proxyResponse.StatusCode == HttpStatusCode.SwitchingProtocols)
        {
            return true;
        }

        if ((Failure = Objection(httpContext, proxyResponse.StatusCode)) is not null)
        {
            return false;
        }

        var isChallenge = ReactTo(httpContext);
        var body = await proxyResponse.Content.ReadAsStreamAsync(cancellationToken);
        using var copy = treatment.Reader is { } reader ? CopyingStream.For(body, reader, forwarder.Hook, response) : null;
        try
        {
            await (treatment.InsertScript && !isChallenge
                ? DocumentRelay.SendAsync(httpContext, copy ?? body, forwarder.Script, cancellationToken)
                : BodyRelay.SendAsync(response, copy ?? body, cancellationToken));
            ResponseHeaders.CopyTrailers(proxyResponse, response);
        }
        catch (Exception failure)
        {
            Failure = failure;
        }

        return false;
    }

    // Passed on, the first would make the browser ask for a proxy password, and the second would look like an open WebSocket.
    private UpstreamException? Objection(HttpContext context, HttpStatusCode status) => status switch
    {
        HttpStatusCode.ProxyAuthenticationRequired when !target.IsSecure => forwarder.Options.Upstream.CompanyProxy is null
            ? new UpstreamException(UpstreamFailure.BadResponse, $"{target.Endpoint} asked for a proxy password, although it is no proxy.")
            : CompanyProxy.Refusal(status, target.Endpoint),
        < HttpStatusCode.Ambiguous when HttpMethods.IsConnect(context.Request.Method) =>
            new UpstreamException(UpstreamFailure.BadResponse, $"{target.Endpoint} did not accept the WebSocket."),
        _ => null,
    };

    /// <summary>Learns a tunnel from a response that shows the need for one. Returns whether it is a bot challenge.</summary>
    private bool ReactTo(HttpContext context)
    {
        var (response, host) = (context.Response, target.Endpoint.Name);
        var isChallenge = BotWalls.Sent(response);
        var isSignIn = response.StatusCode == StatusCodes.Status401Unauthorized && ConnectionSignIn.IsIn(response.Headers.WWWAuthenticate);
        if (client.IsSecure && (isChallenge || isSignIn))
        {
            forwarder.Tunnels.Learn(host, isChallenge ? TunnelCause.BotChallenge : TunnelCause.WindowsSignIn);
        }
        else if (isSignIn)
        {
            // Browsers try NTLM through a proxy only if it promises not to share the connection (RFC 4559, section 6).
            response.Headers["Proxy-Support"] = "Session-Based-Authentication";
        }

        forwarder.CloseIfTunnelled(context, client, host);
        return isChallenge;
    }
}
