using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Http;

namespace MyAdChoices.DemoWeb.Tests;

internal sealed class NetworkTests
{
    [Test]
    public async Task Every_topic_is_in_the_taxonomy_and_every_article_has_a_matching_advertiser()
    {
        await using var web = await DemoWebServer.StartAsync();
        var taxonomy = File.ReadLines(Path.Combine(AppContext.BaseDirectory, "taxonomy.txt")).Select(line => line.Split(':')[0]);
        var advertised = web.Advertisers.Select(advertiser => advertiser.Topic).ToList();

        Assert.That(advertised, Is.SubsetOf(taxonomy));
        Assert.That(web.Publishers.SelectMany(publisher => publisher.Articles).Select(article => article.Topic).Distinct(), Is.SubsetOf(advertised));
    }

    [Test]
    public async Task Every_page_is_served_under_the_root_certificate()
    {
        await using var web = await DemoWebServer.StartAsync();
        using var client = ClientOf(web);

        foreach (var (publisher, article) in web.Publishers.SelectMany(publisher => publisher.Articles.Select(article => (publisher, article))))
        {
            Assert.That(await client.GetStringAsync(publisher.UrlOf(article, 7)), Does.Contain($"<h1>{WebUtility.HtmlEncode(article.Title)}"));
        }

        foreach (var advertiser in web.Advertisers)
        {
            Assert.That(await client.GetStringAsync(advertiser.LandingUrl), Does.Contain($"<h1>{WebUtility.HtmlEncode(advertiser.Headline)}"));
        }
    }

    [Test]
    public async Task A_tracked_browser_gets_ads_from_its_history_and_a_stranger_never_does()
    {
        await using var web = await DemoWebServer.StartAsync();
        using var reader = ClientOf(web);
        using var stranger = ClientOf(web);
        var (read, current, shop) = (web.Publishers[0], web.Publishers[2], web.Advertisers[^1]);
        foreach (var page in Enumerable.Repeat(read.Url, 5).Append(shop.LandingUrl))
        {
            await reader.GetStringAsync($"https://{web.Networks[0].Host}/pixel?page={Uri.EscapeDataString(page)}");
        }

        await RequestAdsAsync(web, reader, current, 300);
        await RequestAdsAsync(web, stranger, current, 300);

        var tracked = web.Impressions.Where(ad => ad.HadCookie).ToLookup(ad => ad.Kind);
        Assert.That(tracked[AdKind.InterestBased].Select(ad => ad.Topic).ToList(), Has.Count.InRange(70, 110).And.All.EqualTo(read.Articles[0].Topic));
        Assert.That(tracked[AdKind.Retargeted].Select(ad => ad.Advertiser).ToList(), Has.Count.InRange(15, 45).And.All.EqualTo(shop.Host));
        Assert.That(tracked[AdKind.Contextual].Select(ad => ad.Topic).ToList(), Has.Count.InRange(50, 95).And.All.EqualTo(current.Articles[0].Topic));
        Assert.That(web.Impressions.Where(ad => !ad.HadCookie).Select(ad => ad.Kind).Distinct(), Is.EquivalentTo([AdKind.Generic, AdKind.Contextual]));
    }

    [Test]
    public async Task The_seed_decides_the_ads()
    {
        var first = await AdvertisersAsync(1);

        Assert.That(await AdvertisersAsync(1), Is.EqualTo(first));
        Assert.That(await AdvertisersAsync(2), Is.Not.EqualTo(first));

        static async Task<string[]> AdvertisersAsync(int seed)
        {
            await using var web = await DemoWebServer.StartAsync(new DemoWebOptions { Seed = seed });
            using var client = ClientOf(web);
            await RequestAdsAsync(web, client, web.Publishers[0], 20);
            return [.. web.Impressions.Select(ad => ad.Advertiser)];
        }
    }

    [Test]
    public async Task A_click_is_counted_and_leads_to_the_landing()
    {
        await using var web = await DemoWebServer.StartAsync();
        using var client = ClientOf(web);
        var (network, landing) = (web.Networks[0].Host, web.Advertisers[0].LandingUrl);

        using var reply = await client.GetAsync($"https://{network}/click?ad=7&adurl={Uri.EscapeDataString(landing)}");

        Assert.That(reply.RequestMessage.RequestUri.AbsoluteUri, Is.EqualTo(landing));
        Assert.That(web.Clicks, Is.EqualTo([new Click(network, "7", landing)]));
    }

    [Test]
    public async Task An_added_page_is_served_on_any_host_and_recorded()
    {
        await using var web = await DemoWebServer.StartAsync();
        using var client = ClientOf(web);
        web.Serve("news.example.com", "/own", context => context.Response.WriteAsync("added"));

        Assert.That(await client.GetStringAsync("https://news.example.com/own?a=1"), Is.EqualTo("added"));
        Assert.That(web.Requests, Is.EqualTo([new DemoRequest("GET", "news.example.com", "/own", "?a=1", false, null, null, null)]));
    }

    private static async Task RequestAdsAsync(DemoWebServer web, HttpClient client, Publisher page, int count)
    {
        for (var i = 0; i < count; i++)
        {
            await client.GetStringAsync($"https://{web.Networks[0].Host}/frame?page={Uri.EscapeDataString(page.Url)}");
        }
    }

    private static HttpClient ClientOf(DemoWebServer web)
    {
        var trust = new X509ChainPolicy { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
        trust.CustomTrustStore.ImportFromPem(web.RootCertificatePem);
        return new HttpClient(new SocketsHttpHandler
        {
            UseProxy = false,
            SslOptions = { CertificateChainPolicy = trust },
            ConnectCallback = async (_, cancellation) =>
            {
                var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
                await socket.ConnectAsync(IPAddress.Loopback, web.Port, cancellation);
                return new NetworkStream(socket, ownsSocket: true);
            },
        });
    }
}
