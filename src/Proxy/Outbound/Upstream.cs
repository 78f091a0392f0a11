using System.Collections.Concurrent;
using System.Net;
using System.Security.Authentication;
using System.Text;

namespace MyAdChoices.Proxy;

/// <summary>The way out to the internet, for the proxy and for the product's own fetches.</summary>
public sealed class Upstream
{
    private readonly Dialer _dialer;
    private readonly OriginTrust _trust;
    private readonly SslProtocols _tlsVersions;
    private readonly ConcurrentDictionary<(AddressPolicy, NetworkSide), Lazy<HttpMessageInvoker>> _plainClients = new();

    /// <exception cref="FormatException">A setting is wrong. The message names it.</exception>
    public Upstream(UpstreamOptions options)
    {
        _dialer = new Dialer(new HostMap(options.HostMap), options.Names);
        _trust = new OriginTrust(options.TrustedCaFile, options.FetchRoots);
        _tlsVersions = options.TlsVersions;
        CompanyProxy = CompanyProxy.Parse(options.Proxy);
    }

    internal CompanyProxy? CompanyProxy { get; }

    internal PublicHosts PublicHosts => _dialer.PublicHosts;

    /// <summary>Registers one of the product's own loopback ports, to which nothing may connect through this.</summary>
    public void RefusePort(int port) => _dialer.OwnPorts[port] = true;

    internal bool IsOwnPort(Endpoint target) => _dialer.IsOwnPort(target);

    internal bool MapsToLocalAddress(Endpoint target) => _dialer.MapsToLocalAddress(target);

    internal void ReleasePort(int port) => _dialer.OwnPorts.TryRemove(port, out _);

    /// <summary>A handler without cookies, redirects or decompression. Leave its callbacks alone: they hold the checks.</summary>
    public SocketsHttpHandler CreateHandler(AddressPolicy policy) => CreateHandler(policy, NetworkSide.Either, onClientCertificateRequest: null);

    /// <param name="onClientCertificateRequest">Hears of a host that asks for one, and says whether that host is now tunnelled.</param>
    internal SocketsHttpHandler CreateHandler(AddressPolicy policy, NetworkSide side, Func<string, bool>? onClientCertificateRequest)
    {
        // The addresses in a public site's certificate must not lead into the local network. An intranet's may lead anywhere.
        var downloads = PlainClient(policy, side == NetworkSide.Local ? NetworkSide.Either : side);
        var tls = new OriginHandshake(_trust, downloads, onClientCertificateRequest);
        return new SocketsHttpHandler
        {
            UseCookies = false,
            AllowAutoRedirect = false,
            AutomaticDecompression = DecompressionMethods.None,
            ActivityHeadersPropagator = null,
            UseProxy = CompanyProxy is { IsSocks: false },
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
            SslOptions = tls.OptionsFor(_tlsVersions),
            ConnectCallback = async (context, ct) =>
            {
                var url = context.InitialRequestMessage.RequestUri!;
                return CompanyProxy?.IsBypassed(url) == false
                    ? await _dialer.ConnectToProxyAsync(CompanyProxy.Endpoint, Endpoint.Of(url), policy, ct)
                    : await ConnectAsync(Endpoint.Of(url), policy, side, ct);
            },
            PlaintextStreamFilter = async (context, ct) =>
            {
                await tls.FinishAsync(context, ct);
                return context.NegotiatedHttpVersion.Major == 1
                    ? new ResponseHeadStream(context.PlaintextStream, context.InitialRequestMessage)
                    : context.PlaintextStream;
            },
        };
    }

    /// <summary>A byte stream to <paramref name="target"/>, through the company proxy if there is one.</summary>
    internal Task<Stream> ConnectAsync(Endpoint target, AddressPolicy policy, NetworkSide side, CancellationToken ct) => CompanyProxy switch
    {
        null => _dialer.ConnectAsync(target, policy, side, ct),
        { IsSocks: true } socks => ConnectThroughSocksAsync(socks, target, policy, ct),
        var http => http.TunnelAsync(PlainClient(policy, NetworkSide.Either).Value, target, ct),
    };

    private async Task<Stream> ConnectThroughSocksAsync(CompanyProxy socks, Endpoint target, AddressPolicy policy, CancellationToken ct)
    {
        var stream = await _dialer.ConnectToProxyAsync(socks.Endpoint, target, policy, ct);
        try
        {
            await Socks5.OpenAsync(stream, target, socks.Credentials as NetworkCredential, ct);
            return stream;
        }
        catch
        {
            await stream.DisposeAsync();
            throw;
        }
    }

    private Lazy<HttpMessageInvoker> PlainClient(AddressPolicy policy, NetworkSide side) =>
        _plainClients.GetOrAdd((policy, side), _ => new(() => new HttpMessageInvoker(CreateHandler(policy, side, onClientCertificateRequest: null))));
}
