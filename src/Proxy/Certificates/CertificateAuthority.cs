using System.Formats.Asn1;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace MyAdChoices.Proxy;

/// <summary>Outside its dates no browser accepts the CA, so the proxy tunnels every host.</summary>
public enum AuthorityState
{
    Valid,
    Expired,

    /// <summary>The clock is behind, or was ahead when the CA was made.</summary>
    NotYetValid,
}

/// <summary>This installation's root certificate, and the key that all of its leaves share.</summary>
public sealed class CertificateAuthority
{
    internal const string FileName = "ca-key.pem";
    internal static readonly TimeSpan LeafLifetime = TimeSpan.FromDays(7);
    private static readonly TimeSpan Lifetime = TimeSpan.FromDays(3650);
    private static readonly TimeSpan ClockSlack = TimeSpan.FromDays(1);
    private static readonly X509EnhancedKeyUsageExtension ServersOnly = new([new Oid("1.3.6.1.5.5.7.3.1")], critical: false);

    private readonly X509SignatureGenerator _signer;
    private readonly ECDsa _leafKey;
    private readonly Lock _signing = new();

    private CertificateAuthority(X509Certificate2 certificate, ECDsa key, ECDsa leafKey)
    {
        Certificate = certificate;
        CertificatePem = certificate.ExportCertificatePem() + "\n";
        LeafKeyPin = Convert.ToBase64String(SHA256.HashData(leafKey.ExportSubjectPublicKeyInfo()));
        (Starts, Expires) = (certificate.NotBefore, certificate.NotAfter);
        RevocationListPath = $"/{certificate.Thumbprint}.crl";
        _signer = X509SignatureGenerator.CreateForECDsa(key);
        _leafKey = leafKey;
    }

    /// <summary>Without its private key.</summary>
    public X509Certificate2 Certificate { get; }

    public string CertificatePem { get; }

    /// <summary>The base64 SHA-256 of the leaves' public key, for Chromium's <c>--ignore-certificate-errors-spki-list</c>.</summary>
    public string LeafKeyPin { get; }

    /// <summary>On the proxy's port. No web page can guess it, and Windows' cache keeps one CA's list apart from another's.</summary>
    internal string RevocationListPath { get; }

    private DateTimeOffset Starts { get; }

    private DateTimeOffset Expires { get; }

    /// <exception cref="InvalidDataException">The file in <paramref name="folder"/> is damaged. It is left as it is.</exception>
    public static CertificateAuthority LoadOrCreate(string folder, TimeProvider time)
    {
        var path = Path.Combine(folder, FileName);
        if (!File.Exists(path))
        {
            using var turn = OwnerFolder.Lock(folder, "ca.lock");
            if (!File.Exists(path))
            {
                Create(path, time);
            }
        }

        return Load(path);
    }

    /// <summary>Null if there is none yet. Creates nothing.</summary>
    /// <exception cref="InvalidDataException">The file in <paramref name="folder"/> is damaged.</exception>
    public static CertificateAuthority? Find(string folder) => Path.Combine(folder, FileName) is var path && File.Exists(path) ? Load(path) : null;

    /// <summary>Valid also when <paramref name="folder"/> has none, or one that cannot be read.</summary>
    public static AuthorityState StateIn(string folder, DateTimeOffset now)
    {
        try
        {
            return Find(folder)?.StateAt(now) ?? AuthorityState.Valid;
        }
        catch (Exception failure) when (failure is IOException or InvalidDataException or UnauthorizedAccessException)
        {
            return AuthorityState.Valid;
        }
    }

    /// <summary>Replaces the authority and both keys. The new certificate has to be trusted afresh.</summary>
    public static CertificateAuthority Renew(string folder, TimeProvider time)
    {
        var path = Path.Combine(folder, FileName);
        using var turn = OwnerFolder.Lock(folder, "ca.lock");
        Create(path, time);
        return Load(path);
    }

    public AuthorityState StateAt(DateTimeOffset now) =>
        now < Starts ? AuthorityState.NotYetValid : now >= Expires ? AuthorityState.Expired : AuthorityState.Valid;

    /// <summary>Always empty. Programs that use SChannel, such as Windows' curl, refuse a leaf whose list they cannot fetch.</summary>
    internal byte[] IssueRevocationList(DateTimeOffset now)
    {
        lock (_signing)
        {
            return new CertificateRevocationListBuilder().Build(
                Certificate.SubjectName, _signer, now.ToUnixTimeSeconds(), now + LeafLifetime, HashAlgorithmName.SHA256,
                X509AuthorityKeyIdentifierExtension.CreateFromCertificate(Certificate, true, false), now - ClockSlack);
        }
    }

    internal X509Certificate2 WithLeafKey(X509Certificate2 leaf)
    {
        lock (_signing)
        {
            return leaf.CopyWithPrivateKey(_leafKey);
        }
    }

    /// <summary>Without its private key.</summary>
    internal X509Certificate2 IssueLeaf(string host, DateTimeOffset now, string? revocationListUrl = null)
    {
        var subject = new X500DistinguishedNameBuilder();
        subject.AddOrganizationName("MyAdChoices");
        if (host.Length <= 64)
        {
            subject.AddCommonName(host);
        }

        lock (_signing)
        {
            var request = new CertificateRequest(subject.Build(), _leafKey, HashAlgorithmName.SHA256);
            request.CertificateExtensions.Add(AlternativeName(host));
            request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForEndEntity(critical: true));
            request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.DigitalSignature, critical: true));
            request.CertificateExtensions.Add(ServersOnly);
            request.CertificateExtensions.Add(X509AuthorityKeyIdentifierExtension.CreateFromCertificate(Certificate, true, false));
            if (revocationListUrl is not null)
            {
                request.CertificateExtensions.Add(CertificateRevocationListBuilder.BuildCrlDistributionPointExtension([revocationListUrl]));
            }

            return request.Create(Certificate.SubjectName, _signer, now - ClockSlack, now - ClockSlack + LeafLifetime, RandomSerial());
        }
    }

    private static X509SubjectAlternativeNameExtension AlternativeName(string host)
    {
        // Written directly, because SubjectAlternativeNameBuilder refuses names that browsers accept, such as "-a.example".
        var writer = new AsnWriter(AsnEncodingRules.DER);
        using (writer.PushSequence())
        {
            var (tag, value) = IPAddress.TryParse(host, out var address) ? (7, address.GetAddressBytes()) : (2, Encoding.ASCII.GetBytes(host));
            writer.WriteOctetString(value, new Asn1Tag(TagClass.ContextSpecific, tag));
        }

        return new X509SubjectAlternativeNameExtension(writer.Encode());
    }

    private static byte[] RandomSerial() => [(byte)RandomNumberGenerator.GetInt32(1, 0x80), .. RandomNumberGenerator.GetBytes(15)];

    // One file holds all three parts, so that no crash can leave a certificate beside the wrong key.
    private static void Create(string path, TimeProvider time)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var leafKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var name = new X500DistinguishedName($"CN=MyAdChoices local CA {RandomNumberGenerator.GetHexString(8)}, O=MyAdChoices");
        var request = new CertificateRequest(name, key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority(pathLengthConstraint: 0));
        request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign | X509KeyUsageFlags.CrlSign, critical: true));
        request.CertificateExtensions.Add(ServersOnly);
        request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));
        var now = time.GetUtcNow();
        using var certificate = request.Create(name, X509SignatureGenerator.CreateForECDsa(key), now - ClockSlack, now + Lifetime, RandomSerial());
        OwnerFolder.DeleteUnfinishedCopies(path);
        DurableFile.WriteAllText(path, $"{certificate.ExportCertificatePem()}\n{key.ExportPkcs8PrivateKeyPem()}\n{leafKey.ExportPkcs8PrivateKeyPem()}\n");
    }

    private static CertificateAuthority Load(string path)
    {
        OwnerFolder.KeepPrivate(path);
        try
        {
            var text = SavedText.Read(path, maxBytes: 64 * 1024).AsSpan();
            var certificate = X509CertificateLoader.LoadCertificate(NextBlock(ref text));
            var key = NextKey(ref text);
            return key.ExportSubjectPublicKeyInfo().AsSpan().SequenceEqual(certificate.PublicKey.ExportSubjectPublicKeyInfo())
                ? new CertificateAuthority(certificate, key, NextKey(ref text))
                : throw new CryptographicException("The key does not belong to the certificate.");
        }
        catch (Exception failure) when (failure is CryptographicException or ArgumentException or InvalidDataException)
        {
            throw new InvalidDataException(
                $"The certificate authority in {path} is damaged. Restore that file, or run 'myadchoices ca renew' and trust the new certificate.", failure);
        }
    }

    private static ECDsa NextKey(ref ReadOnlySpan<char> text)
    {
        var key = ECDsa.Create();
        key.ImportPkcs8PrivateKey(NextBlock(ref text), out _);
        return key;
    }

    private static byte[] NextBlock(ref ReadOnlySpan<char> text)
    {
        var fields = PemEncoding.Find(text);
        var block = Convert.FromBase64String(text[fields.Base64Data].ToString());
        text = text[fields.Location.End..];
        return block;
    }
}
