using PuppeteerSharp;

namespace MyAdChoices.Proxy.Tests;

internal sealed class StatusLineTests
{
    private const string Rest = "\r\nContent-Type: text/plain\r\nContent-Length: 5\r\n\r\nhello";

    [Test]
    public async Task Chromium_makes_the_same_of_an_odd_response_through_the_proxy_as_without_it()
    {
        string[] responses =
        [
            .. new[]
            {
                "\r\nHTTP/1.1 200 OK", "\n\n\n\nHTTP/1.1 404 Gone", "junkHTTP/1.1 200 OK", "\r\n\r\n\r\nHTTP/1.1 200 OK", "http/1.1 200 OK",
                "HTTP/1.1  201  Made", "HTTP/2.0 200 OK", "HTTP/2 202", "HTTP/0.9 200", "HTTP 403 No", "HTTP/1.1", "HTTP/1.1 OK", "HTTP/1.1 200OK",
                "HTTP/1.1\t404 Tab", "ICY 200 OK", "HTTP/1.1 100 Go\r\n\r\nhttp/1.1 200 OK", "HTTP/1.1 100 Go\r\n\r\nnonsense",
            }.Select(line => line + Rest),
            "no head at all", "hi", "<html>\r\n\r\nHTTP/1.1 404 No\r\n\r\n",
        ];
        using var origin = new RawOrigin(async (request, stream) =>
        {
            await stream.SendAsync(int.TryParse(request.Target[1..], out var index) ? responses[index] : Wire.Response("<p>", "Connection: close\r\nContent-Type: text/html\r\n"));
            stream.Close();
        });
        await using var rig = await Rig.StartAsync(origin.Port);
        await using var browser = await TestChromium.LaunchThroughProxyAsync(
            rig.Proxy.Port, rig.Options.Authority.LeafKeyPin, "--proxy-bypass-list=direct.test", "--disable-features=HttpsUpgrades",
            $"--host-resolver-rules=\"MAP direct.test 127.0.0.1:{origin.Port}, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1\"");
        await using var tab = await browser.NewPageAsync();

        foreach (var port in new[] { 80, 8000 })
        {
            var direct = await FetchAllAsync(tab, $"http://direct.test:{port}/", responses.Length);
            var proxied = await FetchAllAsync(tab, $"http://site.test:{port}/", responses.Length);

            Assert.That(direct, Has.Some.EqualTo("201 hello").And.Some.EqualTo("failed"));
            Assert.That(responses.Zip(proxied), Is.EqualTo(responses.Zip(direct)).AsCollection, $"Port {port}");
        }
    }

    [Test]
    public async Task A_radio_station_s_head_is_read_for_other_clients()
    {
        var (_, received) = await Rig.PassAsync($"ICY 200 OK\r\nicy-name: Radio{Rest}", "User-Agent: VLC/3.0\r\n");

        Assert.That((received.Status, received["icy-name"], received.Body), Is.EqualTo((200, "Radio", "hello")));
    }

    [Test]
    public async Task A_connection_that_needed_leniency_is_not_used_again()
    {
        var connections = new HashSet<Stream>();
        using var origin = new RawOrigin((_, stream) =>
        {
            connections.Add(stream);
            return stream.SendAsync($"http/1.1 200 OK{Rest}");
        });
        await using var rig = await Rig.StartAsync(origin.Port);

        Assert.That(((await rig.GetAsync()).Body, (await rig.GetAsync()).Body, connections.Count), Is.EqualTo(("hello", "hello", 2)));
    }

    [TestCase("left over from the last body", 502)]
    [TestCase("tailHTTP/1.1 200 OK" + Rest, 502)]
    [TestCase("http://in.the/last-body" + Rest, 502)]
    [TestCase("\r\nHTTP/1.1 200 OK" + Rest, 200)]
    public async Task The_rest_of_one_response_cannot_pass_for_the_next(string second, int status)
    {
        using var origin = new RawOrigin((request, stream) => stream.SendAsync(request.Target == "/first" ? Wire.Response("one") : second));
        await using var rig = await Rig.StartAsync(origin.Port);
        await using var client = await rig.TlsAsync();

        await client.ExchangeAsync("GET /first HTTP/1.1\r\nHost: site.test\r\n\r\n");

        Assert.That((await client.ExchangeAsync("GET /second HTTP/1.1\r\nHost: site.test\r\n\r\n")).Status, Is.EqualTo(status));
    }

    private static async Task<string[]> FetchAllAsync(IPage tab, string site, int count)
    {
        await tab.GoToAsync(site, timeout: 120_000);
        return await tab.EvaluateFunctionAsync<string[]>(
            """
            count => Promise.all(Array.from({ length: count }, (_, index) => fetch(`/${index}`)
                .then(async response => response.status == 502 ? 'failed' : `${response.status} ${await response.text()}`, () => 'failed')))
            """,
            count);
    }
}
