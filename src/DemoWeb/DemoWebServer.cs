using System.Collections.Concurrent;
using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using MyAdChoices.DemoWeb.Advertising;
using MyAdChoices.DemoWeb.Content;
using MyAdChoices.DemoWeb.Hosting;
using MyAdChoices.DemoWeb.Pages;

namespace MyAdChoices.DemoWeb;

/// <summary>
/// A small simulated web on one loopback HTTPS port: publishers, advertisers and ad networks under <c>.test</c> names.
/// It records why each ad was chosen. Each record holds its latest 20,000 entries, oldest first.
/// </summary>
public sealed class DemoWebServer : IAsyncDisposable
{
    private readonly ConcurrentDictionary<(string Host, string Path), RequestDelegate> _addedPages = new();
    private readonly RecentLog<DemoRequest> _requests = new();
    private readonly RecentLog<Impression> _impressions = new();
    private readonly RecentLog<Click> _clicks = new();
    private readonly DemoCertificates _certificates = new();
    private readonly NetworkSite[] _networkSites;
    private readonly DemoWebOptions _options;
    private readonly WebApplication _app;

    private DemoWebServer(DemoWebOptions options)
    {
        _options = options;
        var untargeted = options with { InterestBasedShare = 0, RetargetedShare = 0 };
        _networkSites =
        [
            .. Catalog.AllNetworks.Select((network, index) => new NetworkSite(
                network,
                new AdChooser(network == UntargetedNetwork ? untargeted : options, new Random(unchecked((options.Seed * 31) + index))),
                _impressions,
                _clicks)),
        ];

        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.AddSingleton<IHostLifetime, OwnerControlledLifetime>();
        builder.WebHost.UseKestrelCore().UseKestrelHttpsConfiguration().ConfigureKestrel(kestrel =>
            kestrel.Listen(IPAddress.Loopback, 0, listener =>
                listener.UseHttps(https => https.ServerCertificateSelector = (_, host) => _certificates.For(host))));
        _app = builder.Build();
        _app.Run(AnswerAsync);
    }

    public int Port => new Uri(_app.Urls.Single()).Port;

    /// <summary>A value for <c>Upstream:HostMap</c> that sends every host here.</summary>
    public string HostMap => $"*=127.0.0.1:{Port}";

    public string RootCertificatePem => _certificates.RootPem;

    /// <summary>The ad networks, as an Adblock Plus list.</summary>
    public string FilterList => $"[Adblock Plus 2.0]\n! Title: Demo web\n{string.Concat(Networks.Append(UntargetedNetwork).Select(network => $"||{network.Host}^\n"))}";

    /// <summary>A directory of the demo web, with no ads.</summary>
    public string HomeUrl { get; } = $"https://{Catalog.HomeHost}/";

    /// <summary>
    /// Leads to a page with an ad of each kind. The networks take every client that comes this way for one and the same reader.
    /// </summary>
    public string TourUrl { get; } = $"https://{Catalog.HomeHost}{TourPage.Path}";

    public IReadOnlyList<Publisher> Publishers { get; } = Catalog.Publishers;

    public IReadOnlyList<Advertiser> Advertisers { get; } = Catalog.Advertisers;

    public IReadOnlyList<Network> Networks { get; } = Catalog.Networks;

    /// <summary>A further network, which never targets. See <see cref="DemoWebOptions.HasUntargetedNetwork"/>.</summary>
    public Network UntargetedNetwork { get; } = Catalog.UntargetedNetwork;

    /// <summary>A further publisher, which shows no ad until a button of its consent dialog is pressed: <c>#accept</c> or <c>#refuse</c>.</summary>
    public Publisher WalledPublisher { get; } = Catalog.WalledPublisher;

    public IReadOnlyList<Impression> Impressions => _impressions.Snapshot();

    public IReadOnlyList<Click> Clicks => _clicks.Snapshot();

    public IReadOnlyList<DemoRequest> Requests => _requests.Snapshot();

    /// <summary>Is offered each request that no added page takes, and returns null to leave it to the demo web.</summary>
    public Func<HttpContext, Task?>? AnswerFirst { get; set; }

    public static async Task<DemoWebServer> StartAsync(DemoWebOptions? options = null)
    {
        options?.Validate();
        var server = new DemoWebServer(options ?? new DemoWebOptions());
        await server._app.StartAsync();
        return server;
    }

    /// <summary>
    /// A publisher's page with exactly these ads. Slot i is the 300 by 250 element <c>#slot-i</c>, counted from 0, and eight fit a
    /// 1280 by 900 viewport. An advertiser is named by its host. Several hosts, separated by commas, are the two ads of a
    /// <see cref="Delivery.Refreshing"/> slot or the items of a <see cref="Delivery.Native"/> one.
    /// </summary>
    public string ShowcaseUrl(params (Delivery Delivery, string Advertiser)[] slots)
    {
        if (slots.SelectMany(slot => slot.Advertiser.Split(',')).FirstOrDefault(host => Catalog.FindAdvertiser(host) is null) is { } unknown)
        {
            throw new ArgumentException($"The demo web has no advertiser '{unknown}'. Use the host of one of its Advertisers.", nameof(slots));
        }

        return $"{Publishers[0].Url}{ShowcasePage.PathOf(slots)}";
    }

    /// <summary>Writes the root certificate and the filter list to a folder, and gives the settings that keep the product on this web.</summary>
    public string[] WriteSettings(string folder)
    {
        var (root, list) = (Path.Combine(folder, "demo-web-root.pem"), Path.Combine(folder, "demo-web-ads.txt"));
        File.WriteAllText(root, RootCertificatePem);
        File.WriteAllText(list, FilterList);
        return [$"Upstream:HostMap={HostMap}", $"Upstream:TrustedCaFile={root}", "Upstream:Proxy=", $"Lists:Files={list}", "Lists:AutoUpdate=false"];
    }

    /// <summary>Adds a page on any host, or replaces one of the demo web's own.</summary>
    public void Serve(string host, string path, RequestDelegate handler) => _addedPages[(host.ToLowerInvariant(), path)] = handler;

    public async ValueTask DisposeAsync()
    {
        // A cancelled token drops open connections at once.
        await _app.StopAsync(new CancellationToken(canceled: true));
        await _app.DisposeAsync();
        _certificates.Dispose();
    }

    private Task AnswerAsync(HttpContext context)
    {
        var request = context.Request;
        var (host, path, headers) = (request.Host.Host.ToLowerInvariant(), request.Path.Value ?? "/", request.Headers);
        _requests.Add(new DemoRequest(
            request.Method, host, path, request.QueryString.Value ?? "", headers.Cookie.Count > 0,
            headers.Referer, headers.UserAgent, headers.AcceptLanguage));

        if (_addedPages.TryGetValue((host, path), out var added))
        {
            return added(context);
        }

        if (AnswerFirst?.Invoke(context) is { } answer)
        {
            return answer;
        }

        if (_networkSites.FirstOrDefault(site => site.Owns(host)) is { } network)
        {
            return network.AnswerAsync(context);
        }

        if (Render(host, path, request.Cookies.ContainsKey(ConsentWall.CookieName)) is not { } html)
        {
            return context.NotFoundAsync();
        }

        // A first-party cookie, so that a fetch which wrongly carries the person's cookies shows in Requests.
        context.Response.Headers.SetCookie = "returning=1; Path=/; Secure; SameSite=Lax; Max-Age=2592000";
        return context.HtmlAsync(html);
    }

    private string? Render(string host, string path, bool hasAnsweredConsent)
    {
        if (host == WalledPublisher.Host && !hasAnsweredConsent && Catalog.FindArticle(WalledPublisher, path) is { } walled)
        {
            return ConsentWall.Render(WalledPublisher, walled);
        }

        if (Catalog.FindPublisher(host) is { } publisher)
        {
            return Catalog.FindArticle(publisher, path) is { } article ? ArticlePage.Render(publisher, article, path, _options)
                : (host, path) is (TourPage.PublisherHost, TourPage.Path) ? TourPage.Render(publisher, _options)
                : ShowcasePage.Render(publisher, path, _options);
        }

        return (host, path) switch
        {
            (Catalog.HomeHost, "/") => PlainPages.Home(),
            (Catalog.HomeHost, TourPage.Path) => TourPage.Entrance(),
            (Catalog.WeatherHost, "/" or "/widget") => PlainPages.Weather(),
            (_, "/" or "/welcome") when Catalog.FindAdvertiser(host) is { } advertiser && advertiser != Catalog.Teaser => PlainPages.Landing(advertiser),
            _ => null,
        };
    }

    /// <summary>The default lifetime would take over Ctrl+C and SIGTERM from the program that hosts the demo web.</summary>
    private sealed class OwnerControlledLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
