using MyAdChoices.Categorization;
using MyAdChoices.DemoWeb;
using MyAdChoices.Proxy;

namespace MyAdChoices.EndToEnd.Tests.Demo;

internal sealed class DemoTopicTests
{
    /// <summary>The demo and the browser tests rely on this. It says nothing of real pages: these were written to be easy.</summary>
    [Test]
    public async Task Every_page_of_the_demo_web_is_read_as_its_own_topic()
    {
        using var folder = new TemporaryFolder();
        await using var web = await DemoWebServer.StartAsync();
        await File.WriteAllTextAsync(folder.File("root.pem"), web.RootCertificatePem);
        var upstream = new Upstream(new UpstreamOptions(web.HostMap, folder.File("root.pem"), null));
        using var client = new HttpClient(upstream.CreateHandler(AddressPolicy.PublicOnly));
        using var categorizer = new Categorizer(new TopicCorrections());
        var pages = web.Publishers.SelectMany(publisher => publisher.Articles.Select(article => (Url: publisher.UrlOf(article), article.Topic)))
            .Concat(web.Advertisers.Select(advertiser => (Url: advertiser.LandingUrl, advertiser.Topic)));

        var misread = new List<string>();
        foreach (var (url, topic) in pages)
        {
            var read = categorizer.OfHtml(url, await client.GetByteArrayAsync(url), "text/html; charset=utf-8").Topic;
            misread.AddRange(read == topic ? [] : [$"{url}: {read}"]);
        }

        Assert.That(misread, Is.Empty);
    }
}
