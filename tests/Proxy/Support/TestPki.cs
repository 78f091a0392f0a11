using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace MyAdChoices.Proxy.Tests;

/// <summary>The certificates of the mock origins.</summary>
internal static class TestPki
{
    private static readonly ECDsa LeafKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);

    public static X509Certificate2 Root { get; } = Authority("Test origins", issuer: null);

    public static X509Certificate2 Origin { get; } = Leaf(Root);

    public static string LeafKeyPin => Convert.ToBase64String(SHA256.HashData(LeafKey.ExportSubjectPublicKeyInfo()));

    public static string LeafKeyPem => LeafKey.ExportPkcs8PrivateKeyPem();

    public static X509Certificate2 Authority(string name, X509Certificate2 issuer)
    {
        var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign | X509KeyUsageFlags.CrlSign, true));
        return Sign(request, key, issuer, daysLeft: issuer is null ? 30 : 20);
    }

    /// <param name="issuer">Null for a self-signed one.</param>
    public static X509Certificate2 Leaf(X509Certificate2 issuer, string name = "site.test", int daysLeft = 10, X509Extension extension = null)
    {
        var request = new CertificateRequest($"CN={name}", LeafKey, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName(name);
        names.AddDnsName($"*.{name}");
        names.AddDnsName("xn--e1afmkfd.test");
        names.AddIpAddress(IPAddress.IPv6Loopback);
        request.CertificateExtensions.Add(names.Build());
        if (extension is not null)
        {
            request.CertificateExtensions.Add(extension);
        }

        return Sign(request, LeafKey, issuer, daysLeft);
    }

    public static X509ChainPolicy Trusting(params X509Certificate2[] roots)
    {
        var policy = new X509ChainPolicy { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
        policy.CustomTrustStore.AddRange(roots);
        return policy;
    }

    private static X509Certificate2 Sign(CertificateRequest request, ECDsa key, X509Certificate2 issuer, int daysLeft)
    {
        var (from, until) = (DateTimeOffset.UtcNow.AddDays(-5), DateTimeOffset.UtcNow.AddDays(daysLeft));
        var signed = issuer is null
            ? request.CreateSelfSigned(from, until)
            : request.Create(issuer, from, until, [1, .. RandomNumberGenerator.GetBytes(8)]).CopyWithPrivateKey(key);
        return X509CertificateLoader.LoadPkcs12(signed.Export(X509ContentType.Pkcs12), password: null);
    }
}
