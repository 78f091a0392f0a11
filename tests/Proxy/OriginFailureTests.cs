using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace MyAdChoices.Proxy.Tests;

internal sealed class OriginFailureTests
{
    private static readonly string Ok = Wire.Response("ok");

    private static IEnumerable<TestCaseData> BadCertificates() =>
    [
        new TestCaseData(TestPki.Leaf(TestPki.Root, daysLeft: -1), "has expired").SetArgDisplayNames("expired"),
        new TestCaseData(TestPki.Leaf(TestPki.Root, "other.test"), "a different name").SetArgDisplayNames("wrong name"),
        new TestCaseData(TestPki.Leaf(issuer: null), "self-signed").SetArgDisplayNames("self-signed"),
        new TestCaseData(TestPki.Leaf(TestPki.Authority("Stranger", null)), "not trusted").SetArgDisplayNames("unknown issuer"),
        new TestCaseData(TestPki.Leaf(TestPki.Authority("Test origins", null)), "TLS certificate").SetArgDisplayNames("forged issuer"),
        new TestCaseData(TestPki.Leaf(TestPki.Root, extension: new X509EnhancedKeyUsageExtension([new Oid("1.3.6.1.5.5.7.3.2")], false)), "not valid")
            .SetArgDisplayNames("not for servers"),
    ];

    [TestCaseSource(nameof(BadCertificates))]
    public async Task A_bad_certificate_gives_a_page_that_names_the_fault_and_nothing_is_sent(X509Certificate2 certificate, string fault)
    {
        using var origin = new RawOrigin(Ok) { Tls = RawOrigin.Presenting(certificate) };
        await using var rig = await Rig.StartAsync(origin.Port);
        using var ownFetches = new HttpClient(rig.Options.Upstream.CreateHandler(AddressPolicy.Any));

        for (var attempt = 0; attempt < 3; attempt++)
        {
            var received = await rig.GetAsync();
            Assert.That((received.Status, received["Cache-Control"]), Is.EqualTo((502, "no-store")));
            Assert.That(received.Body, Does.Contain(fault));
            await Assert.ThatAsync(() => ownFetches.GetAsync("https://site.test/"), Throws.InstanceOf<HttpRequestException>());
        }

        Assert.That(origin.Requests, Is.Empty);
    }

    [TestCase("revoked", 502)]
    [TestCase("another is revoked", 200)]
    [TestCase("the list is forged", 200)]
    [TestCase("the list is garbage", 200)]
    public async Task A_revocation_list_counts_when_the_issuer_signed_it(string situation, int status)
    {
        var certificate = TestPki.Leaf(TestPki.Root, extension: CertificateRevocationListBuilder.BuildCrlDistributionPointExtension(["http://crl.test/list"]));
        var builder = new CertificateRevocationListBuilder();
        builder.AddEntry(situation == "another is revoked" ? TestPki.Origin : certificate);
        var signer = situation == "the list is forged" ? TestPki.Authority("Test origins", null) : TestPki.Root;
        var list = situation == "the list is garbage" ? "0garbage" : Wire.Text(builder.Build(signer, 1, DateTimeOffset.UtcNow.AddDays(1), HashAlgorithmName.SHA256));
        using var origin = new RawOrigin((request, stream) => stream.SendAsync(Wire.Response(request.Target == "/list" ? list : "ok", "Connection: close\r\n")));
        origin.Tls = RawOrigin.Presenting(certificate);
        await using var rig = await Rig.StartAsync(origin.Port);

        // On a loaded machine the first connection may give up waiting for the list.
        var received = await Eventually.ReadAsync(() => rig.GetAsync(), response => response.Status == status, $"status {status}");

        Assert.That(received.Body, Does.Contain(status == 200 ? "ok" : "has been revoked"));
        Assert.That((await rig.GetAsync()).Status, Is.EqualTo(status));
        Assert.That(origin.Requests.Count(request => request.Target == "/list"), Is.EqualTo(1));
    }

    [Test]
    public async Task A_missing_intermediate_is_fetched_but_not_trusted_for_that([Values] bool signedByRoot)
    {
        var intermediate = TestPki.Authority("Intermediate", signedByRoot ? TestPki.Root : null);
        using var origin = new RawOrigin((request, stream) => stream.SendAsync(Wire.Response(request.Target == "/issuer" ? Wire.Text(intermediate.RawData) : "ok")));
        origin.Tls = RawOrigin.Presenting(TestPki.Leaf(intermediate, extension: new X509AuthorityInformationAccessExtension(null, ["http://ca.test/issuer"])));
        await using var rig = await Rig.StartAsync(origin.Port);

        Assert.That((await rig.GetAsync()).Status, Is.EqualTo(signedByRoot ? 200 : 502));
    }

    [Test]
    public async Task An_unknown_name_and_a_closed_port_are_named_as_the_cause()
    {
        using var closed = new Socket(SocketType.Stream, ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        await using var rig = await Rig.StartAsync(new UpstreamOptions($"*.test=127.0.0.1:{((IPEndPoint)closed.LocalEndPoint).Port}"));
        rig.Options.Tunnels.Add("bank.test");

        Assert.That((await rig.GetAsync(host: "nowhere.invalid")).Body, Does.Contain("nowhere.invalid could not be resolved"));
        Assert.That((await rig.GetPlainAsync("http://site.test/")).Body, Does.Contain("site.test:80 refused the connection"));
        var tunnel = await rig.SendPlainAsync("CONNECT bank.test:443 HTTP/1.1\r\n\r\n");
        Assert.That(tunnel.Status, Is.EqualTo(502));
        Assert.That(tunnel.Body, Does.Contain("bank.test:443 refused the connection"));
    }

    [TestCase("", "closed the connection")]
    [TestCase("SSH-2.0-OpenSSH\r\n\r\n", "not valid HTTP")]
    [TestCase("HTTP/1.1 200 OK\r\nContent-Length: 1\r\nContent-Length: 2\r\n\r\nab", "two different lengths")]
    [TestCase("HTTP/1.1 407 Give me your password\r\nProxy-Authenticate: Basic\r\nContent-Length: 0\r\n\r\n", "it is no proxy")]
    [TestCase("endless", "more than 256 KB")]
    public async Task A_bad_response_is_named_as_the_cause(string response, string cause)
    {
        using var origin = new RawOrigin(async (_, stream) =>
        {
            await stream.SendAsync(response == "endless" ? "HTTP/1.1 200 OK\r\n" : response);
            while (response == "endless")
            {
                await stream.SendAsync($"X-More: {new string('x', 1000)}\r\n");
            }

            stream.Close();
        });
        await using var rig = await Rig.StartAsync(origin.Port);

        var received = await rig.GetPlainAsync("http://site.test:8080/");

        Assert.That(received.Status, Is.EqualTo(502));
        Assert.That(received.Body, Does.Contain(cause));
    }

    [Test]
    public async Task An_origin_that_stalls_its_handshake_is_named_as_the_cause()
    {
        using var silent = new TcpListener(IPAddress.Loopback, 0);
        silent.Start();
        await using var rig = await Rig.StartAsync(((IPEndPoint)silent.LocalEndpoint).Port);

        var received = await rig.GetAsync();

        Assert.That(received.Status, Is.EqualTo(504));
        Assert.That(received.Body, Does.Contain("site.test:443 timed out"));
    }

    [Test]
    public async Task An_origin_without_TLS_is_named_as_the_cause()
    {
        await using var origin = await WebOrigin.StartAsync(_ => Task.CompletedTask, secure: false);
        await using var rig = await Rig.StartAsync(origin.Port);

        Assert.That((await rig.GetAsync()).Body, Does.Contain("The TLS handshake with site.test:443 failed"));
    }
}
