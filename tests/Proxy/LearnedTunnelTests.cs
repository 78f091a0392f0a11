using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Security.Authentication;
using Microsoft.Extensions.Time.Testing;

namespace MyAdChoices.Proxy.Tests;

internal sealed class LearnedTunnelTests
{
    private const string Get = "GET / HTTP/1.1\r\nHost: site.test\r\n";
    private static readonly string Ok = Wire.Response("ok");
    private static readonly string Challenge = Wire.Response("<!doctype html>wait", "Content-Type: text/html\r\ncf-mitigated: challenge\r\n", "403 Forbidden");

    [Test]
    public async Task A_listed_host_is_relayed_unread_from_the_start()
    {
        using var origin = new RawOrigin(Wire.Response("<!doctype html><p>balance"));
        await using var rig = await Rig.StartAsync(origin.Port);
        rig.Options.Tunnels.Add("site.test");
        await using var pinned = await rig.TlsAsync("www.site.test", onlyRoot: TestPki.Root);

        Assert.That((await pinned.ExchangeAsync($"{Get}{Rig.Navigation}\r\n")).Body, Is.EqualTo("<!doctype html><p>balance"));
        Assert.That((await rig.GetPlainAsync("http://site.test/", Rig.Navigation)).Body, Is.EqualTo("<!doctype html><p>balance"));
        Assert.That(rig.Hook.Urls, Is.Empty);
    }

    [Test]
    public async Task A_pinned_app_gets_through_after_retrying_until_the_entry_expires()
    {
        var time = new FakeTimeProvider(DateTimeOffset.UtcNow.AddDays(-1.5));
        using var origin = new RawOrigin(Ok);
        await using var rig = await Rig.StartAsync(new UpstreamOptions($"*=127.0.0.1:{origin.Port}"), time: time);

        Assert.That(await PinnedAppConnectsAsync(rig, "site.test"), Is.False);
        await Eventually.HoldsAsync(() => PinnedAppConnectsAsync(rig, "site.test"), "the app to connect");

        Assert.That(rig.Options.Tunnels.Entries[0], Is.EqualTo(new TunnelEntry("site.test", TunnelOrigin.Learned, TunnelCause.Pinned.Reason, time.GetUtcNow().AddDays(1))));
        Assert.That(await rig.IsTunnelledAsync("www.site.test"), Is.False);
        time.Advance(TimeSpan.FromDays(1));
        Assert.That(await rig.IsTunnelledAsync(), Is.False);
    }

    [TestCase("site.test", true, true, TestName = "Refusals_after_a_recent_success_earn_no_tunnel")]
    [TestCase(TestHook.AdHost, false, true, TestName = "Refusals_earn_an_ad_host_no_tunnel")]
    [TestCase("site.test", false, false, TestName = "Refusals_earn_no_tunnel_when_learning_is_off")]
    public async Task Refusals_earn_no_tunnel(string host, bool succeededBefore, bool learn)
    {
        using var origin = new RawOrigin(Ok);
        await using var rig = await Rig.StartAsync(origin.Port, options => options with { LearnTunnels = learn });
        await rig.GetAsync(host: succeededBefore ? host : "www.site.test");

        for (var attempt = 0; attempt < 12; attempt++)
        {
            Assert.That(await PinnedAppConnectsAsync(rig, host), Is.False);
        }
    }

    [Test]
    public async Task Refusals_for_every_host_are_reported_as_an_untrusted_CA_until_one_succeeds()
    {
        using var origin = new RawOrigin(Ok);
        await using var rig = await Rig.StartAsync(origin.Port);
        await Eventually.HoldsAsync(() => PinnedAppConnectsAsync(rig, "a.site.test"), "the first host to be taken for a pinned one");

        foreach (var name in "bcdef")
        {
            await PinnedAppConnectsAsync(rig, $"{name}.site.test");
        }

        await Eventually.HoldsAsync(() => rig.Proxy.CaSeemsUntrusted && rig.Options.Tunnels.Find("a.site.test") is null, "doubt, and the entry withdrawn");
        Assert.That(rig.Log, Has.One.Contains("ca trust"));
        await rig.GetAsync();
        Assert.That(rig.Proxy.CaSeemsUntrusted, Is.False);
    }

    [Test]
    public async Task An_origin_that_asks_for_a_client_certificate_gets_the_clients_own(
        [Values] bool required, [Values(SslProtocols.Tls12, SslProtocols.Tls13)] SslProtocols protocol, [Values] bool browser)
    {
        using var origin = AskingForCertificate(required, protocol);
        await using var rig = await Rig.StartAsync(origin.Port);

        var first = await rig.GetAsync("/a?b", browser ? Rig.Navigation : "");
        await using var second = await rig.TlsAsync(identity: TestPki.Leaf(TestPki.Root, "person"));

        Assert.That((first.Status, first["Location"]), Is.EqualTo(browser || required ? (307, "https://site.test/a?b") : (200, null)));
        Assert.That(first["Connection"], Is.EqualTo("close"));
        Assert.That((await second.ExchangeAsync($"{Get}\r\n")).Body, Is.EqualTo("CN=person"));
        Assert.That(rig.Options.Tunnels.Find("site.test").Reason, Does.Contain("client certificate"));
    }

    [Test]
    public async Task An_ad_host_that_asks_for_a_client_certificate_is_still_read()
    {
        using var origin = AskingForCertificate(required: false, SslProtocols.None);
        await using var rig = await Rig.StartAsync(origin.Port);

        Assert.That((await rig.GetAsync(headers: Rig.Navigation, host: TestHook.AdHost)).Body, Is.EqualTo($"{Rig.Element}nobody"));
        Assert.That(await rig.IsTunnelledAsync(TestHook.AdHost), Is.False);
    }

    [TestCase("site.test", true)]
    [TestCase(TestHook.AdHost, false)]
    public async Task A_port_of_another_protocol_hides_no_ad_host(string host, bool tunnelled)
    {
        using var origin = new RawOrigin(Ok);
        await using var rig = await Rig.StartAsync(origin.Port);
        await using var stream = await rig.ConnectAsync($"{host}:8883");

        Assert.That((await stream.ExchangeAsync($"GET / HTTP/1.1\r\nHost: {host}\r\n\r\n")).Body, Is.EqualTo("ok"));
        Assert.That(rig.Hook.Urls.IsEmpty, Is.EqualTo(tunnelled));
    }

    [TestCase("site.test", true)]
    [TestCase(TestHook.AdHost, false)]
    public async Task A_bot_challenge_passes_unchanged_and_earns_a_tunnel(string host, bool earnsTunnel)
    {
        using var origin = new RawOrigin(Challenge);
        await using var rig = await Rig.StartAsync(origin.Port);

        var received = await rig.GetAsync(headers: Rig.Navigation, host: host);

        Assert.That((received.Status, received.Body), Is.EqualTo((403, "<!doctype html>wait")));
        Assert.That(await rig.IsTunnelledAsync(host), Is.EqualTo(earnsTunnel));
    }

    [TestCase("403 Forbidden", "x-datadome: protected", true)]
    [TestCase("404 Not Found", "x-datadome: protected", false)]
    [TestCase("403 Forbidden", "Server: AkamaiGHost", true)]
    [TestCase("403 Forbidden", "Server: nginx", false)]
    [TestCase("429 Too Many Requests", "x-vercel-mitigated: challenge", true)]
    public async Task Other_bot_walls_are_told_from_ordinary_refusals(string status, string mark, bool earnsTunnel)
    {
        using var origin = new RawOrigin(Wire.Response("no", $"{mark}\r\n", status));
        await using var rig = await Rig.StartAsync(origin.Port);

        await rig.GetAsync();

        Assert.That(await rig.IsTunnelledAsync(), Is.EqualTo(earnsTunnel));
    }

    [TestCase("site.test", "\u0010\u000c\0\u0004MQTT\r\n\r\n", true)]
    [TestCase("site.test", "<stream:stream>\r\n\r\n", true)]
    [TestCase("site.test", "GET not valid HTTP\r\n\r\n", false)]
    [TestCase(TestHook.AdHost, "<stream:stream>\r\n\r\n", false)]
    public async Task Another_protocol_inside_TLS_earns_a_tunnel(string host, string opening, bool earnsTunnel)
    {
        using var origin = new RawOrigin(Ok);
        await using var rig = await Rig.StartAsync(origin.Port);
        await using var tls = await rig.TlsAsync(host);

        await tls.SendAsync(opening);
        await tls.ReadToCloseAsync();

        Assert.That(await rig.IsTunnelledAsync(host), Is.EqualTo(earnsTunnel));
    }

    [Test]
    public async Task An_HTTP2_connection_ends_once_its_host_is_tunnelled()
    {
        using var origin = new RawOrigin(Challenge);
        await using var rig = await Rig.StartAsync(origin.Port);
        using var client = rig.Client();

        Assert.That((await client.GetAsync("https://site.test/")).Version, Is.EqualTo(HttpVersion.Version20));

        await Eventually.HoldsAsync(async () => (await client.GetAsync("https://site.test/")).Version == HttpVersion.Version11, "the origin's own HTTP/1.1");
    }

    [TestCase("http", "site.test")]
    [TestCase("https", "site.test")]
    [TestCase("https", TestHook.AdHost)]
    public async Task Two_NTLM_sign_ins_at_once_each_keep_a_connection_of_their_own(string scheme, string host)
    {
        var signedIn = new ConcurrentDictionary<Stream, string>();
        using var origin = new RawOrigin((request, stream) => stream.SendAsync(request["Authorization"]?.Split(' ') switch
        {
            ["NTLM", "hello", var name] when signedIn.TryAdd(stream, $"{name}?") => Wire.Response("", "WWW-Authenticate: NTLM prove\r\n", "401 Unauthorized"),
            ["NTLM", "proof", var name] when signedIn.TryUpdate(stream, name, $"{name}?") => Wire.Response(name),
            null when signedIn.TryGetValue(stream, out var name) => Wire.Response(name),
            _ => Wire.Response("nobody", "WWW-Authenticate: NTLM\r\n", "401 Unauthorized"),
        }));
        await using var rig = await Rig.StartAsync(origin.Port);
        await using Stream first = await OpenAsync(), second = await OpenAsync(), third = await OpenAsync();

        await SendAsync(first, "Authorization: NTLM hello first\r\n");
        await SendAsync(second, "Authorization: NTLM hello second\r\n");
        await SendAsync(first, "Authorization: NTLM proof first\r\n");
        await SendAsync(second, "Authorization: NTLM proof second\r\n");

        var stranger = await SendAsync(third);
        Assert.That(new[] { (await SendAsync(first)).Body, (await SendAsync(second)).Body, stranger.Body }, Is.EqualTo(new[] { "first", "second", "nobody" }));
        Assert.That(stranger["Proxy-Support"], scheme == "http" ? Is.EqualTo("Session-Based-Authentication") : Is.Null);
        Assert.That(await rig.IsTunnelledAsync(host), Is.EqualTo(scheme == "https" && host != TestHook.AdHost));

        async Task<Stream> OpenAsync() => scheme == "http" ? await rig.OpenAsync() : await rig.TlsAsync(host);

        Task<Message> SendAsync(Stream stream, string headers = "") =>
            stream.ExchangeAsync($"GET {(scheme == "http" ? $"http://{host}" : "")}/ HTTP/1.1\r\nHost: {host}\r\n{headers}\r\n");
    }

    private static RawOrigin AskingForCertificate(bool required, SslProtocols protocol)
    {
        var origin = new RawOrigin((_, stream) => stream.SendAsync(Wire.Response(((SslStream)stream).RemoteCertificate?.Subject ?? "nobody")));
        origin.Tls.ClientCertificateRequired = true;
        origin.Tls.EnabledSslProtocols = protocol;
        origin.Tls.RemoteCertificateValidationCallback = (_, certificate, _, _) => certificate is not null || !required;
        return origin;
    }

    private static async Task<bool> PinnedAppConnectsAsync(Rig rig, string host)
    {
        try
        {
            await using var tls = await rig.TlsAsync(host, onlyRoot: TestPki.Root);
            return true;
        }
        catch (AuthenticationException)
        {
            return false;
        }
    }
}
