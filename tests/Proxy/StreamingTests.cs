using System.Net;
using System.Net.WebSockets;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Http;

namespace MyAdChoices.Proxy.Tests;

internal sealed class StreamingTests
{
    private const string Chunked = "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n";

    [Test]
    public async Task Both_client_versions_reach_the_origin_over_HTTP2_with_the_script_inserted([Values(1, 2)] int version)
    {
        await using var origin = await WebOrigin.StartAsync(context =>
        {
            context.Response.ContentType = "text/html; charset=utf-8";
            return context.Response.WriteAsync($"<!doctype html><head></head>{context.Request.Protocol}");
        });
        await using var rig = await Rig.StartAsync(origin.Port);
        using var client = rig.Client(version);
        client.DefaultRequestHeaders.Add("Accept", "text/html");

        using var response = await client.GetAsync("https://site.test/a?b");

        Assert.That(response.Version.Major, Is.EqualTo(version));
        Assert.That(await response.Content.ReadAsStringAsync(), Is.EqualTo($"<!doctype html><head>{Rig.Element}</head>HTTP/2"));
        Assert.That(rig.Hook.Urls, Is.EqualTo(new[] { "https://site.test/a?b" }));
    }

    [TestCase("wss://site.test/", 1)]
    [TestCase("wss://site.test/", 2)]
    [TestCase("ws://site.test/", 1)]
    [TestCase($"wss://{Rig.Reserved}/", 1)]
    [TestCase($"wss://{Rig.Reserved}/", 2)]
    public async Task A_WebSocket_echoes(string url, int version)
    {
        await using var origin = await WebOrigin.StartAsync(WebOrigin.EchoAsync, secure: url.StartsWith("wss", StringComparison.Ordinal));
        await using var rig = await Rig.StartAsync(origin.Port);
        using var client = rig.Client();
        using var socket = new ClientWebSocket();
        socket.Options.AddSubProtocol("chat");
        socket.Options.HttpVersion = version == 2 ? HttpVersion.Version20 : HttpVersion.Version11;
        socket.Options.HttpVersionPolicy = HttpVersionPolicy.RequestVersionExact;
        using var limit = new CancellationTokenSource(Wire.Limit);

        await socket.ConnectAsync(new Uri(url), client, limit.Token);
        await socket.SendAsync("hello"u8.ToArray(), WebSocketMessageType.Text, true, limit.Token);
        var buffer = new byte[16];
        var received = await socket.ReceiveAsync(buffer, limit.Token);

        Assert.That(Wire.Text(buffer[..received.Count]), Is.EqualTo("hello"));
        Assert.That(socket.SubProtocol, Is.EqualTo("chat"));
    }

    [Test]
    public async Task An_event_stream_gives_its_headers_and_each_event_at_once_and_outlives_the_stall_limit()
    {
        using var next = new SemaphoreSlim(0);
        using var origin = new RawOrigin(async (_, stream) =>
        {
            await stream.SendAsync($"{Chunked}Content-Type: text/event-stream\r\n\r\n");
            for (var number = 1; number <= 2; number++)
            {
                await next.WaitAsync();
                await stream.SendAsync(Wire.Chunk($"data: {number}\n\n"));
            }
        });
        await using var rig = await Rig.StartAsync(origin.Port, options => options with { ClientStep = TimeSpan.FromSeconds(3) });
        await using var tls = await rig.TlsAsync();

        await tls.SendAsync("GET / HTTP/1.1\r\nHost: site.test\r\n\r\n");
        Assert.That((await tls.ReadHeadAsync()).Status, Is.EqualTo(200));
        next.Release();
        Assert.That(await tls.ReadUntilAsync("\n\n"), Does.EndWith("data: 1\n\n"));
        await Task.Delay(rig.Options.ClientStep * 1.5);
        next.Release();
        Assert.That(await tls.ReadUntilAsync("\n\n"), Does.EndWith("data: 2\n\n"));
    }

    [TestCase("<!doctype html><html><head><meta charset=utf-8><title>x</title>")]
    [TestCase("<!doctype html><html><head><title>x</title>")]
    [TestCase("<!doctype html><p>early")]
    [TestCase("<div>only a fragment</div>", 0)]
    public async Task HTML_that_stalls_after_its_start_arrives_that_far(string start, int insertions = 1)
    {
        var goOn = new TaskCompletionSource();
        using var origin = new RawOrigin(async (_, stream) =>
        {
            await stream.SendAsync($"{Chunked}Content-Type: text/html\r\n\r\n{Wire.Chunk(start)}");
            await goOn.Task;
            await stream.SendAsync($"{Wire.Chunk("<p>late")}0\r\n\r\n");
        });
        await using var rig = await Rig.StartAsync(origin.Port);
        using var client = rig.Client();
        client.DefaultRequestHeaders.Add("Accept", "text/html");

        await using var body = await client.GetStreamAsync("https://site.test/");
        var early = await body.ReadUntilAsync(start[^7..]);
        goOn.SetResult();

        Assert.That(early.Split(Rig.Element), Has.Length.EqualTo(insertions + 1));
        Assert.That(early.Replace(Rig.Element, "", StringComparison.Ordinal) + await body.ReadToCloseAsync(), Is.EqualTo($"{start}<p>late"));
    }

    [Test]
    public async Task A_large_upload_arrives_whole([Values(1, 2)] int version, [Values] bool secure, [Values] bool expectContinue)
    {
        await using var origin = await WebOrigin.StartAsync(
            async context => await context.Response.WriteAsync(Convert.ToHexString(await SHA256.HashDataAsync(context.Request.Body))), secure);
        await using var rig = await Rig.StartAsync(origin.Port);
        using var client = rig.Client(version);
        client.DefaultRequestHeaders.ExpectContinue = expectContinue;
        var upload = new byte[40 * 1024 * 1024];
        new Random(1).NextBytes(upload);

        using var response = await client.PostAsync(secure ? "https://site.test/" : "http://site.test/", new ByteArrayContent(upload));

        Assert.That(await response.Content.ReadAsStringAsync(), Is.EqualTo(Convert.ToHexString(SHA256.HashData(upload))));
    }

    [Test]
    public async Task An_upload_may_pause_for_longer_than_Kestrel_allows_by_default()
    {
        using var origin = new RawOrigin((request, stream) => stream.SendAsync(Wire.Response(request.Body)));
        await using var rig = await Rig.StartAsync(origin.Port);
        await using var tls = await rig.TlsAsync();

        await tls.SendAsync("POST / HTTP/1.1\r\nHost: site.test\r\nContent-Length: 2\r\n\r\na");
        await Task.Delay(TimeSpan.FromSeconds(8));

        Assert.That((await tls.ExchangeAsync("b")).Body, Is.EqualTo("ab"));
    }

    [Test]
    public async Task The_end_of_a_body_that_comes_after_its_headers_is_sent([Values(1, 2)] int version)
    {
        var goOn = new TaskCompletionSource();
        using var origin = new RawOrigin(async (_, stream) =>
        {
            await stream.SendAsync("HTTP/1.1 200 OK\r\nContent-Length: 4\r\n\r\n");
            await goOn.Task;
            await stream.SendAsync("late");
        });
        await using var rig = await Rig.StartAsync(origin.Port);
        using var client = rig.Client(version);

        await using var body = await client.GetStreamAsync("https://site.test/");
        goOn.SetResult();

        Assert.That(await body.ReadToCloseAsync(), Is.EqualTo("late"));
    }

    [Test]
    public async Task A_reader_that_stops_holds_the_origin_back([Values("text/html", "video/mp4")] string type)
    {
        long written = 0;
        var block = Wire.Bytes($"<!doctype html>{new string('a', 64 * 1024)}");
        using var origin = new RawOrigin(async (_, stream) =>
        {
            await stream.SendAsync($"HTTP/1.1 200 OK\r\nContent-Type: {type}\r\nContent-Length: {2L << 30}\r\n\r\n");
            while (true)
            {
                await stream.WriteAsync(block);
                Interlocked.Add(ref written, block.Length);
            }
        });
        await using var rig = await Rig.StartAsync(origin.Port);
        await using var tls = await rig.TlsAsync();

        await tls.SendAsync($"GET / HTTP/1.1\r\nHost: site.test\r\n{Rig.Navigation}\r\n");
        await tls.ReadHeadAsync();
        long before = -1;
        await Eventually.HoldsAsync(() => Interlocked.Exchange(ref before, Interlocked.Read(ref written)) == before, "the origin to be blocked");

        Assert.That(before, Is.LessThan(64 * 1024 * 1024), "Only socket buffers lie between the two.");
    }

    [Test]
    public async Task A_body_that_breaks_off_does_not_look_complete([Values(1, 2)] int version, [Values("text/html", "text/plain")] string type)
    {
        using var origin = new RawOrigin(async (_, stream) =>
        {
            await stream.SendAsync($"{Chunked}Content-Type: {type}\r\n\r\n{Wire.Chunk("<!doctype html><p>half")}");
            stream.Close();
        });
        await using var rig = await Rig.StartAsync(origin.Port);
        using var client = rig.Client(version);
        client.DefaultRequestHeaders.Add("Accept", "text/html");

        await Assert.ThatAsync(() => client.GetAsync("https://site.test/"), Throws.InstanceOf<HttpRequestException>());
    }

    [Test, Explicit("Takes 140 seconds.")]
    public async Task A_stream_stays_open_through_a_pause_longer_than_any_library_default()
    {
        using var origin = new RawOrigin(async (_, stream) =>
        {
            await stream.SendAsync($"{Chunked}\r\n{Wire.Chunk("first")}");
            await Task.Delay(TimeSpan.FromSeconds(140));
            await stream.SendAsync($"{Wire.Chunk(" second")}0\r\n\r\n");
        });
        await using var rig = await Rig.StartAsync(origin.Port);
        using HttpClient older = rig.Client(1), newer = rig.Client(2);
        older.Timeout = newer.Timeout = TimeSpan.FromMinutes(5);

        var bodies = await Task.WhenAll(older.GetStringAsync("https://site.test/"), newer.GetStringAsync("https://site.test/"));

        Assert.That(bodies, Is.All.EqualTo("first second"));
    }

    [Test, Explicit("Keeps two cores busy for a while, and measures the whole process."), NonParallelizable]
    public async Task Memory_levels_off_over_50_000_requests_on_one_HTTP2_connection()
    {
        await using var origin = await WebOrigin.StartAsync(context => context.Response.WriteAsync("ok"));
        await using var rig = await Rig.StartAsync(origin.Port);
        using var client = rig.Client();

        var early = await MemoryAfterAsync(5_000);

        Assert.That(await MemoryAfterAsync(45_000) - early, Is.LessThan(2 * 1024 * 1024));

        async Task<long> MemoryAfterAsync(int requests)
        {
            await Parallel.ForAsync(0, requests, new ParallelOptions { MaxDegreeOfParallelism = 16 }, async (number, ct) =>
                await client.GetStringAsync($"https://site.test/{number}", ct));
            rig.Hook.Urls.Clear();
            return GC.GetTotalMemory(forceFullCollection: true);
        }
    }

    [Test]
    public async Task Trailers_pass_over_HTTP2()
    {
        await using var origin = await WebOrigin.StartAsync(async context =>
        {
            await context.Response.WriteAsync("body");
            context.Response.AppendTrailer("grpc-status", "0");
        });
        await using var rig = await Rig.StartAsync(origin.Port);
        using var client = rig.Client();

        using var response = await client.GetAsync("https://site.test/");

        Assert.That(response.TrailingHeaders.GetValues("grpc-status"), Is.EqualTo(new[] { "0" }));
    }
}
