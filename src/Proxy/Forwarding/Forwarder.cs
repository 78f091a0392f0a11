using System.Net;
using Microsoft.AspNetCore.Connections.Features;
using Microsoft.AspNetCore.Http;
using Yarp.ReverseProxy.Forwarder;

namespace MyAdChoices.Proxy;

/// <summary>Sends requests on through YARP, and explains those that fail.</summary>
internal sealed class Forwarder : IDisposable
{
    private static readonly ForwarderRequestConfig Http2OrLower = new() { ActivityTimeout = Timeout.InfiniteTimeSpan, Version = HttpVersion.Version20 };
    private static readonly ForwarderRequestConfig Http11 = Http2OrLower with { Version = HttpVersion.Version11 };

    /// <summary>Chromium tries an http link over HTTPS first. It goes back after a network error or 3 s of silence, but never after a page.</summary>
    private static readonly TimeSpan OutlastUpgrade = TimeSpan.FromSeconds(4);

    private readonly IHttpForwarder _yarp;
    private readonly SharedOriginClient _sharedClient;

    public Forwarder(ProxyOptions options, GuardedHook hook, TunnelPolicy tunnels, IHttpForwarder yarp)
    {
        (Options, Hook, Tunnels, _yarp) = (options, hook, tunnels, yarp);
        Script = new InsertedScript(options.Addition);
        Gate = new LocalNetworkGate(options, tunnels);
        _sharedClient = new SharedOriginClient(() => CreateClient(int.MaxValue), options.Time, options.Upstream.PublicHosts.Clear);
    }

    public ProxyOptions Options { get; }

    public GuardedHook Hook { get; }

    public TunnelPolicy Tunnels { get; }

    public InsertedScript Script { get; }

    public LocalNetworkGate Gate { get; }

    public static void Redirect(HttpResponse response, int status, string location)
    {
        response.StatusCode = status;
        response.Headers.Location = location;
        response.Headers.CacheControl = "no-store";
    }

    public async Task ForwardAsync(HttpContext context, ClientConnection client, RequestTarget target, Uri uri)
    {
        var (request, host) = (context.Request, target.Endpoint.Name);

        // A listed host gets here over plain HTTP, or on a connection from before it was listed. It stays unread.
        var treatment = Tunnels.IsListed(host) ? default : Hook.OnRequest(new ProxyRequest(request.Method, target.Url, host, request.Headers));
        if (treatment.RedirectTo is { } location)
        {
            Redirect(context.Response, StatusCodes.Status302Found, location);
            return;
        }

        if (ConnectionSignIn.IsIn(request.Headers.Authorization))
        {
            client.UsePrivateClient(() => CreateClient(connectionsPerHost: 1));
        }

        // Few origins take WebSockets over HTTP/2, and none takes NTLM.
        var needsHttp11 = !target.IsSecure || client.PrivateClient is not null || request.Headers.SecWebSocketVersion.Count > 0;
        var exchange = new Exchange(this, client, target, uri, treatment);
        var shared = _sharedClient.Use();
        ForwarderError error;
        try
        {
            error = await _yarp.SendAsync(context, "http://replaced", client.PrivateClient ?? shared.Client, needsHttp11 ? Http11 : Http2OrLower, exchange);
        }
        finally
        {
            shared.Release();
        }

        if (error == ForwarderError.None && exchange.Failure is null || context.RequestAborted.IsCancellationRequested)
        {
            return;
        }

        var failure = UpstreamException.From(exchange.Failure ?? context.GetForwarderErrorFeature()?.Exception, target.Endpoint);
        Options.Log.Debug(failure, "Forwarding to {Target} failed at {Stage}", target.Endpoint, error);
        if (context.Response.HasStarted)
        {
            // Kestrel then sends what it has and breaks the response off, so that it does not look complete.
            throw failure;
        }

        await ExplainAsync(context, client, target, failure, error);
    }

    /// <summary>If the host is tunnelled by now, ends this connection after the response, so that the client's next one is a tunnel.</summary>
    public bool CloseIfTunnelled(HttpContext context, ClientConnection client, string host)
    {
        if (!client.IsSecure || client.PrivateClient is not null || !Tunnels.IsListed(host))
        {
            return false;
        }

        if (HttpProtocol.IsHttp2(context.Request.Protocol))
        {
            context.Features.Get<IConnectionLifetimeNotificationFeature>()?.RequestClose();
        }
        else
        {
            context.Response.Headers.Connection = "close";
        }

        return true;
    }

    public void Dispose() => _sharedClient.Dispose();

    private async Task ExplainAsync(HttpContext context, ClientConnection client, RequestTarget target, UpstreamException failure, ForwarderError error)
    {
        context.Response.Clear();
        if (failure.Failure == UpstreamFailure.LocalUnlessWindow)
        {
            Redirect(context.Response, StatusCodes.Status307TemporaryRedirect, Gate.DetourFor(target.Url));
            return;
        }

        // Browsers bring their own TLS, which may have what the system's lacks: Windows 10 has no TLS 1.3.
        if (failure.Failure == UpstreamFailure.NoCommonTls && client.IsSecure)
        {
            Tunnels.Learn(target.Endpoint.Name, TunnelCause.OtherTls);
        }

        var mayRepeat = failure.Failure
            is UpstreamFailure.WantsClientCertificate or UpstreamFailure.Handshake or UpstreamFailure.NoCommonTls or UpstreamFailure.BadCertificate
            || HttpMethods.IsGet(context.Request.Method);
        if (mayRepeat && CloseIfTunnelled(context, client, target.Endpoint.Name))
        {
            Redirect(context.Response, StatusCodes.Status307TemporaryRedirect, target.Url);
            return;
        }

        // A script has to see its request fail: a service worker would cache the page, or miss that it is offline.
        var destination = context.Request.Headers["Sec-Fetch-Dest"].ToString();
        if (destination is not ("" or "document" or "iframe" or "frame" or "embed" or "object"))
        {
            context.Abort();
            return;
        }

        if (destination == "document" && HttpMethods.IsGet(context.Request.Method) && target is { IsSecure: true, Endpoint.Port: 443 }
            && failure.Failure is not (UpstreamFailure.NameNotFound or UpstreamFailure.TimedOut or UpstreamFailure.NotPublic))
        {
            await Task.Delay(OutlastUpgrade, context.RequestAborted);
        }

        var page = error is ForwarderError.RequestCreation or ForwarderError.RequestBodyClient
            ? ProblemPage.BadRequest("The request is not valid HTTP.")
            : ProblemPage.For(failure, target.Endpoint);
        await page.WriteAsync(context.Response);
    }

    // Revisits reach nothing local at all, and behind another proxy it is that one's network that a name leads to.
    private HttpMessageInvoker CreateClient(int connectionsPerHost) =>
        Options.AddressPolicy == AddressPolicy.PublicOnly || Options.Upstream.CompanyProxy is not null
            ? CreatePool(NetworkSide.Either, connectionsPerHost)
            : new HttpMessageInvoker(new GatedHandler(Gate, Options.Upstream, side => CreatePool(side, connectionsPerHost)));

    private OriginClient CreatePool(NetworkSide side, int connectionsPerHost)
    {
        var handler = Options.Upstream.CreateHandler(Options.AddressPolicy, side, host => Tunnels.Learn(host, TunnelCause.ClientCertificate));
        handler.MaxConnectionsPerServer = connectionsPerHost;
        return new OriginClient(handler, () => _sharedClient.CountConnection());
    }
}
