using System.Net;
using System.Net.Sockets;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;

namespace MyAdChoices.Proxy;

/// <summary>An intercepting HTTP proxy on loopback.</summary>
public sealed class ProxyServer : IAsyncDisposable
{
    private static readonly TimeSpan StopGrace = TimeSpan.FromMilliseconds(300);

    private readonly ProxyOptions _options;
    private readonly TunnelPolicy _tunnels;
    private readonly LeafCache _leaves;
    private readonly BrowserTraffic _browsers;
    private readonly WebApplication _services;
    private readonly RequestRouter _requests;
    private readonly CancellationTokenSource _stopping = new();
    private ListenOptions? _listener;
    private Task _warmUp = Task.CompletedTask;
    private int _disposed;

    private ProxyServer(ProxyOptions options, IProxyHook hook)
    {
        _options = options;
        var guarded = new GuardedHook(hook, options.Log);
        _tunnels = new TunnelPolicy(options, guarded);
        (_leaves, _browsers) = (new LeafCache(options.Authority, options.Time), new BrowserTraffic(options.Time));
        var connections = new ConnectionRouter(options, _tunnels, _leaves, _browsers, _stopping.Token);

        // The host only supplies services and is never started, so it handles no signals and adds no work to a request.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.AddHttpForwarder();
        builder.WebHost.UseKestrelCore().UseKestrelHttpsConfiguration().ConfigureKestrel(kestrel =>
        {
            AcceptWhatBrowsersSend(kestrel, options);
            kestrel.Listen(
                options.InheritedSocket is { } socket
                    ? new FileHandleEndPoint((ulong)socket, FileHandleType.Tcp)
                    : new IPEndPoint(IPAddress.Loopback, options.Port),
                listener => connections.Attach(_listener = listener));
        });
        builder.WebHost.UseSockets(sockets =>
        {
            // Nothing on the forwarding path blocks, so it need not change threads between the socket and the request.
            sockets.UnsafePreferInlineScheduling = true;
            sockets.WaitForDataBeforeAllocatingBuffer = false;
        });
        _services = builder.Build();
        _requests = new RequestRouter(options, guarded, _tunnels, _browsers, _services.Services);
    }

    public int Port { get; private set; }

    /// <summary>Whether clients refuse the proxy's certificates for every host.</summary>
    public bool CaSeemsUntrusted => _tunnels.CaSeemsUntrusted;

    public AuthorityState Authority => _tunnels.CheckAuthority();

    /// <summary>When a browser last connected or sent a request; null if none has since the start.</summary>
    public DateTimeOffset? LastBrowser => _browsers.Last;

    private IServer Server => _services.Services.GetRequiredService<IServer>();

    /// <exception cref="IOException">The port cannot be opened.</exception>
    public static async Task<ProxyServer> StartAsync(ProxyOptions options, IProxyHook hook, CancellationToken ct = default)
    {
        var proxy = new ProxyServer(options, hook);
        try
        {
            await proxy.Server.StartAsync(proxy._requests, ct);
        }
        catch (Exception failure)
        {
            await proxy.DisposeAsync();
            if (failure is not (IOException or SocketException))
            {
                throw;
            }

            throw new IOException(
                failure is IOException
                    ? $"Port {options.Port} is already in use. Stop the program that has it, or choose another with --set Proxy:Port=NUMBER."
                    : $"Port {options.Port} cannot be opened ({failure.Message}). Choose another with --set Proxy:Port=NUMBER.",
                failure);
        }

        proxy.Port = proxy._listener!.IPEndPoint?.Port ?? options.Port;
        options.Upstream.RefusePort(proxy.Port);
        proxy._tunnels.CheckAuthority();

        // The first leaf loads the system's root certificates, which no page should have to wait for.
        proxy._warmUp = Task.Run(() => proxy._leaves.For(options.Addition.ReservedHost, proxy.Port), CancellationToken.None);
        return proxy;
    }

    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref _disposed, 1) == 1)
        {
            return;
        }

        await _stopping.CancelAsync();
        using var grace = new CancellationTokenSource(StopGrace);
        await Server.StopAsync(grace.Token);
        _options.Upstream.ReleasePort(Port);
        _requests.Dispose();
        await _warmUp.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _leaves.Dispose();
        await _services.DisposeAsync();
        _stopping.Dispose();
    }

    private static void AcceptWhatBrowsersSend(KestrelServerOptions kestrel, ProxyOptions options)
    {
        kestrel.AddServerHeader = false;
        kestrel.AllowHostHeaderOverride = true;
        // Latin-1 maps each byte to one character and back, so header bytes pass unchanged.
        kestrel.RequestHeaderEncodingSelector = kestrel.ResponseHeaderEncodingSelector = _ => Encoding.Latin1;

        var limits = kestrel.Limits;
        limits.MaxConcurrentConnections = options.Connections;
        limits.MaxRequestLineSize = limits.MaxRequestHeadersTotalSize = limits.Http2.MaxRequestHeaderFieldSize = Limits.HeaderBytes;
        limits.MaxRequestHeaderCount = Limits.HeaderCount;
        limits.RequestHeadersTimeout = options.ClientStep;
        limits.MaxRequestBodySize = null;
        limits.MinRequestBodyDataRate = limits.MinResponseDataRate = null;
        limits.Http2.MaxStreamsPerConnection = 256;
    }
}
