using System.Net;
using System.Text;

namespace MyAdChoices.Proxy;

/// <summary>The way out to the internet, for the proxy and for the product's own fetches.</summary>
public sealed class Upstream
{
    private readonly Dialer _dialer;
    private readonly OriginTrust _trust;
    private readonly Dictionary<AddressPolicy, Lazy<HttpMessageInvoker>> _plainClients;

    /// <exception cref="FormatException">A setting is wrong. The message names it.</exception>
    public Upstream(UpstreamOptions options)
    {
        _dialer = new Dialer(new HostMap(options.HostMap));
        _trust = new OriginTrust(options.TrustedCaFile);
        CompanyProxy = CompanyProxy.Parse(options.Proxy);
        _plainClients = Enum.GetValues<AddressPolicy>()
            .ToDictionary(policy => policy, policy => new Lazy<HttpMessageInvoker>(() => new HttpMessageInvoker(CreateHandler(policy))));
    }

    internal CompanyProxy? CompanyProxy { get; }

    /// <summary>Registers one of the product's own loopback ports, to which nothing may connect through this.</summary>
    public void RefusePort(int port) => _dialer.OwnPorts[port] = true;

    internal bool IsOwnPort(Endpoint target) => _dialer.IsOwnPort(target);

    internal void ReleasePort(int port) => _dialer.OwnPorts.TryRemove(port, out _);

    /// <summary>A handler without cookies, redirects or decompression. Leave its callbacks alone: they hold the checks.</summary>
    public SocketsHttpHandler CreateHandler(AddressPolicy policy) => CreateHandler(policy, onClientCertificateRequest: null);

    /// <param name="onClientCertificateRequest">Hears of a host that asks for one, and says whether that host is now tunnelled.</param>
    internal SocketsHttpHandler CreateHandler(AddressPolicy policy, Func<string, bool>? onClientCertificateRequest)
    {
        var tls = new OriginHandshake(_trust, _plainClients[policy], onClientCertificateRequest);
        return new SocketsHttpHandler
        {
            UseCookies = false,
            AllowAutoRedirect = false,
            AutomaticDecompression = DecompressionMethods.None,
            ActivityHeadersPropagator = null,
            UseProxy = CompanyProxy is not null,
            Proxy = CompanyProxy,
            RequestHeaderEncodingSelector = (_, _) => Encoding.Latin1,
            ResponseHeaderEncodingSelector = (_, _) => Encoding.Latin1,
#pragma warning disable CA2262 // The value is in kilobytes, as it should be.
            MaxResponseHeadersLength = Limits.HeaderBytes / 1024,
#pragma warning restore CA2262
            ConnectTimeout = Limits.Connect,
            EnableMultipleHttp2Connections = true,
            // After sleep or a change of network, a dead HTTP/2 connection would swallow every request to its host.
            KeepAlivePingPolicy = HttpKeepAlivePingPolicy.WithActiveRequests,
            KeepAlivePingDelay = TimeSpan.FromSeconds(30),
            KeepAlivePingTimeout = TimeSpan.FromSeconds(30),
            PooledConnectionLifetime = TimeSpan.FromMinutes(30),
            SslOptions = tls.Options,
            ConnectCallback = async (context, ct) =>
            {
                var url = context.InitialRequestMessage.RequestUri!;
                return CompanyProxy?.IsBypassed(url) == false
                    ? await _dialer.ConnectToProxyAsync(CompanyProxy.Endpoint, Endpoint.Of(url), policy, ct)
                    : await ConnectAsync(Endpoint.Of(url), policy, ct);
            },
            PlaintextStreamFilter = async (context, ct) =>
            {
                await tls.FinishAsync(context, ct);
                return context.NegotiatedHttpVersion.Major == 1 ? new ResponseHeadStream(context.PlaintextStream) : context.PlaintextStream;
            },
        };
    }

    /// <summary>A byte stream to <paramref name="target"/>, through the company proxy if there is one.</summary>
    internal Task<Stream> ConnectAsync(Endpoint target, AddressPolicy policy, CancellationToken ct) =>
        CompanyProxy?.TunnelAsync(_plainClients[policy].Value, target, ct) ?? _dialer.ConnectAsync(target, policy, ct);
}
