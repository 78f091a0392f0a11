using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace MyAdChoices.Proxy.Tests;

internal sealed class ForwardingTests
{
    private static readonly string Ok = Wire.Response("ok");

    [TestCase("/a%2fb/%252F/%3A/%7E?x=%2B+y")]
    [TestCase("/a/%2e%2e/b/../c/./d//e")]
    [TestCase("//other.test/a?b?c=%zz&d=|{}^`\\")]
    [TestCase("/%ff%c0%af;p=1?")]
    [TestCase("/?nul=%00")]
    public async Task The_request_target_passes_unchanged(string target)
    {
        using var origin = new RawOrigin(Ok);
        await using var rig = await Rig.StartAsync(origin.Port);

        await rig.GetAsync(target);
        await rig.GetPlainAsync($"http://site.test{target}");

        Assert.That(origin.Requests.Select(request => request.Target), Is.EqualTo(new[] { target, target }));
        Assert.That(rig.Hook.Urls, Is.EqualTo(new[] { $"https://site.test{target}", $"http://site.test{target}" }));
    }

    [TestCase("sec-ch-ua Upgrade-Insecure-Requests User-Agent Accept Sec-Fetch-Site Sec-Fetch-Dest Referer Accept-Encoding Accept-Language Cookie", "Chrome/1")]
    [TestCase("User-Agent Accept Accept-Language Accept-Encoding Referer Cookie Upgrade-Insecure-Requests Sec-Fetch-Dest Sec-Fetch-Site", "Firefox/1")]
    public async Task Request_headers_keep_the_browsers_order_and_none_is_added(string names, string browser)
    {
        var headers = string.Concat(names.Split(' ').Select(name => $"{name}: {browser}\r\n"));

        var (sent, received) = await Rig.PassAsync(Ok, $"Proxy-Connection: keep-alive\r\nProxy-Authorization: Basic eDp5\r\n{headers}");

        Assert.That(sent.Head, Is.EqualTo($"GET / HTTP/1.1\r\nHost: site.test\r\n{headers}\r\n"));
        Assert.That(received.Names, Is.EquivalentTo(new[] { "Content-Type", "Content-Length", "Date" }));
    }

    [Test]
    public async Task Header_bytes_outside_ASCII_pass_unchanged()
    {
        var name = Wire.Text(Encoding.UTF8.GetBytes("José")) + "\xE9\xFF";
        var headers = $"Set-Cookie: a={name}\r\nSet-Cookie: b=2\r\nLocation: /{name}\r\nContent-Disposition: attachment; filename=\"{name}\"\r\n";

        var (sent, received) = await Rig.PassAsync(Wire.Response("", headers, "302 Moved along"), $"Cookie: a={name}\r\n");

        Assert.That(sent["Cookie"], Is.EqualTo($"a={name}"));
        Assert.That(received.Head, Does.StartWith("HTTP/1.1 302 Moved along\r\n"));
        Assert.That(received.All("Set-Cookie"), Is.EqualTo(new[] { $"a={name}", "b=2" }));
        Assert.That(received["Location"], Is.EqualTo($"/{name}"));
        Assert.That(received["Content-Disposition"], Is.EqualTo($"attachment; filename=\"{name}\""));
    }

    [Test]
    public async Task Header_bytes_outside_ASCII_pass_unchanged_over_HTTP2()
    {
        var name = Wire.Text(Encoding.UTF8.GetBytes("José"));
        using var origin = new RawOrigin(Wire.Response("", $"Set-Cookie: a={name}\r\nContent-Disposition: {name}\r\n"));
        await using var rig = await Rig.StartAsync(origin.Port);
        using var client = rig.Client();
        client.DefaultRequestHeaders.TryAddWithoutValidation("Cookie", $"a={name}");

        using var response = await client.GetAsync("https://site.test/");

        Assert.That((response.Version.Major, origin.Requests.Single()["Cookie"]), Is.EqualTo((2, $"a={name}")));
        Assert.That(response.Headers.NonValidated["Set-Cookie"].ToString(), Is.EqualTo($"a={name}"));
        Assert.That(response.Content.Headers.NonValidated["Content-Disposition"].ToString(), Is.EqualTo(name));
    }

    [TestCase("/a\x7F?b=\x01", 200, "/a%7F?b=%01")]
    [TestCase("/a%00", 400, null)]
    [TestCase("/caf\xC3\xA9", 400, null)]
    public async Task Odd_bytes_in_a_target_are_escaped_or_refused(string target, int status, string? forwarded)
    {
        using var origin = new RawOrigin(Ok);
        await using var rig = await Rig.StartAsync(origin.Port);

        Assert.That(((await rig.GetAsync(target)).Status, origin.Requests.SingleOrDefault()?.Target), Is.EqualTo((status, forwarded)));
    }

    [Test]
    public async Task Long_URLs_many_cookies_and_large_response_headers_pass([Values(1, 2)] int version)
    {
        var (path, large) = ($"/{new string('u', 70_000)}", new string('h', 100_000));
        using var origin = new RawOrigin(Wire.Response("ok", $"X-Large: {large}\r\n"));
        await using var rig = await Rig.StartAsync(origin.Port);
        using var client = rig.Client(version);
        client.DefaultRequestHeaders.Add("Cookie", $"a={new string('c', 40_000)}");
        for (var number = 0; number < 150; number++)
        {
            client.DefaultRequestHeaders.Add($"X-{number}", "1");
        }

        using var response = await client.GetAsync($"https://site.test{path}");

        Assert.That(response.Headers.GetValues("X-Large").Single(), Is.EqualTo(large));
        Assert.That(origin.Requests.Single().Target, Is.EqualTo(path));
        Assert.That(origin.Requests.Single().Names.Count(), Is.EqualTo(152));
    }

    [TestCase("HTTP/1.1 204 No Content\r\nContent-Length: 5\r\n\r\n", 204, "")]
    [TestCase("HTTP/1.1 205 Reset Content\r\nContent-Length: 2\r\n\r\nok", 205, "")]
    [TestCase("HTTP/1.1 304 Not Modified\r\nContent-Length: 5\r\n\r\n", 304, "")]
    [TestCase("HTTP/1.1 200 OK\r\nContent-Length: 2\r\nContent-Length: 2\r\n\r\nok", 200, "ok")]
    [TestCase("HTTP/1.1 200 OK\r\nContent-Length: 2, 2\r\n\r\nok", 200, "ok")]
    [TestCase("HTTP/1.1 200 OK\r\nContent-Length: 9\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nok\r\n0\r\n\r\n", 200, "ok")]
    [TestCase("HTTP/1.1 200 \u00D6k\r\nX-Control: a\u0001b\u007F\r\nContent-Length: 2\r\n\r\nok", 200, "ok")]
    [TestCase("HTTP/1.1 200 OK\r\nno colon here\r\nBad Name: 1\r\n: 2\r\nContent-Length : 2\r\nX-Folded: a\r\n b\r\n\r\nok", 200, "ok")]
    [TestCase("HTTP/1.1 200\nContent-Length: 2\n\nok", 200, "ok")]
    [TestCase("HTTP/1.1 103 Early Hints\r\nLink: </a>\r\n\r\nHTTP/1.1 200 OK\r\nbroken\r\nContent-Length: 2\r\n\r\nok", 200, "ok")]
    [TestCase("HTTP/1.1 999 Denied\r\nContent-Length: 2\r\n\r\nok", 999, "ok")]
    [TestCase("HTTP/1.1 200 OK\r\nContent-Length: 22\r\n\r\nHTTP/1.1 200 OK\r\nx\r\n\r\n", 200, "HTTP/1.1 200 OK\r\nx\r\n\r\n")]
    public async Task A_response_that_browsers_accept_gets_through_whole_or_byte_by_byte(string response, int status, string body)
    {
        using var origin = new RawOrigin(async (request, stream) =>
        {
            foreach (var part in response.Chunk(request.Target == "/whole" ? response.Length : 1))
            {
                await stream.SendAsync(new string(part));
            }
        });
        await using var rig = await Rig.StartAsync(origin.Port);

        foreach (var path in new[] { "/whole", "/slowly", "/whole" })
        {
            var received = await rig.GetAsync(path);
            Assert.That((received.Status, received.Body), Is.EqualTo((status, body)), path);
        }
    }

    [Test]
    public async Task Alt_Svc_and_headers_about_the_connection_are_removed()
    {
        var (_, received) = await Rig.PassAsync(Wire.Response("ok", "Alt-Svc: h3=\":443\"\r\nConnection: X-Hop\r\nX-Hop: 1\r\nStrict-Transport-Security: max-age=1\r\n"));

        Assert.That(received.Names, Is.EquivalentTo(new[] { "Strict-Transport-Security", "Content-Length", "Date" }));
    }

    [Test]
    public async Task A_HEAD_response_keeps_its_length()
    {
        using var origin = new RawOrigin("HTTP/1.1 200 OK\r\nContent-Type: text/html\r\nContent-Length: 500\r\n\r\n");
        await using var rig = await Rig.StartAsync(origin.Port);
        await using var tls = await rig.TlsAsync();

        await tls.SendAsync($"HEAD / HTTP/1.1\r\nHost: site.test\r\n{Rig.Navigation}\r\n");

        Assert.That((await tls.ReadHeadAsync())["Content-Length"], Is.EqualTo("500"));
    }

    [TestCase("POST", "Content-Type: a/b\r\nContent-Length: 3\r\n\r\nabc", "abc")]
    [TestCase("PATCH", "Content-Type: a/b\r\nTransfer-Encoding: chunked\r\n\r\n3\r\nabc\r\n0\r\n\r\n", "abc")]
    [TestCase("COPY", "Content-Type: a/b\r\nContent-Length: 0\r\n\r\n", "")]
    [TestCase("POST", "Content-Type: a/b\r\nContent-Length: 0\r\n\r\n", "")]
    [TestCase("GET", "Content-Type: a/b\r\n\r\n", "")]
    public async Task Any_method_and_body_pass(string method, string rest, string body)
    {
        using var origin = new RawOrigin(Ok);
        await using var rig = await Rig.StartAsync(origin.Port);

        await rig.SendPlainAsync($"{method} http://site.test/ HTTP/1.1\r\nHost: site.test\r\n{rest}");

        var sent = origin.Requests.Single();
        Assert.That((sent.Head.Split(' ')[0], sent["Content-Type"], sent.Body), Is.EqualTo((method, "a/b", body)));
    }

    [Test]
    public async Task Empty_and_full_bodies_pass_over_HTTP2([Values("GET", "POST", "PUT", "DELETE", "OPTIONS")] string method, [Values(null, "", "abc")] string? body)
    {
        await using var origin = await WebOrigin.StartAsync(async context =>
            await context.Response.WriteAsync($"{context.Request.Method} {await new StreamReader(context.Request.Body).ReadToEndAsync()}"));
        await using var rig = await Rig.StartAsync(origin.Port);
        using var client = rig.Client();

        using var response = await client.SendAsync(
            new HttpRequestMessage(new HttpMethod(method), "https://site.test/") { Version = HttpVersion.Version20, Content = body is null ? null : new StringContent(body) });

        Assert.That(await response.Content.ReadAsStringAsync(), Is.EqualTo($"{method} {body}"));
    }

    [Test]
    public async Task An_HTTP_1_0_client_and_origin_end_their_bodies_by_closing()
    {
        using var origin = new RawOrigin(async (_, stream) =>
        {
            await stream.SendAsync("HTTP/1.0 200 OK\r\n\r\nold");
            stream.Close();
        });
        await using var rig = await Rig.StartAsync(origin.Port);
        await using var stream = await rig.OpenAsync();

        await stream.SendAsync("GET http://site.test?q HTTP/1.0\r\n\r\n");

        Assert.That(await stream.ReadToCloseAsync(), Does.EndWith("\r\n\r\nold"));
        Assert.That(origin.Requests.Single().Head, Is.EqualTo("GET /?q HTTP/1.1\r\nHost: site.test\r\n\r\n"));
    }

    [Test]
    public async Task A_ClientHello_in_the_same_write_as_CONNECT_is_kept([Values] bool tunnelled)
    {
        using var origin = new RawOrigin(Ok);
        await using var rig = await Rig.StartAsync(origin.Port);
        rig.Options.Tunnels.Add(tunnelled ? "site.test" : "other.test");
        await using var tls = new SslStream(new EagerConnect(await rig.OpenAsync()));

        await tls.AuthenticateAsClientAsync(new SslClientAuthenticationOptions
        {
            TargetHost = "site.test",
            CertificateChainPolicy = TestPki.Trusting(tunnelled ? TestPki.Root : rig.Options.Authority.Certificate),
        });

        Assert.That((await tls.ExchangeAsync("GET / HTTP/1.1\r\nHost: site.test\r\n\r\n")).Body, Is.EqualTo("ok"));
    }

    [Test]
    public async Task An_IPv6_literal_loads()
    {
        Assume.That(Socket.OSSupportsIPv6);
        using var origin = new RawOrigin((_, stream) => stream.SendAsync(Ok), IPAddress.IPv6Loopback);
        await using var rig = await Rig.StartAsync(new UpstreamOptions());
        using var client = rig.Client();

        Assert.That((await rig.GetPlainAsync($"http://[::1]:{origin.Port}/")).Body, Is.EqualTo("ok"));
        Assert.That(await client.GetStringAsync($"https://[::1]:{origin.Port}/"), Is.EqualTo("ok"));
        Assert.That(rig.Hook.Urls, Is.EqualTo(new[] { $"http://[::1]:{origin.Port}/", $"https://[::1]:{origin.Port}/" }));
    }

    [TestCase("xn--e1afmkfd.test")]
    [TestCase("WWW.Site.Test")]
    [TestCase("site.test.")]
    public async Task Every_form_of_a_name_loads(string host)
    {
        using var origin = new RawOrigin(Ok);
        await using var rig = await Rig.StartAsync(origin.Port);

        Assert.That((await rig.GetAsync(host: host)).Body, Is.EqualTo("ok"));
        Assert.That(rig.Hook.Urls.Single(), Is.EqualTo($"https://{host.ToLowerInvariant()}/"));
    }

    [Test]
    public async Task The_Host_header_neither_moves_a_request_nor_passes_off_another_certificate()
    {
        using var origin = new RawOrigin(Ok);
        await using var rig = await Rig.StartAsync(origin.Port);
        await using var tls = await rig.TlsAsync("bank.test");

        var received = await tls.ExchangeAsync("GET / HTTP/1.1\r\nHost: site.test\r\n\r\n");

        Assert.That(received.Body, Does.Contain("bank.test was issued for a different name"));
        Assert.That((await rig.SendPlainAsync("GET / HTTP/1.1\r\nHost: site.test\r\n\r\n")).Status, Is.EqualTo(400));
        Assert.That(origin.Requests, Is.Empty);
    }

    /// <summary>Sends CONNECT together with the first write, without waiting for the answer.</summary>
    private sealed class EagerConnect(Stream inner) : AsyncStream
    {
        private string _request = "CONNECT site.test:443 HTTP/1.1\r\n\r\n";
        private Message _answer;

        public override bool CanWrite => true;

        public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) =>
            new(inner.SendAsync(Interlocked.Exchange(ref _request, "") + Wire.Text(buffer.ToArray())));

        public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
        {
            _answer ??= await inner.ReadHeadAsync();
            return await inner.ReadAsync(buffer, cancellationToken);
        }
    }
}
