using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Time.Testing;

namespace MyAdChoices.Proxy.Tests;

internal sealed class ConnectionTests
{
    private static readonly string Ok = Wire.Response("ok");

    [TestCase("CONNECT  HTTP/1.1\r\n\r\n")]
    [TestCase("CONNECT site.test:0 HTTP/1.1\r\n\r\n")]
    [TestCase("CONNECT site.test:65536 HTTP/1.1\r\n\r\n")]
    [TestCase("CONNECT [::1:443 HTTP/1.1\r\n\r\n")]
    [TestCase("CONNECT a..test:443 HTTP/1.1\r\n\r\n")]
    [TestCase("CONNECT <b>\xFF.test:443 HTTP/1.1\r\n\r\n")]
    [TestCase("CONNECT site.test:443 SPDY\r\n\r\n")]
    [TestCase("GET http://site.test:99999/ HTTP/1.1\r\nHost: site.test\r\n\r\n")]
    [TestCase("GET ftp://site.test/ HTTP/1.1\r\nHost: site.test\r\n\r\n")]
    [TestCase("POST http://site.test/ HTTP/1.1\r\nHost: site.test\r\nContent-Length: 1\r\nContent-Length: 2\r\n\r\nab")]
    [TestCase("POST http://site.test/ HTTP/1.1\r\nHost: site.test\r\nTransfer-Encoding: chunked\r\n\r\nzz\r\n")]
    [TestCase("\x16\x03\x01 a handshake without CONNECT")]
    [TestCase("nonsense\r\n\r\n")]
    public async Task A_malformed_request_is_refused_and_the_next_is_served(string request)
    {
        using var origin = new RawOrigin(Ok);
        await using var rig = await Rig.StartAsync(origin.Port);

        Assert.That((await rig.SendPlainAsync(request)).Status, Is.EqualTo(400));
        Assert.That((await rig.GetAsync()).Body, Is.EqualTo("ok"));
    }

    [Test]
    public async Task Endless_headers_are_cut_off([Values("CONNECT site.test:443", "GET http://site.test/")] string start)
    {
        using var origin = new RawOrigin(Ok);
        await using var rig = await Rig.StartAsync(origin.Port, options => options with { ClientStep = TimeSpan.FromHours(1) });
        await using var stream = await rig.OpenAsync();

        await stream.SendAsync($"{start} HTTP/1.1\r\nHost: site.test\r\n");

        await Assert.ThatAsync(
            async () =>
            {
                for (var kilobytes = 0; kilobytes < 100_000; kilobytes++)
                {
                    await stream.SendAsync($"X-More: {new string('x', 1000)}\r\n");
                }
            },
            Throws.InstanceOf<IOException>());
    }

    [TestCase("CONNECT site.test:443", 33, 1024)]
    [TestCase("GET http://site.test/", 257, 1024)]
    [TestCase("GET http://site.test/", 1001, 1)]
    public async Task A_request_just_over_a_limit_is_told_so(string start, int lines, int length)
    {
        using var origin = new RawOrigin(Ok);
        await using var rig = await Rig.StartAsync(origin.Port);
        var headers = string.Concat(Enumerable.Range(0, lines).Select(number => $"X-{number}: {new string('x', length)}\r\n"));

        Assert.That((await rig.SendPlainAsync($"{start} HTTP/1.1\r\nHost: site.test\r\n{headers}\r\n")).Status, Is.EqualTo(431));
    }

    [Test]
    public async Task Clients_that_stall_at_any_step_are_closed_while_others_are_served()
    {
        const string Connect = "CONNECT site.test:443 HTTP/1.1\r\n\r\n";
        using var origin = new RawOrigin(Ok);
        await using var rig = await Rig.StartAsync(origin.Port, options => options with { ClientStep = TimeSpan.FromSeconds(3) });
        string[] stalls = ["", "CONN", Connect[..^2], Connect, "CONNECT site.test:8443 HTTP/1.1\r\n\r\n", $"{Connect}\x16\x03\x01\x02\0", "GET http://site.test/ HTTP/1.1\r\n"];

        var closings = stalls.Select(async sent =>
        {
            await using var stream = await rig.OpenAsync();
            await stream.SendAsync(sent);
            await stream.ReadToCloseAsync();
        }).ToList();

        Assert.That((await rig.GetPlainAsync("http://site.test/")).Body, Is.EqualTo("ok"));
        await Task.WhenAll(closings);
        Assert.That(rig.Options.Tunnels.Find("site.test"), Is.Null);
    }

    [Test]
    public async Task A_client_beyond_the_limit_is_refused_until_another_leaves()
    {
        const string Get = "GET http://site.test/ HTTP/1.1\r\nHost: site.test\r\n\r\n";
        using var origin = new RawOrigin(Ok);
        await using var rig = await Rig.StartAsync(origin.Port, options => options with { Connections = 1, ClientStep = TimeSpan.FromHours(1) });
        await using var first = await rig.OpenAsync();
        await first.ExchangeAsync(Get);

        await using var second = await rig.OpenAsync();
        Assert.That(await second.ReadToCloseAsync(), Is.Empty);
        Assert.That((await first.ExchangeAsync(Get)).Body, Is.EqualTo("ok"));

        await first.DisposeAsync();
        await Eventually.HoldsAsync(
            async () =>
            {
                try
                {
                    await using var next = await rig.OpenAsync();
                    await next.SendAsync($"{Get[..^2]}Connection: close\r\n\r\n");
                    return (await next.ReadToCloseAsync()).EndsWith("ok", StringComparison.Ordinal);
                }
                catch (Exception refusal) when (refusal is IOException or SocketException)
                {
                    return false;
                }
            },
            "the next client to be served");
    }

    [Test]
    public async Task A_request_that_starts_like_CONNECT_and_arrives_in_pieces_is_served()
    {
        using var origin = new RawOrigin(Ok);
        await using var rig = await Rig.StartAsync(origin.Port);
        await using var stream = await rig.OpenAsync();

        await stream.SendAsync("CO");
        await Task.Delay(100);

        Assert.That((await stream.ExchangeAsync("PY http://site.test/ HTTP/1.1\r\nHost: site.test\r\n\r\n")).Body, Is.EqualTo("ok"));
    }

    [TestCase("site.test:443", "SSH-2.0-client\r\n")]
    [TestCase("site.test:993", "")]
    [TestCase("site.test:2525", "")]
    public async Task Other_protocols_are_relayed_and_may_half_close(string authority, string opening)
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        await using var rig = await Rig.StartAsync(((IPEndPoint)listener.LocalEndpoint).Port);
        await using var client = await rig.ConnectAsync(authority);

        await client.SendAsync(opening);
        using var accepted = await listener.AcceptTcpClientAsync().WaitAsync(Wire.Limit);
        await accepted.GetStream().SendAsync("welcome\n");
        Assert.That(await client.ReadUntilAsync("\n"), Is.EqualTo("welcome\n"));
        await client.SendAsync("bye");
        client.Socket.Shutdown(SocketShutdown.Send);
        await accepted.GetStream().SendAsync($"heard {await accepted.GetStream().ReadToCloseAsync()}");
        accepted.Close();

        Assert.That(await client.ReadToCloseAsync(), Is.EqualTo($"heard {opening}bye"));
    }

    [Test]
    public async Task A_client_that_leaves_takes_its_request_to_the_origin_with_it()
    {
        var originSawClose = new TaskCompletionSource();
        using var origin = new RawOrigin(async (_, stream) =>
        {
            await stream.ReadToCloseAsync();
            originSawClose.SetResult();
        });
        await using var rig = await Rig.StartAsync(origin.Port);
        var tls = await rig.TlsAsync();
        await tls.SendAsync("GET / HTTP/1.1\r\nHost: site.test\r\n\r\n");
        await Eventually.HoldsAsync(() => !origin.Requests.IsEmpty, "the request to arrive");

        await tls.DisposeAsync();

        await Assert.ThatAsync(() => originSawClose.Task.WaitAsync(Wire.Limit / 2), Throws.Nothing);
    }

    [Test]
    public async Task Stopping_closes_open_tunnels_and_requests()
    {
        using var origin = new RawOrigin((_, _) => Task.CompletedTask);
        await using var rig = await Rig.StartAsync(origin.Port);
        rig.Options.Tunnels.Add("bank.site.test");
        await using var tunnel = await rig.TlsAsync("bank.site.test");
        await using var waiting = await rig.TlsAsync();
        await waiting.SendAsync("GET / HTTP/1.1\r\nHost: site.test\r\n\r\n");
        await Eventually.HoldsAsync(() => !origin.Requests.IsEmpty, "the request to arrive");

        await rig.Proxy.DisposeAsync().AsTask().WaitAsync(Wire.Limit);

        Assert.That(await tunnel.ReadToCloseAsync() + await waiting.ReadToCloseAsync(), Is.Empty);
    }

    [Test]
    public async Task A_port_in_use_is_explained()
    {
        using var origin = new RawOrigin(Ok);
        await using var rig = await Rig.StartAsync(origin.Port);

        await Assert.ThatAsync(
            () => ProxyServer.StartAsync(rig.Options with { Port = origin.Port }, rig.Hook),
            Throws.TypeOf<IOException>().With.Message.StartsWith($"Port {origin.Port} is already in use."));
    }

    [Test]
    public async Task Browsing_goes_on_unread_once_the_CA_has_expired()
    {
        var time = new FakeTimeProvider(DateTimeOffset.UtcNow);
        using var origin = new RawOrigin(Ok);
        await using var rig = await Rig.StartAsync(new UpstreamOptions($"*=127.0.0.1:{origin.Port}"), time: time);

        time.Advance(TimeSpan.FromDays(3651));

        Assert.That((await rig.IsTunnelledAsync(), rig.Proxy.CaSeemsUntrusted), Is.EqualTo((true, true)));
        Assert.That(rig.Log.Single(), Does.Contain("The CA has expired").And.Contain("ca renew"));
    }
}
