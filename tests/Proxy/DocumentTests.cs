namespace MyAdChoices.Proxy.Tests;

internal sealed class DocumentTests
{
    private const string Html = "Content-Type: text/html\r\n";
    private const string Page = "<!doctype html><html><head><title>t</title></head><body>text</body></html>";
    private static readonly string Inserted = Page.Replace("<head>", $"<head>{Rig.Element}", StringComparison.Ordinal);

    [Test]
    public async Task A_compressed_page_arrives_decoded_without_headers_about_its_old_bytes([ValueSource(typeof(Compress), nameof(Compress.Codings))] string coding)
    {
        var headers = $"{Html}{Compress.Header(coding)}ETag: \"1\"\r\nUse-As-Dictionary: match=\"/*\"\r\nContent-Digest: x\r\nAccept-Ranges: bytes\r\n";
        var tail = string.Concat(Enumerable.Range(0, 50_000));

        var (_, received) = await Rig.PassAsync(Wire.Response(Compress.With(coding, Page + tail), headers));

        Assert.That(received.Body, Is.EqualTo(Inserted + tail));
        Assert.That(received.Names, Is.EquivalentTo(new[] { "Content-Type", "Date", "ETag", "Accept-Ranges", "Transfer-Encoding" }));
        Assert.That(received["Accept-Ranges"], Is.EqualTo("none"));
    }

    [Test]
    public async Task A_compressed_page_streams([ValueSource(typeof(Compress), nameof(Compress.Codings))] string coding)
    {
        using var origin = new RawOrigin(async (_, stream) =>
        {
            await stream.SendAsync($"HTTP/1.1 200 OK\r\n{Html}{Compress.Header(coding)}\r\n");
            var encoder = Compress.Encoder(coding, stream);
            await encoder.SendAsync(Page);
            await encoder.FlushAsync();
        });
        await using var rig = await Rig.StartAsync(origin.Port);
        using var client = rig.Client();
        client.DefaultRequestHeaders.Add("Accept", "text/html");

        await using var body = await client.GetStreamAsync("https://site.test/");

        Assert.That(await body.ReadUntilAsync("</html>"), Is.EqualTo(Inserted));
    }

    [Test]
    public async Task A_head_that_never_closes_loses_nothing_wherever_the_origin_pauses()
    {
        const string Head = "<!doctype html><html><head><meta http-equiv=refresh content=\"0; url=/next\">";
        using var origin = new RawOrigin(async (request, stream) =>
        {
            var response = Wire.Response(Head);
            var split = response.Length - request.Target.Length;
            await stream.SendAsync(response[..split]);
            await Task.Delay(5);
            await stream.SendAsync(response[split..]);
        });
        await using var rig = await Rig.StartAsync(origin.Port);
        await using var tls = await rig.TlsAsync();

        for (var late = 1; late <= Head.Length; late++)
        {
            var received = await tls.ExchangeAsync($"GET {new string('/', late)} HTTP/1.1\r\nHost: site.test\r\n{Rig.Navigation}\r\n");
            Assert.That(received.Body, Is.EqualTo(Head.Replace("<head>", $"<head>{Rig.Element}", StringComparison.Ordinal)), $"{late} bytes late");
        }
    }

    [Test]
    public async Task A_truncated_compressed_page_does_not_look_complete([ValueSource(typeof(Compress), nameof(Compress.Codings))] string coding)
    {
        var whole = Compress.With(coding, Page + string.Concat(Enumerable.Range(0, 200_000)));
        using var origin = new RawOrigin(Wire.Response(whole[..(whole.Length * 3 / 4)], Html + Compress.Header(coding)));
        await using var rig = await Rig.StartAsync(origin.Port);

        await Assert.ThatAsync(() => rig.GetAsync(headers: Rig.Navigation), Throws.InstanceOf<IOException>());
    }

    [Test]
    public async Task A_gzip_page_arrives_whole_whatever_its_trailer([Values("", "12345678", "12345678 and more")] string trailer, [Values] bool fullHeader)
    {
        var tail = string.Concat(Enumerable.Range(0, 50_000));
        var header = fullHeader ? "\u001f\u008b\b\u001etimeXO\u0002\0abname\0comment\0cc" : "\u001f\u008b\b\0timeXO";

        var (_, received) = await Rig.PassAsync(Wire.Response(header + Compress.With("raw deflate", Page + tail) + trailer, Html + Compress.Header("gzip")));

        Assert.That(received.Body, Is.EqualTo(Inserted + tail));
    }

    [Test]
    public async Task A_compression_bomb_is_cut_off([Values("gzip", "br", "zstd")] string coding)
    {
        var bomb = Compress.With(coding, $"<p>{new string(' ', 1 << 20)}", times: 100);
        using var origin = new RawOrigin(Wire.Response(bomb, Html + Compress.Header(coding)));
        await using var rig = await Rig.StartAsync(origin.Port);
        await using var tls = await rig.TlsAsync();

        await tls.SendAsync($"GET / HTTP/1.1\r\nHost: site.test\r\n{Rig.Navigation}\r\n");

        Assert.That((await tls.ReadToCloseAsync()).Length, Is.InRange(63 << 20, 65 << 20));
    }

    [Test]
    public async Task Only_codings_that_can_be_decoded_are_offered_for_a_document()
    {
        const string Offer = "Accept-Encoding: gzip, br;q=0.9, zstd, dcb, dcz, *\r\nAvailable-Dictionary: :x:\r\nDictionary-ID: \"1\"\r\n";

        var (document, _) = await Rig.PassAsync(Wire.Response(Page), Rig.Navigation + Offer);
        var (script, _) = await Rig.PassAsync(Wire.Response(Page), Offer);

        Assert.That(document["Accept-Encoding"], Is.EqualTo("gzip, br;q=0.9, zstd"));
        Assert.That(document.Names, Has.None.Contains("Dictionary"));
        Assert.That(script.Head.Split("\r\n"), Is.SupersetOf(Offer.Split("\r\n")));
    }

    private static IEnumerable<TestCaseData> NotDocuments()
    {
        const string Json = """{"a":"<head></head>"}""";
        const string OnlyAccept = "Accept: text/html\r\n";
        yield return Case("JSON for a script", Json, request: "Sec-Fetch-Dest: empty\r\n");
        yield return Case("JSON without Sec-Fetch headers", Json, request: OnlyAccept);
        yield return Case("compressed JSON", Compress.With("gzip", Json), Html + Compress.Header("gzip"), OnlyAccept);
        yield return Case("a fragment", "<div>part</div>", request: OnlyAccept);
        yield return Case("JavaScript", "document.write('<html><head>')", request: OnlyAccept);
        yield return Case("a download link", Page, request: "Sec-Fetch-Dest: empty\r\nSec-Fetch-Mode: navigate\r\n");
        yield return Case("a frame with a dictated policy", Page, request: $"{Rig.Navigation}Sec-Required-CSP: img-src 'none'\r\n");
        yield return Case("nothing", "");
        yield return Case("XHTML", Page, "Content-Type: application/xhtml+xml\r\n");
        yield return Case("plain text", Page, "Content-Type: text/plain\r\n");
        yield return Case("no type", Page, "");
        yield return Case("an attachment", Page, $"{Html}Content-Disposition: attachment; filename=a.html\r\n");
        yield return Case("a sandbox without scripts", Page, $"{Html}Content-Security-Policy: sandbox allow-forms\r\n");
        yield return Case("an unknown coding", Page, $"{Html}Content-Encoding: dcb\r\n");
        yield return Case("two codings", Page, $"{Html}Content-Encoding: gzip, br\r\n");
        yield return Case("a false gzip label", Page, Html + Compress.Header("gzip"));
        yield return Case("a false zstd label", Page, Html + Compress.Header("zstd"));
        yield return Case("UTF-16 by its mark", $"\xFF\xFE{Wire.Text(System.Text.Encoding.Unicode.GetBytes(Page))}");
        yield return Case("UTF-16 by its label", "\x22\x6F\x57\x5B", "Content-Type: text/html; charset=UTF-16LE\r\n");
        yield return Case("a range of a page", Page, $"{Html}Content-Range: bytes 100-173/900\r\n", $"{Rig.Navigation}Range: bytes=100-173\r\nIf-Range: \"1\"\r\n", "206 Partial Content");
        yield return Case("a range of a video", "\0\x01", "Content-Type: video/mp4\r\nContent-Range: bytes 100-101/900\r\n", "Range: bytes=100-101\r\n", "206 Partial Content");
        yield return Case("a redirect", Page, $"{Html}Location: /next\r\n", status: "302 Found");

        static TestCaseData Case(string name, string body, string headers = Html, string request = Rig.Navigation, string status = "200 OK") =>
            new TestCaseData(Wire.Response(body, $"{headers}Content-Security-Policy: default-src 'none'\r\n", status), request).SetArgDisplayNames(name);
    }

    [TestCaseSource(nameof(NotDocuments))]
    public async Task What_cannot_safely_take_the_script_passes_byte_for_byte(string response, string request)
    {
        var (sent, received) = await Rig.PassAsync(response, request);

        var parts = response.Split("\r\n\r\n", 2);
        Assert.That(received.Body, Is.EqualTo(parts[1]));
        Assert.That(received.Head.TrimEnd().Split("\r\n").Where(line => !line.StartsWith("Date:", StringComparison.Ordinal)), Is.EquivalentTo(parts[0].Split("\r\n")));
        Assert.That(sent.Head.Split("\r\n"), Is.SupersetOf(request.Split("\r\n")));
    }

    [TestCase("Accept: text/html\r\n", "200 OK")]
    [TestCase("Sec-Fetch-Dest: iframe\r\n", "200 OK")]
    [TestCase("Sec-Fetch-Dest: empty\r\nSec-Fetch-Mode: navigate\r\nAccept: text/html\r\n", "200 OK")]
    [TestCase(Rig.Navigation, "404 Not Found")]
    public async Task Documents_frames_and_error_pages_take_the_script(string request, string status)
    {
        var (_, received) = await Rig.PassAsync(Wire.Response(Page, status: status), request);

        Assert.That(received.Body, Is.EqualTo(Inserted));
    }

    [Test]
    public async Task Every_policy_header_admits_the_script([Values("200 OK", "304 Not Modified")] string status)
    {
        const string Policies = "Content-Security-Policy: script-src 'self'\r\nContent-Security-Policy: default-src 'none'\r\n"
            + "Content-Security-Policy-Report-Only: script-src 'none'\r\n";

        var (_, received) = await Rig.PassAsync(Wire.Response(status[0] == '2' ? Page : "", Html + Policies, status));

        Assert.That(received.All("Content-Security-Policy"), Has.Length.EqualTo(2).And.All.Contains("'sha256-"));
        Assert.That(received["Content-Security-Policy-Report-Only"], Does.StartWith("script-src 'sha256-"));
    }
}
