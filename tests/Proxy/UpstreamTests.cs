using System.Net;
using System.Net.Sockets;

namespace MyAdChoices.Proxy.Tests;

internal sealed class UpstreamTests
{
    private static readonly string Ok = Wire.Response("ok");

    [TestCase("127.0.0.1")]
    [TestCase("localhost")]
    [TestCase("0.0.0.0")]
    [TestCase("[::ffff:127.0.0.1]")]
    [TestCase("2130706433")]
    [TestCase("alias.test")]
    public async Task The_products_own_ports_are_refused_under_every_spelling(string host)
    {
        using var dashboard = new RawOrigin(Ok);
        await using var rig = await Rig.StartAsync(new UpstreamOptions("alias.test=127.0.0.1"));
        rig.Options.Upstream.RefusePort(dashboard.Port);
        rig.Options.Tunnels.Add("alias.test");

        foreach (var port in new[] { dashboard.Port, rig.Proxy.Port })
        {
            var page = await rig.GetPlainAsync($"http://{host}:{port}/");
            Assert.That(page.Status, Is.EqualTo(403));
            Assert.That(page.Body, Does.Contain("Open this address directly"));
            Assert.That((await rig.SendPlainAsync($"CONNECT {host}:{port} HTTP/1.1\r\n\r\n")).Status, Is.EqualTo(403));
        }

        Assert.That(dashboard.Requests, Is.Empty);
    }

    [Test]
    public async Task The_public_only_policy_reaches_loopback_only_through_the_host_map()
    {
        using var origin = new RawOrigin(Ok);
        await using var rig = await Rig.StartAsync(
            new UpstreamOptions($"site.test=127.0.0.1:{origin.Port}"), options => options with { AddressPolicy = AddressPolicy.PublicOnly });
        using var ownFetches = new HttpClient(rig.Options.Upstream.CreateHandler(AddressPolicy.PublicOnly));
        rig.Options.Tunnels.Add("localhost");

        Assert.That((await rig.GetPlainAsync($"http://127.0.0.1:{origin.Port}/")).Status, Is.EqualTo(403));
        Assert.That((await rig.SendPlainAsync($"CONNECT localhost:{origin.Port} HTTP/1.1\r\n\r\n")).Status, Is.EqualTo(403));
        await Assert.ThatAsync(() => ownFetches.GetAsync($"http://localhost:{origin.Port}/"), Throws.InstanceOf<HttpRequestException>());
        Assert.That(origin.Requests, Is.Empty);
        Assert.That(await ownFetches.GetStringAsync("https://site.test/"), Is.EqualTo("ok"));
    }

    [TestCase(true, "8.8.8.8 172.32.0.1 100.128.0.1 223.255.255.255 2606:4700::1 ::ffff:8.8.8.8 64:ff9b::808:808 2002:808:808::")]
    [TestCase(false, "0.0.0.0 127.9.9.9 10.0.0.1 172.31.255.255 192.168.0.1 169.254.0.1 100.64.0.1 198.18.0.1 224.0.0.1 255.255.255.255")]
    [TestCase(false, ":: ::1 fe80::1 fd00::1 fec0::1 ff02::1 ::ffff:10.0.0.1 ::10.0.0.1 64:ff9b::a00:1 64:ff9b:1::1 2002:7f00:1:: 2001::1")]
    public void Addresses_are_told_apart(bool isPublic, string addresses) =>
        Assert.That(addresses.Split(' ').Where(address => AddressGuard.IsPublic(IPAddress.Parse(address)) != isPublic), Is.Empty);

    [TestCase("2606:4700:1:2::5", "2606:4700:1:2:aaaa::1", "2606:4700:1:3::5")]
    [TestCase("8.8.8.8", "8.8.8.8", "8.8.8.9")]
    public void A_global_address_of_this_machine_marks_its_network_as_its_own(string own, string inside, string outside)
    {
        var network = OwnNetworks.Around(IPAddress.Parse(own));

        Assert.That((network.Contains(IPAddress.Parse(inside)), network.Contains(IPAddress.Parse(outside))), Is.EqualTo((true, false)));
        Assert.That(OwnNetworks.Contain(IPAddress.Loopback));
    }

    [Test]
    public async Task Intercepted_tunnelled_and_plain_requests_all_cross_the_company_proxy()
    {
        using var origin = new RawOrigin(Ok);
        using var company = CompanyProxyFor(origin);
        await using var rig = await Rig.StartAsync(new UpstreamOptions(Proxy: $"http://staff:p%40ss@127.0.0.1:{company.Port}"));
        rig.Options.Tunnels.Add("bank.site.test");

        Assert.That((await rig.GetAsync()).Body, Is.EqualTo("ok"));
        Assert.That((await rig.GetAsync(host: "bank.site.test")).Body, Is.EqualTo("ok"));
        Assert.That((await rig.SendPlainAsync("POST http://site.test/a%2f?b HTTP/1.1\r\nHost: site.test\r\nContent-Length: 1\r\n\r\nx")).Body, Is.EqualTo("relayed x"));

        Assert.That(company.Requests.Select(request => request.Target), Is.EqualTo(new[] { "site.test:443", "bank.site.test:443", "http://site.test/a%2f?b" }));
        Assert.That(origin.Requests.SelectMany(request => request.Names), Is.All.EqualTo("Host"));
    }

    [Test]
    public async Task A_plain_WebSocket_crosses_the_company_proxy_in_a_tunnel_without_its_password()
    {
        using var origin = new RawOrigin("HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\nHTTP/1 is over\n");
        using var company = CompanyProxyFor(origin);
        await using var rig = await Rig.StartAsync(new UpstreamOptions(Proxy: $"staff:p%40ss@127.0.0.1:{company.Port}"));
        await using var stream = await rig.ConnectAsync("site.test:80");

        var answer = await stream.ExchangeAsync(
            "GET / HTTP/1.1\r\nHost: site.test\r\nConnection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n");

        Assert.That((answer.Status, await stream.ReadUntilAsync("\n")), Is.EqualTo((101, "HTTP/1 is over\n")));
        Assert.That(company.Requests.Single().Target, Is.EqualTo("site.test:80"));
        Assert.That(origin.Requests.Single()["Proxy-Authorization"], Is.Null);
    }

    [Test]
    public async Task A_refused_password_is_explained_and_never_shown()
    {
        using var origin = new RawOrigin(Ok);
        using var company = CompanyProxyFor(origin);
        await using var rig = await Rig.StartAsync(new UpstreamOptions(Proxy: $"staff:wrong@127.0.0.1:{company.Port}"));

        Message[] pages = [await rig.GetAsync(), await rig.GetPlainAsync("http://site.test/")];

        Assert.That(pages.Select(page => page.Body), Has.All.Contains("demands authentication").And.None.Contains("wrong"));
    }

    [Test]
    public async Task The_address_guard_holds_on_a_company_proxy_connection_that_is_already_open()
    {
        using var origin = new RawOrigin(Ok);
        using var company = CompanyProxyFor(origin);
        await using var rig = await Rig.StartAsync(
            new UpstreamOptions(Proxy: $"staff:p%40ss@127.0.0.1:{company.Port}"), options => options with { AddressPolicy = AddressPolicy.PublicOnly });
        rig.Options.Tunnels.Add("127.0.0.1");

        Assert.That((await rig.GetPlainAsync("http://outside.invalid/")).Status, Is.EqualTo(200));
        Assert.That((await rig.GetPlainAsync($"http://127.0.0.1:{origin.Port}/")).Status, Is.EqualTo(403));
        Assert.That((await rig.SendPlainAsync($"CONNECT 127.0.0.1:{origin.Port} HTTP/1.1\r\n\r\n")).Status, Is.EqualTo(403));
        Assert.That(company.Requests, Has.Count.EqualTo(1));
    }

    [Test]
    public async Task A_company_proxy_at_our_own_address_is_refused_as_a_loop()
    {
        using var self = new RawOrigin(Ok);
        await using var rig = await Rig.StartAsync(new UpstreamOptions(Proxy: $"localhost:{self.Port}"));
        rig.Options.Upstream.RefusePort(self.Port);

        Assert.That(new[] { (await rig.GetAsync()).Body, (await rig.GetPlainAsync("http://site.test/")).Body }, Has.All.Contains("endless loop"));
        Assert.That(self.Requests, Is.Empty);
    }

    [Test]
    public async Task Slow_look_ups_overlap_without_taking_a_thread_that_forwards()
    {
        const int Overlap = NameResolver.MaxAtOnce / 2;
        using var enoughWaiting = new ManualResetEventSlim();
        var started = 0;
        var resolver = new NameResolver(_ =>
        {
            if (Interlocked.Increment(ref started) == Overlap)
            {
                enoughWaiting.Set();
            }

            return !Thread.CurrentThread.IsThreadPoolThread && enoughWaiting.Wait(Wire.Limit) ? [IPAddress.Loopback] : [];
        });

        var answers = await Task.WhenAll(Enumerable.Range(0, NameResolver.MaxAtOnce * 2).Select(number => resolver.ResolveAsync($"{number}.test", CancellationToken.None)));

        Assert.That(answers, Has.None.Empty);
    }

    [TestCase("a.test:443", "127.0.0.1:1")]
    [TestCase("a.test:80", "[::1]:2")]
    [TestCase("x.y.b.test:8080", "mirror.test:8080")]
    [TestCase("b.test:80", "127.0.0.1:4")]
    [TestCase("xn--e1afmkfd.test:1", "127.0.0.1:5")]
    [TestCase("b.test:81", null)]
    public void The_first_matching_rule_of_the_host_map_wins(string target, string? destination)
    {
        var map = new HostMap("a.test:443=127.0.0.1:1, A.test = [::1]:2,*.b.test=mirror.test,*:80=127.0.0.1:4,пример.test=127.0.0.1:5,");
        Endpoint.TryParse(target, 0, out var endpoint);

        Assert.That(map.Find(endpoint)?.ToString(), Is.EqualTo(destination));
    }

    [TestCase("a.test", null, null, "Upstream:HostMap")]
    [TestCase("a.test=127.0.0.1:99999", null, null, "Upstream:HostMap")]
    [TestCase("=127.0.0.1:1", null, null, "Upstream:HostMap")]
    [TestCase(null, "missing.pem", null, "Upstream:TrustedCaFile")]
    [TestCase(null, "empty.pem", null, "Upstream:TrustedCaFile")]
    [TestCase(null, null, "socks4://me:secret@proxy.test:1", "Upstream:Proxy")]
    [TestCase(null, null, "http://me:secret@", "Upstream:Proxy")]
    public void A_bad_setting_is_named_in_one_line(string? map, string? roots, string? proxy, string setting)
    {
        using var folder = new TemporaryFolder();
        File.WriteAllText(folder.File("empty.pem"), "no certificate");

        var failure = Assert.Throws<FormatException>(() => _ = new Upstream(new UpstreamOptions(map, roots is null ? null : folder.File(roots), proxy)));

        Assert.That(failure.Message, Does.StartWith(setting).And.Not.Contains("\n").And.Not.Contains("secret"));
    }

    private static RawOrigin CompanyProxyFor(RawOrigin origin) => new(async (request, stream) =>
    {
        if (request["Proxy-Authorization"] != $"Basic {Convert.ToBase64String("staff:p@ss"u8)}")
        {
            await stream.SendAsync(Wire.Response("", "Proxy-Authenticate: Basic realm=\"company\"\r\n", "407 Proxy Authentication Required"));
        }
        else if (!request.Head.StartsWith("CONNECT", StringComparison.Ordinal))
        {
            await stream.SendAsync(Wire.Response($"relayed {request.Body}"));
        }
        else
        {
            using var onward = new TcpClient();
            await onward.ConnectAsync(IPAddress.Loopback, origin.Port);
            await stream.SendAsync("HTTP/1.1 200 OK\r\n\r\n");
            await Task.WhenAny(stream.CopyToAsync(onward.GetStream()), onward.GetStream().CopyToAsync(stream));
        }
    });
}
