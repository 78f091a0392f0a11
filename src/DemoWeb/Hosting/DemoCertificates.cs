using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace MyAdChoices.DemoWeb.Hosting;

/// <summary>A root that lives in memory for one run, and a certificate under it for each host that is asked for.</summary>
internal sealed class DemoCertificates : IDisposable
{
    private readonly BoundedCache<string, X509Certificate2> _byHost = new(1000);
    private readonly ECDsa _leafKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
    private readonly X509Certificate2 _root;

    public DemoCertificates()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN=Demo web root {Guid.NewGuid():N}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign, critical: true));
        request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));
        _root = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(30));
    }

    public string RootPem => _root.ExportCertificatePem();

    public X509Certificate2 For(string? host) => _byHost.GetOrAdd(string.IsNullOrEmpty(host) ? "localhost" : host, Issue);

    public void Dispose()
    {
        _byHost.Values().ForEach(certificate => certificate.Dispose());
        _leafKey.Dispose();
        _root.Dispose();
    }

    private X509Certificate2 Issue(string host)
    {
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName(host);
        var request = new CertificateRequest("CN=Demo web site", _leafKey, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([new Oid("1.3.6.1.5.5.7.3.1")], critical: false));
        request.CertificateExtensions.Add(X509AuthorityKeyIdentifierExtension.CreateFromCertificate(_root, true, false));
        using var issued = request.Create(_root, _root.NotBefore, _root.NotAfter, [1, .. RandomNumberGenerator.GetBytes(15)]);
        using var withKey = issued.CopyWithPrivateKey(_leafKey);

        // Windows cannot serve TLS with a key that exists only in memory.
        return OperatingSystem.IsWindows()
            ? X509CertificateLoader.LoadPkcs12(withKey.Export(X509ContentType.Pkcs12), null)
            : new X509Certificate2(withKey);
    }
}
