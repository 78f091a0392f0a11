using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace MyAdChoices.Proxy.Tests;

[Platform("Linux", Reason = "Uses microsocks.")]
internal sealed class SocksTests
{
    private static readonly string Ok = Wire.Response("ok");

    private Process _server;
    private int _port;

    [OneTimeSetUp]
    public async Task StartAsync()
    {
        using (var free = new TcpListener(IPAddress.Loopback, 0))
        {
            free.Start();
            _port = ((IPEndPoint)free.LocalEndpoint).Port;
        }

        _server = Process.Start(new ProcessStartInfo("microsocks", ["-i", "127.0.0.1", "-p", $"{_port}", "-u", "staff", "-P", "p@ss"])
        {
            RedirectStandardError = true,
        });
        _server.BeginErrorReadLine();
        await Eventually.HoldsAsync(
            () => System.Net.NetworkInformation.IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Any(open => open.Port == _port),
            "microsocks to listen");
    }

    [OneTimeTearDown]
    public void Stop()
    {
        _server.Kill();
        _server.Dispose();
    }

    [Test]
    public async Task Plain_read_and_tunnelled_requests_and_the_products_own_all_cross_it()
    {
        using var origin = new RawOrigin((_, stream) => stream.SendAsync(Ok), IPAddress.IPv6Loopback);
        using var plain = new RawOrigin(Ok);
        await using var rig = await Rig.StartAsync(new UpstreamOptions(Proxy: $"socks5://staff:p%40ss@127.0.0.1:{_port}"));
        using var own = new HttpClient(rig.Options.Upstream.CreateHandler(AddressPolicy.Any));
        var url = $"https://[::1]:{origin.Port}/";

        Assert.That((await rig.GetPlainAsync($"http://127.0.0.1:{plain.Port}/a")).Body, Is.EqualTo("ok"));
        Assert.That((plain.Requests.Single().Target, plain.Requests.Single()["Proxy-Authorization"]), Is.EqualTo(("/a", (string)null)));
        Assert.That(await own.GetStringAsync(url), Is.EqualTo("ok"));
        using HttpClient read = rig.Client(), tunnelled = rig.Client();
        Assert.That(await read.GetStringAsync(url), Is.EqualTo("ok"));
        rig.Options.Tunnels.Add("::1");
        Assert.That(await tunnelled.GetStringAsync(url), Is.EqualTo("ok"));
        Assert.That(rig.Hook.Urls.Count(seen => seen == url), Is.EqualTo(1));
    }

    [TestCase("", "demands authentication")]
    [TestCase("staff:wrong@", "demands authentication")]
    public async Task Without_the_password_nothing_goes_direct(string account, string cause)
    {
        using var origin = new RawOrigin(Ok);
        await using var rig = await Rig.StartAsync(new UpstreamOptions(Proxy: $"socks5://{account}127.0.0.1:{_port}"));
        rig.Options.Tunnels.Add("localhost");

        Assert.That((await rig.GetPlainAsync($"http://127.0.0.1:{origin.Port}/")).Body, Does.Contain(cause));
        Assert.That((await rig.SendPlainAsync($"CONNECT localhost:{origin.Port} HTTP/1.1\r\n\r\n")).Body, Does.Contain(cause));
        Assert.That(origin.Requests, Is.Empty);
    }

    [Test]
    public async Task The_products_own_fetches_still_reach_nothing_local()
    {
        using var origin = new RawOrigin(Ok);
        var upstream = new Upstream(new UpstreamOptions(Proxy: $"socks5://staff:p%40ss@127.0.0.1:{_port}"));
        using var own = new HttpClient(upstream.CreateHandler(AddressPolicy.PublicOnly));

        await Assert.ThatAsync(() => own.GetAsync($"http://localhost:{origin.Port}/"), Throws.InstanceOf<HttpRequestException>());
        Assert.That(origin.Requests, Is.Empty);
    }

    [TestCase("\x05\x00", "\x05\x04\x00\x01", "cannot find or reach site.test:80")]
    [TestCase("\x05\x00", "\x05\x02\x00\x01", "SOCKS code 2")]
    [TestCase("\x05\x00", "\x05", "hung up")]
    [TestCase("HT", null, "does not speak SOCKS5")]
    public async Task The_name_is_left_for_the_proxy_to_resolve_and_its_refusal_is_explained(string greeting, string? reply, string cause)
    {
        const string Request = "\x05\x01\x00\x03\tsite.test\x00P";
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var names = new NameResolver(_ => throw new InvalidOperationException("The name was looked up here."));
        await using var rig = await Rig.StartAsync(new UpstreamOptions(Proxy: $"socks5://{listener.LocalEndpoint}") { Names = names });

        var page = rig.GetPlainAsync("http://site.test/");
        using (var client = await listener.AcceptTcpClientAsync().WaitAsync(Wire.Limit))
        {
            await client.GetStream().ReadUntilAsync("\x05\x01\x00");
            await client.GetStream().SendAsync(greeting);
            if (reply is not null)
            {
                Assert.That(await client.GetStream().ReadUntilAsync("P"), Is.EqualTo(Request));
                await client.GetStream().SendAsync(reply);
            }
        }

        Assert.That((await page).Body, Does.Contain(cause));
    }
}
