using System.Net.Security;
using System.Security.Cryptography.X509Certificates;

namespace MyAdChoices.Proxy;

/// <summary>The leaves in use. They live in memory only, and each is replaced after a day.</summary>
internal sealed class LeafCache(CertificateAuthority authority, TimeProvider time)
{
    public const int Capacity = 512;
    private static readonly TimeSpan RenewAfter = TimeSpan.FromDays(1);

    private readonly BoundedCache<string, (SslStreamCertificateContext Context, DateTimeOffset Issued)> _leaves = new(Capacity);

    public SslStreamCertificateContext For(string host)
    {
        var now = time.GetUtcNow();
        // The distance counts in both directions, because a clock can be put back.
        if (!_leaves.TryGet(host, out var leaf) || (now - leaf.Issued).Duration() >= RenewAfter)
        {
            leaf = (SslStreamCertificateContext.Create(Usable(authority.IssueLeaf(host, now)), additionalCertificates: null, offline: true), now);
            _leaves.Set(host, leaf);
        }

        return leaf.Context;
    }

    // SChannel cannot use a key that exists only in this process. The imported one is deleted with the certificate object.
    private static X509Certificate2 Usable(X509Certificate2 leaf)
    {
        if (!OperatingSystem.IsWindows())
        {
            return leaf;
        }

        using (leaf)
        {
            return X509CertificateLoader.LoadPkcs12(leaf.Export(X509ContentType.Pkcs12), password: null);
        }
    }
}
