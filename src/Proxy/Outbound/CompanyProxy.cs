using System.Net;
using System.Text;

namespace MyAdChoices.Proxy;

/// <summary>The HTTP or SOCKS5 proxy that all outgoing traffic has to cross.</summary>
internal sealed class CompanyProxy : IWebProxy
{
    private const int SocksPort = 1080;

    private CompanyProxy(Uri url)
    {
        IsSocks = url.Scheme != Uri.UriSchemeHttp;
        Endpoint = new Endpoint(url.IdnHost, url.Port < 0 ? SocksPort : url.Port);
        if (url.UserInfo.Length > 0)
        {
            var parts = url.UserInfo.Split(':', 2);
            var (user, password) = (Uri.UnescapeDataString(parts[0]), Uri.UnescapeDataString(parts.ElementAtOrDefault(1) ?? ""));
            if (IsSocks && Math.Max(Encoding.UTF8.GetByteCount(user), Encoding.UTF8.GetByteCount(password)) > Socks5.MaxFieldBytes)
            {
                throw new FormatException($"Upstream:Proxy has a user name or password of over {Socks5.MaxFieldBytes} bytes, which SOCKS5 cannot carry.");
            }

            Credentials = new NetworkCredential(user, password);
            BasicAuthorization = $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes($"{user}:{password}"))}";
        }
    }

    public Endpoint Endpoint { get; }

    public bool IsSocks { get; }

    /// <summary>Sent unasked, because a streamed request cannot be repeated after a challenge.</summary>
    public string? BasicAuthorization { get; }

    public ICredentials? Credentials { get; set; }

    // The message leaves the setting out, since it may hold a password.
    public static CompanyProxy? Parse(string? setting) =>
        string.IsNullOrWhiteSpace(setting) ? null
        : Uri.TryCreate(setting.Contains("://", StringComparison.Ordinal) ? setting.Trim() : $"http://{setting.Trim()}", UriKind.Absolute, out var url)
            && url is { Scheme: "http" or "socks5" or "socks5h", IdnHost: not "", PathAndQuery: "/", Fragment: "", Port: not 0 } ? new CompanyProxy(url)
        : throw new FormatException(
            "Upstream:Proxy is not the address of an HTTP or SOCKS5 proxy. Write it like http://HOST:PORT or socks5://USER:PASSWORD@HOST:PORT.");

    /// <summary>The path gives each destination a pool of its own, so that the check made when connecting holds for every request.</summary>
    public Uri GetProxy(Uri destination) => new($"http://{Endpoint}/{Uri.EscapeDataString(Endpoint.Of(destination).ToString())}");

    /// <summary>What needs a tunnel looks direct to the HTTP client: secure requests, WebSockets, and everything through SOCKS.</summary>
    public bool IsBypassed(Uri host) => IsSocks || host.Scheme != Uri.UriSchemeHttp;

    public async Task<Stream> TunnelAsync(HttpMessageInvoker client, Endpoint target, CancellationToken ct)
    {
        using var request = new HttpRequestMessage(HttpMethod.Connect, $"http://{target}/");
        request.Headers.TryAddWithoutValidation("Host", target.ToString());
        Authorize(request);
        var response = await client.SendAsync(request, ct);
        if (response.StatusCode != HttpStatusCode.OK)
        {
            response.Dispose();
            throw Refusal(response.StatusCode, target);
        }

        return await response.Content.ReadAsStreamAsync(ct);
    }

    public void Authorize(HttpRequestMessage request)
    {
        if (BasicAuthorization is not null)
        {
            request.Headers.TryAddWithoutValidation("Proxy-Authorization", BasicAuthorization);
        }
    }

    public static UpstreamException Refusal(HttpStatusCode status, Endpoint target) => status == HttpStatusCode.ProxyAuthenticationRequired
        ? SignInRefusal()
        : new(UpstreamFailure.CompanyProxy, $"The upstream proxy would not connect to {target}: it answered with status {(int)status}.");

    public static UpstreamException SignInRefusal() => new(
        UpstreamFailure.CompanyProxy, "The upstream proxy demands authentication, and Upstream:Proxy holds no user name and password that it accepts.");
}
