using System.Collections.Concurrent;
using System.Globalization;
using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Time.Testing;
using MyAdChoices.Ads;
using MyAdChoices.Engine.Configuration;
using MyAdChoices.Engine.Revisits;

namespace MyAdChoices.Engine.Tests.Revisits;

/// <summary>A <see cref="Revisitor"/> whose proxy is a loopback server that answers for every plain-HTTP host itself.</summary>
internal sealed class RevisitRig : IAsyncDisposable
{
    public const string NoBrowser = "no-such-browser";

    private static readonly AdKnowledge Knowledge = new(["||ads.test^"], [], PublicSuffixList.Bundled);

    private readonly ConcurrentDictionary<string, RequestDelegate> _pages = new();
    private readonly WebApplication _server;
    private readonly TemporaryFolder _folder = new();
    private SocketsHttpHandler _handler;

    public RevisitRig()
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        _server = builder.Build();
        _server.Run(context =>
        {
            var (request, url) = (context.Request, $"{context.Request.Host}{context.Request.Path}");
            Requests.Enqueue(new Seen(url, request.Headers.Cookie, request.Headers.UserAgent, request.Headers.AcceptLanguage, request.Headers["Sec-CH-UA"]));
            context.Response.Headers.SetCookie = "seen=1; Max-Age=1000";
            context.Response.ContentType = "text/html";
            return _pages.TryGetValue(url, out var page) || (request.Host.Host == "cdn.test" && _pages.TryGetValue("cdn.test/", out page))
                ? page(context)
                : context.Response.WriteAsync("<link rel=icon href=data:,><p>A page");
        });
    }

    public Revisitor Revisitor { get; private set; }

    public FakeTimeProvider Time { get; } = new();

    public int Port => new Uri(_server.Urls.Single()).Port;

    public ConsentChoice Consent { get; set; }

    /// <summary>How many ads a revisit has seen so far.</summary>
    public Func<int> Sightings { get; set; } = () => 1;

    public double Ratio { get; set; } = 1;

    public ConcurrentDictionary<string, bool> PausedHosts { get; } = new();

    public ConcurrentQueue<Seen> Requests { get; } = new();

    public ConcurrentQueue<(string Html, string FrameUrl)> Creatives { get; } = new();

    public IEnumerable<string> Urls => Requests.Select(request => request.Url);

    /// <summary>A name that a shell would misread.</summary>
    public string ProfileFolder => _folder.File("a $(profile) 'folder");

    /// <summary>The process id of each browser that <see cref="WatchedChromium"/> has started.</summary>
    public int[] BrowserIds => [.. File.ReadLines(_folder.File("ids")).Select(line => int.Parse(line, CultureInfo.InvariantCulture))];

    public string WatchedChromium() => Script($"echo $$ >> '{_folder.File("ids")}'; exec '{TestChromium.Executable}' \"$@\"");

    public string Script(string commands)
    {
        var path = _folder.File("browser");
        File.WriteAllText(path, $"#!/bin/sh\n{commands}\n");
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        }

        return path;
    }

    public async Task StartAsync(string browser, TimeSpan siteGap = default)
    {
        await _server.StartAsync();
        var address = new Uri(_server.Urls.Single());
        _handler = new SocketsHttpHandler { Proxy = new WebProxy(address), UseCookies = false, AllowAutoRedirect = false };
        var setup = new RevisitSetup(
            () => Ratio, browser, () => Task.FromResult(address.Port), Convert.ToBase64String(new byte[32]), _handler, ProfileFolder,
            _ => new Run(this), () => Knowledge, host => !PausedHosts.ContainsKey(host), new Random(1), Time, Serilog.Core.Logger.None)
        {
            Consent = () => Consent,
        };
        Revisitor = new Revisitor(setup, siteGap);
    }

    public void Serve(string url, RequestDelegate page) => _pages[url] = page;

    public void Serve(string url, string html) => Serve(url, context => context.Response.WriteAsync($"<link rel=icon href=data:,>{html}"));

    public void Offer(string url, string? userAgent = null, string? language = null) =>
        Revisitor.Offer(new RevisitTarget($"http://{url}", url.Split('/')[0], null, userAgent, language));

    public Task RevisitAsync(string url, string? userAgent = null, string? language = null)
    {
        Offer(url, userAgent, language);
        return IdleAsync();
    }

    public Task IdleAsync() => Eventually.ReadAsync(() => Task.FromResult(Revisitor.Status), status => status.Queued == 0, "an empty queue");

    public async ValueTask DisposeAsync()
    {
        await Revisitor.DisposeAsync();
        await _server.StopAsync(new CancellationToken(canceled: true));
        await _server.DisposeAsync();
        _handler.Dispose();
        _folder.Dispose();
    }

    internal sealed record Seen(string Url, string? Cookie, string? UserAgent, string? Language, string? Brands);

    private sealed class Run(RevisitRig rig) : IRevisitRun
    {
        public int Sightings => rig.Sightings();

        public void OnCreative(string html, string frameUrl) => rig.Creatives.Enqueue((html, frameUrl));

        public ValueTask DisposeAsync() => ValueTask.CompletedTask;
    }
}
