using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;

namespace MyAdChoices.Proxy.Tests;

/// <summary>What Windows does differently, as far as it can be set up anywhere.</summary>
internal sealed class OtherSystemsTests
{
    private static readonly string Ok = Wire.Response("ok");

    [Test]
    public async Task A_root_that_the_system_has_yet_to_install_is_asked_for([Values] bool systemTrustsIt)
    {
        var root = TestPki.Authority("Installed on demand", issuer: null);
        var asked = false;
        using var origin = new RawOrigin(Ok) { Tls = RawOrigin.Presenting(TestPki.Leaf(root)) };
        await using var rig = await Rig.StartAsync(new UpstreamOptions($"*=127.0.0.1:{origin.Port}")
        {
            FetchRoots = (leaf, _, _) =>
            {
                asked = true;
                using var chain = new X509Chain { ChainPolicy = TestPki.Trusting(systemTrustsIt ? root : TestPki.Root) };
                chain.Build(leaf);
                return Task.FromResult(OriginChain.Of(chain));
            },
        });

        var received = await rig.GetAsync();

        Assert.That((asked, origin.Requests.Count), Is.EqualTo((true, systemTrustsIt ? 1 : 0)));
        Assert.That(received.Body, Does.Contain(systemTrustsIt ? "ok" : "not trusted"));
    }

    [Test, Platform("Linux", Reason = "The origin needs TLS 1.3.")]
    public async Task An_origin_that_needs_a_newer_TLS_than_the_system_has_is_tunnelled()
    {
        using var origin = new RawOrigin(Ok);
#pragma warning disable CA5398 // The versions are what is tested.
        origin.Tls.EnabledSslProtocols = SslProtocols.Tls13;
        await using var rig = await Rig.StartAsync(new UpstreamOptions($"*=127.0.0.1:{origin.Port}") { TlsVersions = SslProtocols.Tls12 });
#pragma warning restore CA5398

        var first = await rig.GetAsync("/page");

        Assert.That((first.Status, first["Location"]), Is.EqualTo((307, "https://site.test/page")), first.Body);
        Assert.That((await rig.GetAsync("/page")).Body, Is.EqualTo("ok"));
        Assert.That(rig.Options.Tunnels.Find("site.test").Reason, Does.Contain("TLS version"));
    }

    [Test]
    public async Task A_leaf_names_a_revocation_list_that_the_CA_signed_and_that_clears_it()
    {
        using var origin = new RawOrigin(Ok);
        await using var rig = await Rig.StartAsync(origin.Port);
        await using var tls = await rig.TlsAsync();
        using var leaf = new X509Certificate2(tls.RemoteCertificate);
        using var direct = new HttpClient(new SocketsHttpHandler { UseProxy = false });

        var url = CertificateLinks.RevocationList(leaf);
        var list = await direct.GetByteArrayAsync(url);

        Assert.That((url.Host, url.Port), Is.EqualTo(("127.0.0.1", rig.Proxy.Port)));
        Assert.That(RevocationList.Parse(list, rig.Options.Authority.Certificate).Contains(leaf), Is.False);
        Assert.That((int)(await direct.GetAsync(new Uri(url, "/guessed.crl"))).StatusCode, Is.EqualTo(400));
    }
}
