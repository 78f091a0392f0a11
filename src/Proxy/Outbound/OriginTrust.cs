using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace MyAdChoices.Proxy;

/// <summary>An origin's certificates, leaf first, and what is wrong with them so far.</summary>
internal sealed record OriginChain(X509Certificate2[] Certificates, X509ChainStatusFlags Faults)
{
    /// <summary>All that the origin sent, kept only while there are faults: another root may need another path.</summary>
    public X509Certificate2Collection Sent { get; init; } = [];

    // Copies, because the chain's own certificates are disposed with it.
    public static OriginChain Of(X509Chain chain) => new(
        [.. chain.ChainElements.Select(element => new X509Certificate2(element.Certificate))],
        chain.ChainStatus.Aggregate(X509ChainStatusFlags.NoError, (all, status) => all | status.Status));
}

/// <summary>Has the system build a chain, and fetch a root that it trusts but has not installed.</summary>
internal delegate Task<OriginChain?> ChainWithFetchedRoots(X509Certificate2 leaf, X509Certificate2Collection known, CancellationToken ct);

/// <summary>Judges an origin's certificate in the browser's place. Its downloads take the same guarded way out as all other traffic.</summary>
internal sealed class OriginTrust(string? trustedCaFile, ChainWithFetchedRoots? fetchRoots)
{
    public const string ServerPurpose = "1.3.6.1.5.5.7.3.1";
    public const string WrongName = "was issued for a different name";
    private const int MaxMissingIssuers = 2;

    private readonly X509Certificate2Collection _extraRoots = ReadRoots(trustedCaFile);
    private readonly CertificateDownloads<X509Certificate2> _issuers = new(maxBytes: 64 * 1024, wait: TimeSpan.FromSeconds(10));
    private readonly CertificateDownloads<RevocationList> _revocations = new(maxBytes: 16 * 1024 * 1024, wait: TimeSpan.FromSeconds(2));

    public static X509ChainPolicy OfflinePolicy() => new()
    {
        RevocationMode = X509RevocationMode.NoCheck,
        DisableCertificateDownloads = true,
        ApplicationPolicy = { new Oid(ServerPurpose) },
    };

    public static UpstreamException Refusal(string host, string fault) => new(UpstreamFailure.BadCertificate, $"The TLS certificate of {host} {fault}.");

    /// <summary>Throws unless the chain is good, or could become so with an issuer or a root that is yet to be fetched.</summary>
    public OriginChain Begin(string host, X509Chain? built, SslPolicyErrors errors)
    {
        if (built is null || built.ChainElements.Count == 0 || errors.HasFlag(SslPolicyErrors.RemoteCertificateNotAvailable))
        {
            throw Refusal(host, "is missing");
        }

        if (errors.HasFlag(SslPolicyErrors.RemoteCertificateNameMismatch))
        {
            throw Refusal(host, WrongName);
        }

        var chain = OriginChain.Of(built);
        if (errors != SslPolicyErrors.None && chain.Faults == X509ChainStatusFlags.NoError)
        {
            chain = chain with { Faults = X509ChainStatusFlags.UntrustedRoot };
        }

        chain = WithExtraRoots(chain, built.ChainPolicy.ExtraStore);
        return chain.Faults == X509ChainStatusFlags.NoError ? chain
            : chain.Faults == X509ChainStatusFlags.PartialChain || (fetchRoots is not null && LacksRoot(chain))
                ? chain with { Sent = [.. built.ChainPolicy.ExtraStore.Select(sent => new X509Certificate2(sent))] }
            : throw Refusal(host, Describe(chain));
    }

    /// <summary>Fetches missing issuers, as browsers do, then throws unless the chain is good and not known to be revoked.</summary>
    public async Task FinishAsync(string host, OriginChain chain, HttpMessageInvoker client, CancellationToken ct)
    {
        chain = await WithFetchedRootsAsync(chain, chain.Sent, ct);
        for (var fetched = 0; chain.Faults == X509ChainStatusFlags.PartialChain && fetched < MaxMissingIssuers; fetched++)
        {
            if (CertificateLinks.Issuer(chain.Certificates[^1]) is not { } url
                || await _issuers.GetAsync(client, url, scope: "", X509CertificateLoader.LoadCertificate, ct) is not { } issuer)
            {
                break;
            }

            X509Certificate2Collection known = [.. chain.Certificates, issuer];
            chain = await WithFetchedRootsAsync(WithExtraRoots(Build(chain.Certificates[0], known, roots: null), known), known, ct);
        }

        if (chain.Faults != X509ChainStatusFlags.NoError)
        {
            throw Refusal(host, Describe(chain));
        }

        var revoked = await Task.WhenAll(chain.Certificates.Zip(chain.Certificates.Skip(1), (subject, issuer) => IsRevokedAsync(subject, issuer, client, ct)));
        if (revoked.Contains(true))
        {
            throw Refusal(host, "has been revoked");
        }
    }

    // A list that cannot be had counts as empty, as it does in browsers.
    private async Task<bool> IsRevokedAsync(X509Certificate2 subject, X509Certificate2 issuer, HttpMessageInvoker client, CancellationToken ct) =>
        CertificateLinks.RevocationList(subject) is { } url
        && await _revocations.GetAsync(client, url, scope: issuer.Thumbprint, bytes => RevocationList.Parse(bytes, issuer), ct) is { } list
        && list.Contains(subject);

    private static bool LacksRoot(OriginChain chain) =>
        (chain.Faults & (X509ChainStatusFlags.PartialChain | X509ChainStatusFlags.UntrustedRoot)) != 0;

    private async Task<OriginChain> WithFetchedRootsAsync(OriginChain chain, X509Certificate2Collection known, CancellationToken ct) =>
        fetchRoots is not null && LacksRoot(chain)
        && await fetchRoots(chain.Certificates[0], [.. chain.Certificates, .. known], ct) is { Certificates.Length: > 0 } other && !LacksRoot(other)
            ? other
            : chain;

    private OriginChain WithExtraRoots(OriginChain chain, X509Certificate2Collection sent)
    {
        if (chain.Faults == X509ChainStatusFlags.NoError || _extraRoots.Count == 0)
        {
            return chain;
        }

        var other = Build(chain.Certificates[0], [.. chain.Certificates, .. sent], _extraRoots);
        return LacksRoot(other) ? chain : other;
    }

    private static OriginChain Build(X509Certificate2 leaf, X509Certificate2Collection known, X509Certificate2Collection? roots)
    {
        using var chain = new X509Chain { ChainPolicy = OfflinePolicy() };
        chain.ChainPolicy.ExtraStore.AddRange(known);
        if (roots is not null)
        {
            chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
            chain.ChainPolicy.CustomTrustStore.AddRange(roots);
        }

        var good = chain.Build(leaf);
        var result = OriginChain.Of(chain);
        return good || result.Faults != X509ChainStatusFlags.NoError ? result : result with { Faults = X509ChainStatusFlags.UntrustedRoot };
    }

    private static string Describe(OriginChain chain) => chain switch
    {
        _ when chain.Faults.HasFlag(X509ChainStatusFlags.NotTimeValid) => "has expired or is not valid yet",
        { Certificates.Length: 1 } when chain.Faults.HasFlag(X509ChainStatusFlags.UntrustedRoot) => "is self-signed, and so not trusted",
        _ when LacksRoot(chain) => "comes from an issuer that is not trusted",
        _ => $"is not valid ({chain.Faults})",
    };

    private static X509Certificate2Collection ReadRoots(string? path)
    {
        X509Certificate2Collection roots = [];
        if (string.IsNullOrWhiteSpace(path))
        {
            return roots;
        }

        try
        {
            roots.ImportFromPem(SavedText.Read(path, maxBytes: 4 * 1024 * 1024));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or CryptographicException or InvalidDataException or ArgumentException)
        {
            throw new FormatException($"Upstream:TrustedCaFile cannot be read: {failure.Message} Point it at a file of PEM certificates.", failure);
        }

        return roots.Count > 0
            ? roots
            : throw new FormatException($"Upstream:TrustedCaFile names {path}, which holds no PEM certificate. Export the certificate as PEM (base64).");
    }
}
