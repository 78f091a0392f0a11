using System.Collections.Concurrent;
using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using MyAdChoices.Ads;
using MyAdChoices.Engine.Pictures;
using MyAdChoices.Proxy;
using Serilog.Core;

namespace MyAdChoices.Engine.Tests.Pictures;

/// <summary>An origin for every .test host on loopback, and the real proxy in front of it with <see cref="AdPictures"/> as its hook.</summary>
internal sealed class PictureWeb : IProxyHook, IAsyncDisposable
{
    private readonly TemporaryFolder _folder = new();
    private readonly ConcurrentDictionary<string, RequestDelegate> _served = [];
    private WebApplication _origin;
    private ProxyServer _proxy;
    private HttpClient _browser;

    public AdPictures Pictures { get; private set; }

    public int OriginPort => new Uri(_origin.Urls.Single()).Port;

    /// <summary>The requests that the browser did not make.</summary>
    public ConcurrentQueue<(string Target, string[] Headers)> Fetches { get; } = [];

    public static async Task<PictureWeb> StartAsync()
    {
        var web = new PictureWeb();
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        web._origin = builder.Build();
        web._origin.Run(web.ServeAsync);
        await web._origin.StartAsync();

        var upstream = new Upstream(new UpstreamOptions($"*.test=127.0.0.1:{web.OriginPort}"));
        var time = TimeProvider.System;
        web.Pictures = new AdPictures(new PictureReader(), upstream.CreateHandler(AddressPolicy.PublicOnly), () => AdKnowledge.Starter, time);
        web._proxy = await ProxyServer.StartAsync(new ProxyOptions
        {
            Authority = CertificateAuthority.LoadOrCreate(web._folder.Path, time),
            Upstream = upstream,
            Tunnels = new TunnelList(web._folder.Path, time, Logger.None),
            Addition = new PageAddition("", "reserved.invalid"),
        }, web);
        web._browser = new HttpClient(new SocketsHttpHandler { Proxy = new WebProxy("127.0.0.1", web._proxy.Port) });
        return web;
    }

    /// <summary>Gives the address, which is new each time.</summary>
    public string Serve(string name, RequestDelegate answer)
    {
        var path = $"/{Guid.NewGuid():N}/{name}";
        _served[path] = answer;
        return "http://cdn.test" + path;
    }

    public string Serve(string name, byte[] file) => Serve(name, context =>
    {
        context.Response.ContentLength = file.Length;
        return context.Response.Body.WriteAsync(file).AsTask();
    });

    /// <summary>Loads a picture as a browser does for a page on the site.</summary>
    public async Task LoadAsync(string url, string site)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, url) { Headers = { { "Accept", "image/*" }, { "Referer", $"http://{site}/" } } };
        using var response = await _browser.SendAsync(request);
        response.EnsureSuccessStatusCode();
    }

    public bool MayLearnTunnel(string host) => false;

    public Treatment OnRequest(ProxyRequest request) => new() { Reader = Pictures.ReaderFor(request, new Uri(request.Headers.Referer).Host) };

    public Task AnswerAsync(HttpContext context) => Task.CompletedTask;

    public async ValueTask DisposeAsync()
    {
        _browser.Dispose();
        Pictures.Dispose();
        await _proxy.DisposeAsync();
        await _origin.StopAsync(new CancellationToken(canceled: true));
        await _origin.DisposeAsync();
        _folder.Dispose();
    }

    private Task ServeAsync(HttpContext context)
    {
        if (context.Request.Headers.Accept != "image/*")
        {
            Fetches.Enqueue((context.Request.Path + context.Request.QueryString, [.. context.Request.Headers.Keys]));
        }

        return _served[context.Request.Path](context);
    }
}
