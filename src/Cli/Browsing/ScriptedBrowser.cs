using System.Net;
using System.Net.Http.Json;
using System.Security.Cryptography.X509Certificates;
using System.Text.RegularExpressions;

namespace MyAdChoices.Cli.Browsing;

/// <summary>
/// Reads the demo web through the proxy, far faster than a real browser could. It keeps cookies, loads each page's pixels and
/// frames, and reports the ads in them as the in-page script does.
/// </summary>
internal sealed partial class ScriptedBrowser : IDisposable
{
    private const string ReportUrl = "https://overlay.myadchoices.invalid/report";

    private readonly HttpClient _http;

    public ScriptedBrowser(int proxyPort, X509Certificate2 proxyRoot)
    {
        var trust = new X509ChainPolicy { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
        trust.CustomTrustStore.Add(proxyRoot);
        _http = new HttpClient(new SocketsHttpHandler { Proxy = new WebProxy("127.0.0.1", proxyPort), SslOptions = { CertificateChainPolicy = trust } });
    }

    public int AdsReported { get; private set; }

    public async Task ReadAsync(string url, CancellationToken cancellation)
    {
        var page = Guid.NewGuid().ToString("N");
        var html = await GetAsync(url, "document", null, cancellation);
        await ReportAsync(url, new { type = "question", page, url, top = true, hello = true }, cancellation);
        foreach (Match part in Part().Matches(html))
        {
            var (partUrl, isFrame) = (WebUtility.HtmlDecode(part.Groups["url"].Value), part.Groups["tag"].Value == "iframe");
            var body = await GetAsync(partUrl, isFrame ? "iframe" : "image", OriginOf(url) + "/", cancellation);
            if (isFrame && ClickLink().Match(body) is { Success: true } link)
            {
                string[] clicks = [WebUtility.HtmlDecode(link.Groups["url"].Value)];
                var sighting = new { id = Guid.NewGuid().ToString("N"), clicks, html = body, text = "" };
                await ReportAsync(partUrl, new { type = "sighting", page, url = partUrl, topUrl = url, sighting }, cancellation);
                AdsReported++;
            }
        }

        await ReportAsync(url, new { type = "left", page, url, top = true }, cancellation);
    }

    public void Dispose() => _http.Dispose();

    private static string OriginOf(string url) => new Uri(url).GetLeftPart(UriPartial.Authority);

    [GeneratedRegex("""<(?<tag>img|iframe) [^>]*src="(?<url>https://[a-z]+\.test/[^"]*)""")]
    private static partial Regex Part();

    [GeneratedRegex("""href="(?<url>https://[a-z]+\.test/click\?[^"]*)""")]
    private static partial Regex ClickLink();

    private async Task<string> GetAsync(string url, string destination, string? referer, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, url)
        {
            Headers = { { "Sec-Fetch-Dest", destination }, { "Accept", destination == "image" ? "image/*" : "text/html" } },
        };
        request.Headers.Referrer = referer is null ? null : new Uri(referer);
        using var response = await _http.SendAsync(request, cancellation);
        return await response.EnsureSuccessStatusCode().Content.ReadAsStringAsync(cancellation);
    }

    private async Task ReportAsync(string from, object report, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, ReportUrl) { Content = JsonContent.Create(report) };
        request.Headers.Add("Origin", OriginOf(from));
        using var response = await _http.SendAsync(request, cancellation);
        response.EnsureSuccessStatusCode();
    }
}
