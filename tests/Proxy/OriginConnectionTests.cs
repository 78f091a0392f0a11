using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.Time.Testing;

namespace MyAdChoices.Proxy.Tests;

internal sealed class OriginConnectionTests
{
    private const int RefusedStream = 0x7;
    private const int Http11Required = 0xD;

    [TestCase(5, 200)]
    [TestCase(OriginClient.MaxResentBodyBytes + 1, 502)]
    public async Task A_form_is_sent_again_when_an_idle_connection_closes_under_it(int length, int status)
    {
        var used = new ConcurrentDictionary<Stream, bool>();
        using var origin = new RawOrigin((request, stream) => used.TryAdd(stream, true) ? stream.SendAsync(Wire.Response(request.Body)) : stream.DisposeAsync().AsTask());
        await using var rig = await Rig.StartAsync(origin.Port);
        await using var tls = await rig.TlsAsync();
        await tls.ExchangeAsync(Post("first"));

        var received = await tls.ExchangeAsync(Post(new string('x', length)));

        Assert.That(received.Status, Is.EqualTo(status));
        Assert.That(received.Body, status == 200 ? Is.EqualTo("xxxxx") : Does.Contain("closed the connection"));
    }

    [Test]
    public async Task A_form_that_a_new_connection_took_is_not_sent_twice()
    {
        using var origin = new RawOrigin((_, stream) => stream.DisposeAsync().AsTask());
        await using var rig = await Rig.StartAsync(origin.Port);
        await using var tls = await rig.TlsAsync();

        Assert.That((await tls.ExchangeAsync(Post("pay"))).Status, Is.EqualTo(502));
        Assert.That(origin.Requests, Has.Count.EqualTo(1));
    }

    [TestCase(RefusedStream, "HTTP/2")]
    [TestCase(Http11Required, "HTTP/1.1")]
    public async Task A_form_that_an_HTTP2_origin_turns_back_is_sent_again(int code, string protocol)
    {
        var arrivals = 0;
        await using var origin = await WebOrigin.StartAsync(async context =>
        {
            var body = await new StreamReader(context.Request.Body).ReadToEndAsync();
            if (Interlocked.Increment(ref arrivals) == 1)
            {
                context.Features.Get<IHttpResetFeature>().Reset(code);
                return;
            }

            await context.Response.WriteAsync($"{body} by {context.Request.Protocol}");
        });
        await using var rig = await Rig.StartAsync(origin.Port);
        await using var tls = await rig.TlsAsync();

        Assert.That((await tls.ExchangeAsync(Post("first"))).Body, Is.EqualTo($"first by {protocol}"));
        Assert.That((await tls.ExchangeAsync(Post("second"))).Body, Is.EqualTo($"second by {protocol}"));
    }

    [Test]
    public async Task An_early_refusal_of_an_upload_reaches_the_client()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        await using var rig = await Rig.StartAsync(((IPEndPoint)listener.LocalEndpoint).Port);
        using var client = rig.Client();

        var sending = client.PostAsync("https://site.test/", new ByteArrayContent(new byte[30 << 20]));
        using (var accepted = await listener.AcceptTcpClientAsync().WaitAsync(Wire.Limit))
        {
            accepted.NoDelay = true;
            var tls = new SslStream(accepted.GetStream());
            await tls.AuthenticateAsServerAsync(RawOrigin.Presenting(TestPki.Origin));
            await tls.ReadHeadAsync();
            await tls.SendAsync(Wire.Response("too large", "Connection: close\r\n", "413 Content Too Large"));
        }

        using var response = await sending;

        // Windows drops what is unread when a connection is reset, for browsers too.
        Assert.That((int)response.StatusCode, OperatingSystem.IsWindows() ? Is.AnyOf(413, 502) : Is.EqualTo(413));
    }

    [Test]
    public async Task After_sleep_requests_take_a_new_connection_and_a_stream_on_the_old_one_goes_on([Values] bool secure)
    {
        var time = new FakeTimeProvider(DateTimeOffset.UtcNow.AddHours(-1));
        var finish = new TaskCompletionSource();
        await using var origin = await WebOrigin.StartAsync(async context =>
        {
            await context.Response.WriteAsync($"{context.Connection.Id}\n");
            await (context.Request.Path == "/stream" ? finish.Task : Task.CompletedTask);
            await context.Response.WriteAsync("end\n");
        }, secure);
        await using var rig = await Rig.StartAsync(new UpstreamOptions($"*=127.0.0.1:{origin.Port}"), time: time);
        using var client = rig.Client(httpVersion: 1);
        client.BaseAddress = new Uri(secure ? "https://site.test/" : "http://site.test/");
        await using var stream = await client.GetStreamAsync("/stream");
        await stream.ReadUntilAsync("\n");
        var before = await client.GetStringAsync("/");

        time.Advance(TimeSpan.FromSeconds(50));
        Assert.That(await client.GetStringAsync("/"), Is.EqualTo(before));
        time.Advance(TimeSpan.FromMinutes(2));
        Assert.That(await client.GetStringAsync("/"), Is.Not.EqualTo(before));

        time.Advance(TimeSpan.FromMinutes(2));
        await client.GetStringAsync("/");
        finish.SetResult();
        Assert.That(await stream.ReadUntilAsync("\n"), Is.EqualTo("end\n"));
    }

    [Test]
    public async Task Many_hosts_do_not_keep_a_connection_open_each()
    {
        var connections = new System.Collections.Concurrent.ConcurrentBag<Stream>();
        using var origin = new RawOrigin((_, stream) =>
        {
            connections.Add(stream);
            return stream.SendAsync(Wire.Response("ok"));
        });
        await using var rig = await Rig.StartAsync(origin.Port);
        await using var client = await rig.OpenAsync();

        for (var host = 0; host < SharedOriginClient.MaxConnections + 10; host++)
        {
            Assert.That((await client.ExchangeAsync($"GET http://h{host}.test/ HTTP/1.1\r\nHost: h{host}.test\r\n\r\n")).Body, Is.EqualTo("ok"));
        }

        await Eventually.HoldsAsync(() => connections.Count(stream => stream.CanRead) == 10, "the first pool's connections to close");
    }

    [Test]
    public void A_change_of_network_replaces_the_pool_once()
    {
        var upstream = new Upstream(new UpstreamOptions());
        using var shared = new SharedOriginClient(() => new OriginClient(upstream.CreateHandler(AddressPolicy.Any)), new FakeTimeProvider());
        var before = shared.Use();

        shared.OnNetworkChanged(null, EventArgs.Empty);
        var after = shared.Use();

        Assert.That(after, Is.Not.SameAs(before).And.SameAs(shared.Use()));
    }

    private static string Post(string body) => $"POST / HTTP/1.1\r\nHost: site.test\r\nContent-Length: {body.Length}\r\n\r\n{body}";
}
