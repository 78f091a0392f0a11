using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Hosting.Server.Abstractions;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.DependencyInjection;
using Yarp.ReverseProxy.Forwarder;

namespace MyAdChoices.Proxy;

/// <summary>Takes each readable request from Kestrel, and has the hook answer it or forwards it.</summary>
internal sealed class RequestRouter : IHttpApplication<DefaultHttpContext>, IDisposable
{
    private readonly Forwarder _forwarder;
    private readonly BrowserTraffic _browsers;
    private readonly RequestDelegate _answerReserved;
    private readonly IServiceScopeFactory _scopes;

    public RequestRouter(ProxyOptions options, GuardedHook hook, TunnelPolicy tunnels, BrowserTraffic browsers, IServiceProvider services)
    {
        _browsers = browsers;
        _forwarder = new Forwarder(options, hook, tunnels, services.GetRequiredService<IHttpForwarder>());
        _scopes = services.GetRequiredService<IServiceScopeFactory>();
        var reserved = new ApplicationBuilder(services);
        reserved.UseWebSockets().Run(hook.AnswerAsync);
        _answerReserved = reserved.Build();
    }

    public DefaultHttpContext CreateContext(IFeatureCollection contextFeatures)
    {
        // Kestrel keeps one context for all the requests of a connection or stream.
        var container = (IHostContextContainer<DefaultHttpContext>)contextFeatures;
        var context = container.HostContext ??= new DefaultHttpContext(contextFeatures) { ServiceScopeFactory = _scopes, FormOptions = new FormOptions() };
        context.Initialize(contextFeatures);
        return context;
    }

    public Task ProcessRequestAsync(DefaultHttpContext context)
    {
        var client = context.Features.GetRequiredFeature<ClientConnection>();
        var request = context.Features.GetRequiredFeature<IHttpRequestFeature>();
        if (RequestTarget.Of(client, request.RawTarget) is not { } target || target.ToUri(request.Headers.SecWebSocketVersion.Count > 0) is not { } uri)
        {
            return request.RawTarget == _forwarder.Options.Authority.RevocationListPath
                ? SendRevocationListAsync(context.Response)
                : ProblemPage.BadRequest("This port is a proxy, and the request names no site to fetch.").WriteAsync(context.Response);
        }

        _browsers.Note(client.IsBrowser || request.Headers.ContainsKey("Sec-Fetch-Dest") || Browsers.IsNamedIn(request.Headers.UserAgent));
        return !_forwarder.Tunnels.IsReserved(target.Endpoint.Name) ? _forwarder.ForwardAsync(context, client, target, uri)
            : request.Path.StartsWith(LocalNetworkGate.DetourPath, StringComparison.Ordinal) ? _forwarder.Gate.AnswerDetourAsync(context)
            : _answerReserved(context);
    }

    public void DisposeContext(DefaultHttpContext context, Exception? exception) => context.Uninitialize();

    public void Dispose() => _forwarder.Dispose();

    private async Task SendRevocationListAsync(HttpResponse response)
    {
        var list = _forwarder.Options.Authority.IssueRevocationList(_forwarder.Options.Time.GetUtcNow());
        (response.ContentType, response.ContentLength) = ("application/pkix-crl", list.Length);
        await response.Body.WriteAsync(list);
    }
}
