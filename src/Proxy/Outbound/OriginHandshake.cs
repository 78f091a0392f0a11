using System.Net.Security;
using System.Runtime.CompilerServices;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;

namespace MyAdChoices.Proxy;

/// <summary>
/// Watches the TLS handshakes of one HTTP handler. Its callbacks cannot wait for a download, so the checks that need one
/// run in <see cref="FinishAsync"/>, which the handler awaits before it sends anything.
/// </summary>
internal sealed class OriginHandshake(OriginTrust trust, Lazy<HttpMessageInvoker> downloads, Func<string, bool>? onClientCertificateRequest)
{
    private readonly ConditionalWeakTable<object, Progress> _handshakes = [];

    public SslClientAuthenticationOptions OptionsFor(SslProtocols versions) => new()
    {
        EnabledSslProtocols = versions,
        CertificateChainPolicy = OriginTrust.OfflinePolicy(),
#pragma warning disable CA5359 // It refuses a certificate by throwing, which carries the cause to the error page.
        RemoteCertificateValidationCallback = Validate,
#pragma warning restore CA5359
        LocalCertificateSelectionCallback = onClientCertificateRequest is null ? null : NoticeCertificateRequest,
    };

    public async Task FinishAsync(SocketsHttpPlaintextStreamFilterContext context, CancellationToken ct)
    {
        if (context.PlaintextStream is not SslStream stream)
        {
            return;
        }

        var progress = _handshakes.GetOrCreateValue(stream);
        _handshakes.Remove(stream);
        var host = context.InitialRequestMessage.RequestUri!.IdnHost.TrimEnd('.');
        var chain = progress.Chain ?? throw OriginTrust.Refusal(host, "could not be checked");

        // The handler checks the name in the Host header, which a client may set to something else than the host it connected to.
        if (!host.Equals(stream.TargetHostName, StringComparison.OrdinalIgnoreCase) && !chain.Certificates[0].MatchesHostname(host))
        {
            throw OriginTrust.Refusal(host, OriginTrust.WrongName);
        }

        await trust.FinishAsync(host, chain, downloads.Value, ct);

        // A browser follows a redirect into the new tunnel. Another program may not, so its request goes on without a certificate.
        if (progress.AskedForCertificate && context.InitialRequestMessage.Headers.NonValidated.Contains("Sec-Fetch-Mode"))
        {
            throw new UpstreamException(UpstreamFailure.WantsClientCertificate, $"{host} asks for a client certificate, which only the browser has.");
        }
    }

    private bool Validate(object stream, X509Certificate? certificate, X509Chain? chain, SslPolicyErrors errors)
    {
        _handshakes.GetOrCreateValue(stream).Chain = trust.Begin(((SslStream)stream).TargetHostName, chain, errors);
        return true;
    }

    // This is called once before the handshake, without the origin's certificate, and again only if the origin asks for ours.
    private X509Certificate NoticeCertificateRequest(object stream, string host, X509CertificateCollection local, X509Certificate? remote, string[] issuers)
    {
        if (remote is not null || issuers.Length > 0)
        {
            _handshakes.GetOrCreateValue(stream).AskedForCertificate = onClientCertificateRequest!(host.TrimEnd('.').ToLowerInvariant());
        }

        return null!;
    }

    private sealed class Progress
    {
        public OriginChain? Chain { get; set; }

        public bool AskedForCertificate { get; set; }
    }
}
