using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace MyAdChoices.Proxy;

/// <summary>The leaves in use. They live in memory only, and each is replaced after a day. All go when none is asked for.</summary>
internal sealed class LeafCache : IDisposable
{
    public const int Capacity = 512;

    /// <summary>OpenSSL holds about 70 KB for each leaf, and a new one takes a few milliseconds.</summary>
    public static readonly TimeSpan IdleLimit = TimeSpan.FromMinutes(1);

    private static readonly TimeSpan RenewAfter = TimeSpan.FromDays(1);

    private readonly BoundedCache<string, (SslStreamCertificateContext Context, DateTimeOffset Issued)> _leaves = new(Capacity);
    private readonly CertificateAuthority _authority;
    private readonly TimeProvider _time;
    private readonly Lazy<X509Certificate2> _keyHolder;
    private readonly ITimer _idle;

    public LeafCache(CertificateAuthority authority, TimeProvider time)
    {
        (_authority, _time, _keyHolder) = (authority, time, new(() => ImportKey(authority, time)));
        _idle = time.CreateTimer(_ => _leaves.Clear(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    /// <param name="proxyPort">Where the leaf says that its revocation list is.</param>
    public SslStreamCertificateContext For(string host, int proxyPort)
    {
        _idle.Change(IdleLimit, Timeout.InfiniteTimeSpan);
        var now = _time.GetUtcNow();
        // The distance counts in both directions, because a clock can be put back.
        if (!_leaves.TryGet(host, out var leaf) || (now - leaf.Issued).Duration() >= RenewAfter)
        {
            using var bare = _authority.IssueLeaf(host, now, $"http://127.0.0.1:{proxyPort}{_authority.RevocationListPath}");
            using var key = _keyHolder.Value.GetECDsaPrivateKey()!;
            leaf = (SslStreamCertificateContext.Create(bare.CopyWithPrivateKey(key), additionalCertificates: null, offline: true), now);
            _leaves.Set(host, leaf);
        }

        return leaf.Context;
    }

    public void Dispose()
    {
        _idle.Dispose();
        if (_keyHolder.IsValueCreated)
        {
            _keyHolder.Value.Dispose();
        }
    }

    // SChannel cannot use a key that exists only in this process. Importing it makes a key file, which all leaves then share,
    // and which Windows deletes when this certificate is disposed.
    private static X509Certificate2 ImportKey(CertificateAuthority authority, TimeProvider time)
    {
        using var bare = authority.IssueLeaf("key.invalid", time.GetUtcNow());
        using var withKey = authority.WithLeafKey(bare);
        var package = withKey.Export(X509ContentType.Pkcs12);
        try
        {
            return X509CertificateLoader.LoadPkcs12(package, password: null);
        }
        finally
        {
            CryptographicOperations.ZeroMemory(package);
        }
    }
}
