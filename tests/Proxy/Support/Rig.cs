using System.Collections.Concurrent;
using System.Globalization;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Serilog;
using Serilog.Core;
using Serilog.Events;

namespace MyAdChoices.Proxy.Tests;

/// <summary>A real proxy that sends every host to one loopback origin, and the clients that use it.</summary>
internal sealed class Rig : IAsyncDisposable, ILogEventSink
{
    public const string Reserved = "overlay.myadchoices.invalid";
    public const string Navigation = "Sec-Fetch-Dest: document\r\nSec-Fetch-Mode: navigate\r\nAccept: text/html\r\n";

    /// <summary>As long as the real one, so that it pushes the rest of a page as far.</summary>
    public static readonly string Script = $"window.inserted=(window.inserted||0)+1;document.currentScript.remove();/*{new string('x', 20_000)}*/";
    public static readonly string Element = $"<script>{Script}</script>";

    private readonly TemporaryFolder _folder = new();

    public ProxyServer Proxy { get; private set; }

    public ProxyOptions Options { get; private set; }

    public TestHook Hook { get; } = new();

    /// <summary>What was logged at Information and above.</summary>
    public ConcurrentQueue<string> Log { get; } = new();

    public static Task<Rig> StartAsync(int originPort, Func<ProxyOptions, ProxyOptions> adjust = null) =>
        StartAsync(new UpstreamOptions(HostMap: $"*=127.0.0.1:{originPort}"), adjust);

    public static async Task<Rig> StartAsync(UpstreamOptions upstream, Func<ProxyOptions, ProxyOptions> adjust = null, TimeProvider time = null)
    {
        var rig = new Rig();
        var log = new LoggerConfiguration().WriteTo.Sink(rig).CreateLogger();
        time ??= TimeProvider.System;
        await File.WriteAllTextAsync(rig._folder.File("roots.pem"), TestPki.Root.ExportCertificatePem());
        var options = new ProxyOptions
        {
            Authority = CertificateAuthority.LoadOrCreate(rig._folder.Path, time),
            Upstream = new Upstream(upstream with { TrustedCaFile = rig._folder.File("roots.pem") }),
            Tunnels = new TunnelList(rig._folder.Path, time, log),
            Addition = new PageAddition(Script, Reserved),
            Time = time,
            Log = log,
        };
        rig.Options = adjust?.Invoke(options) ?? options;
        rig.Proxy = await ProxyServer.StartAsync(rig.Options, rig.Hook);
        return rig;
    }

    /// <summary>Sends one GET through a new proxy to an origin that gives <paramref name="response"/>.</summary>
    public static async Task<(Message Sent, Message Received)> PassAsync(string response, string headers = Navigation, string path = "/")
    {
        using var origin = new RawOrigin(response);
        await using var rig = await StartAsync(origin.Port);
        var received = await rig.GetAsync(path, headers);
        return (origin.Requests.Single(), received);
    }

    public async Task<NetworkStream> OpenAsync()
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        await socket.ConnectAsync(IPAddress.Loopback, Proxy.Port);
        return new NetworkStream(socket, ownsSocket: true);
    }

    public async Task<NetworkStream> ConnectAsync(string authority = "site.test:443")
    {
        var stream = await OpenAsync();
        Assert.That((await stream.ExchangeAsync($"CONNECT {authority} HTTP/1.1\r\nHost: {authority}\r\n\r\n")).Status, Is.EqualTo(200));
        return stream;
    }

    /// <summary>Trusts both the proxy and the origins, unless it is given <paramref name="onlyRoot"/>.</summary>
    public async Task<SslStream> TlsAsync(string host = "site.test", X509Certificate2 onlyRoot = null, X509Certificate2 identity = null)
    {
        var tls = new SslStream(await ConnectAsync($"{host}:443"));
        try
        {
            await tls.AuthenticateAsClientAsync(new SslClientAuthenticationOptions
            {
                TargetHost = host.Trim('[', ']'),
                CertificateChainPolicy = onlyRoot is null ? TestPki.Trusting(Options.Authority.Certificate, TestPki.Root) : TestPki.Trusting(onlyRoot),
                ClientCertificateContext = identity is null ? null : SslStreamCertificateContext.Create(identity, null, offline: true),
            });
            return tls;
        }
        catch
        {
            await tls.DisposeAsync();
            throw;
        }
    }

    public async Task<Message> GetAsync(string path = "/", string headers = "", string host = "site.test")
    {
        await using var tls = await TlsAsync(host);
        return await tls.ExchangeAsync($"GET {path} HTTP/1.1\r\nHost: {host}\r\n{headers}\r\n");
    }

    public async Task<Message> SendPlainAsync(string request)
    {
        await using var stream = await OpenAsync();
        return await stream.ExchangeAsync(request);
    }

    public Task<Message> GetPlainAsync(string url, string headers = "") =>
        SendPlainAsync($"GET {url} HTTP/1.1\r\nHost: {new Uri(url).Authority}\r\n{headers}\r\n");

    public async Task<bool> IsTunnelledAsync(string host = "site.test")
    {
        await using var tls = await TlsAsync(host);
        return !tls.RemoteCertificate.Issuer.Contains("MyAdChoices", StringComparison.Ordinal);
    }

    public HttpClient Client(int httpVersion = 2) => new(new SocketsHttpHandler
    {
        Proxy = new WebProxy($"http://127.0.0.1:{Proxy.Port}"),
        AllowAutoRedirect = false,
        MaxResponseHeadersLength = 128,
        RequestHeaderEncodingSelector = (_, _) => Encoding.Latin1,
        ResponseHeaderEncodingSelector = (_, _) => Encoding.Latin1,
        SslOptions = { CertificateChainPolicy = TestPki.Trusting(Options.Authority.Certificate, TestPki.Root) },
    })
    {
        DefaultRequestVersion = httpVersion == 2 ? HttpVersion.Version20 : HttpVersion.Version11,
    };

    public void Emit(LogEvent logEvent) => Log.Enqueue($"{logEvent.RenderMessage(CultureInfo.InvariantCulture)} {logEvent.Exception}");

    public async ValueTask DisposeAsync()
    {
        await Proxy.DisposeAsync();
        _folder.Dispose();
        Assert.That(Log, Has.None.Contains(".test"), "The log names no host.");
        Assert.That(Log, Has.None.StartsWith("A connection failed"));
    }
}
