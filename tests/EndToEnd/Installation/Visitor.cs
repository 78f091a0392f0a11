using System.Net;
using System.Security.Cryptography.X509Certificates;

namespace MyAdChoices.EndToEnd.Tests.Installation;

internal static class Visitor
{
    /// <summary>Asks for top-level pages, and trusts only <paramref name="authority"/>: the CA as it was before a fault.</summary>
    public static HttpClient Through(int proxyPort, X509Certificate2 authority)
    {
        var trust = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            CustomTrustStore = { authority },
        };
        return new HttpClient(new SocketsHttpHandler { Proxy = new WebProxy("127.0.0.1", proxyPort), SslOptions = { CertificateChainPolicy = trust } })
        {
            DefaultRequestHeaders = { { "Accept", "text/html" }, { "Sec-Fetch-Dest", "document" } },
        };
    }
}
