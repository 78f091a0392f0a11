using System.IO.Compression;
using System.Text;
using System.Text.Json;

namespace MyAdChoices.Ads.Tests;

public sealed class RecordingTests
{
    private const string Banner = """<a href="https://googleads.g.doubleclick.net/aclk?adurl=https://shop.test/boots">Boots</a>""";

    private static readonly string Har = JsonSerializer.Serialize(new
    {
        log = new
        {
            entries = new[]
            {
                Entry(5, "https://tracker.test/p", "image", "https://googleads.g.doubleclick.net/"),
                Entry(1, "http://news.test/", null, null, status: 301),
                Entry(2, "https://news.test/", null, null),
                Entry(3, "https://img.news.test/a.png", "image", "https://news.test/"),
                Entry(4, "https://googleads.g.doubleclick.net/pagead/ads?slot=1", null, "https://news.test/", body: Banner),
                Entry(6, "https://eus.rubiconproject.com/usync.html", "iframe", "https://news.test/", body: "<img src='https://partner.test/sync'>"),
                Entry(7, "https://tracker.test/p", "image", "https://elsewhere.test/"),
                Entry(8, "data:image/gif;base64,AAAA", "image", null),
            },
        },
    });

    private static IEnumerable<TestCaseData> Savings() =>
    [
        new TestCaseData(Encoding.UTF8.GetBytes(Har)).SetArgDisplayNames("plain"),
        new TestCaseData(Encoding.UTF8.GetBytes($"\uFEFF{Har}\r\n")).SetArgDisplayNames("with a mark"),
        new TestCaseData(Encoding.Unicode.GetBytes($"\uFEFF{Har}")).SetArgDisplayNames("UTF-16"),
        new TestCaseData(Gzip(Har)).SetArgDisplayNames("gzip"),
        new TestCaseData(Encoding.UTF8.GetBytes(Har.Replace(":200,", ":\"200\",", StringComparison.Ordinal))).SetArgDisplayNames("status as text"),
        new TestCaseData(Encoding.UTF8.GetBytes(Har.Replace(":200,", ":200.0,", StringComparison.Ordinal))).SetArgDisplayNames("status with a point"),
    ];

    private static IEnumerable<TestCaseData> Faults() =>
    [
        new TestCaseData(Encoding.UTF8.GetBytes(Har[..500]), "is cut short").SetArgDisplayNames("cut"),
        new TestCaseData(Gzip(Har)[..300], "is cut short").SetArgDisplayNames("cut gzip"),
        new TestCaseData("<html>"u8.ToArray(), "not valid JSON").SetArgDisplayNames("HTML"),
        new TestCaseData("[1]"u8.ToArray(), "no \"log.entries\"").SetArgDisplayNames("other JSON"),
        new TestCaseData(Array.Empty<byte>(), "is empty").SetArgDisplayNames("empty"),
    ];

    [TestCaseSource(nameof(Savings))]
    public void A_recording_gives_its_pages_third_parties_selectors_and_ads(byte[] content)
    {
        var recording = Read(content);
        var page = recording.Pages.Single();
        Assert.That((recording.Requests, recording.ThirdPartyRequests, recording.Attributed, page.Url), Is.EqualTo((7, 4, 3, "https://news.test/")));
        Assert.That(page.ThirdParties.Select(party => (party.Site, party.AdRequests)), Is.EqualTo(new[] { ("doubleclick.net", 1), ("rubiconproject.com", 1), ("tracker.test", 0) }));
        Assert.That(page.Selectors, Is.EqualTo(new[] { new RecordedSelector("doubleclick.net", "Google", 1) }));
        Assert.That(page.Ads, Is.EqualTo(new[] { new RecordedAd("doubleclick.net", "shop.test", "https://shop.test/boots", "Boots", IsVideo: false) }));
    }

    [TestCaseSource(nameof(Faults))]
    public void A_bad_file_is_refused_with_the_cause(byte[] content, string cause) =>
        Assert.That(() => Read(content), Throws.TypeOf<InvalidDataException>().With.Message.Contains(cause));

    [Test]
    public void Entries_of_the_wrong_shape_are_passed_over() =>
        Assert.That(Read("""{"log":{"entries":[1,null,{"request":[]},{"request":{"url":"https://a.test/","headers":7},"response":{"status":"x"}}]}}"""u8.ToArray()).Requests, Is.EqualTo(1));

    private static object Entry(int second, string url, string destination, string referer, int status = 200, string body = "") => new
    {
        startedDateTime = $"2025-01-01T10:00:0{second}.000+01:00",
        request = new { url, headers = new[] { new { name = "sec-fetch-dest", value = destination }, new { name = "Accept", value = "text/html" }, new { name = "Referer", value = referer } } },
        response = new { status, content = new { encoding = "base64", text = Encoding.UTF8.GetBytes(body) } },
    };

    private static byte[] Gzip(string text)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            gzip.Write(Encoding.UTF8.GetBytes(text));
        }

        return packed.ToArray();
    }

    private static Recording Read(byte[] content)
    {
        using var folder = new TemporaryFolder();
        File.WriteAllBytes(folder.File("page.har"), content);
        return Recording.Read(folder.File("page.har"), AdKnowledge.Starter);
    }
}
