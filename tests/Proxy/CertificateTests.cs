using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Time.Testing;

namespace MyAdChoices.Proxy.Tests;

internal sealed class CertificateTests
{
    [Test]
    public async Task Creators_that_race_end_up_with_one_authority_that_only_its_owner_can_read()
    {
        using var folder = new TemporaryFolder();
        var certs = folder.File("certs");
        Assert.That(CertificateAuthority.Find(certs), Is.Null);

        var all = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ =>
            Task.Factory.StartNew(() => CertificateAuthority.LoadOrCreate(certs, TimeProvider.System), TaskCreationOptions.LongRunning)));

        Assert.That(all.Select(authority => (authority.CertificatePem, authority.LeafKeyPin)).Distinct().Count(), Is.EqualTo(1));
        Assert.That(all[0].Certificate.HasPrivateKey || all[0].CertificatePem.Contains("KEY-", StringComparison.Ordinal), Is.False);
        if (!OperatingSystem.IsWindows())
        {
            Assert.That(File.GetUnixFileMode(Path.Combine(certs, CertificateAuthority.FileName)), Is.EqualTo(UnixFileMode.UserRead | UnixFileMode.UserWrite));
        }
    }

    [Test]
    public void A_damaged_file_is_explained_and_kept_until_renewal([Values("empty", "cut", "mixed")] string damage)
    {
        using var folder = new TemporaryFolder();
        var path = folder.File(CertificateAuthority.FileName);
        var old = CertificateAuthority.LoadOrCreate(folder.Path, TimeProvider.System);
        var text = File.ReadAllText(path);
        var damaged = damage switch { "empty" => "", "cut" => text[..^100], _ => $"{TestPki.Root.ExportCertificatePem()}\n{text[old.CertificatePem.Length..]}" };
        File.WriteAllText(path, damaged);

        Assert.That(() => CertificateAuthority.LoadOrCreate(folder.Path, TimeProvider.System), Throws.TypeOf<InvalidDataException>().With.Message.Contains("ca renew"));
        Assert.That(File.ReadAllText(path), Is.EqualTo(damaged));

        var renewed = CertificateAuthority.Renew(folder.Path, TimeProvider.System);
        Assert.That(renewed.Certificate.Subject, Is.Not.EqualTo(old.Certificate.Subject));
        Assert.That(CertificateAuthority.LoadOrCreate(folder.Path, TimeProvider.System).LeafKeyPin, Is.EqualTo(renewed.LeafKeyPin).And.Not.EqualTo(old.LeafKeyPin));
    }

    [Test]
    public void Leaves_are_short_lived_with_random_serials_in_a_bounded_cache_that_renews()
    {
        using var folder = new TemporaryFolder();
        var time = new FakeTimeProvider(DateTimeOffset.UtcNow);
        var authority = CertificateAuthority.LoadOrCreate(folder.Path, time);
        using var cache = new LeafCache(authority, time);

        var leaves = Enumerable.Range(0, 1000).Select(number => cache.For($"{number}.test", 8470).TargetCertificate).ToList();

        Assert.That(leaves.Select(leaf => leaf.SerialNumber), Is.Unique);
        Assert.That(leaves[0].NotAfter.ToUniversalTime() - leaves[0].NotBefore.ToUniversalTime(), Is.EqualTo(TimeSpan.FromDays(7)));
        Assert.That(Convert.ToBase64String(SHA256.HashData(leaves[0].PublicKey.ExportSubjectPublicKeyInfo())), Is.EqualTo(authority.LeafKeyPin));
        Assert.That(cache.For("999.test", 8470).TargetCertificate, Is.SameAs(leaves[999]));
        Assert.That(cache.For("0.test", 8470).TargetCertificate, Is.Not.SameAs(leaves[0]));
        time.AdjustTime(time.GetUtcNow().AddDays(30));
        Assert.That(new DateTimeOffset(cache.For("999.test", 8470).TargetCertificate.NotAfter), Is.GreaterThan(time.GetUtcNow()));
        Assert.That(Directory.GetFiles(folder.Path).Select(Path.GetFileName), Is.EquivalentTo(new[] { CertificateAuthority.FileName, "ca.lock" }));
    }

    [Test]
    public void Leaves_stay_while_any_is_asked_for_and_go_at_rest()
    {
        using var folder = new TemporaryFolder();
        var time = new FakeTimeProvider(DateTimeOffset.UtcNow);
        using var cache = new LeafCache(CertificateAuthority.LoadOrCreate(folder.Path, time), time);
        var first = cache.For("a.test", 8470);

        time.Advance(LeafCache.IdleLimit * 0.9);
        cache.For("b.test", 8470);
        time.Advance(LeafCache.IdleLimit * 0.9);
        Assert.That(cache.For("a.test", 8470), Is.SameAs(first));

        time.Advance(LeafCache.IdleLimit);
        Assert.That(cache.For("a.test", 8470), Is.Not.SameAs(first));
    }

    [TestCase("127.0.0.1")]
    [TestCase("::1")]
    [TestCase("-odd_name-.test")]
    [TestCase("a123456789a123456789a123456789a123456789.a123456789a123456789a123456789.test")]
    public void A_leaf_names_its_host_and_no_other(string host)
    {
        using var folder = new TemporaryFolder();

        var leaf = CertificateAuthority.LoadOrCreate(folder.Path, TimeProvider.System).IssueLeaf(host, DateTimeOffset.UtcNow);

        var names = leaf.Extensions.OfType<X509SubjectAlternativeNameExtension>().Single();
        var isAddress = System.Net.IPAddress.TryParse(host, out _);
        Assert.That(isAddress ? names.EnumerateIPAddresses().Select(address => address.ToString()) : names.EnumerateDnsNames(), Is.EqualTo(new[] { host }));
    }
}
