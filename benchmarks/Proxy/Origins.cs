using System.Collections.Concurrent;
using System.Globalization;
using System.IO.Compression;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace MyAdChoices.Proxy.Benchmarks;

/// <summary>The loopback sites: nginx for what has to be cheap to serve, and Kestrel for what has to be late or endless.</summary>
internal sealed class Origins : IAsyncDisposable
{
    public const string Publisher = "news.test";
    public const string ThirdParty = "widgets.test";
    public const int SmallBytes = 10 * 1024;
    public const int PageRequests = 200;
    public const int PageFrames = 40;
    public const long DownloadBytes = 2L << 30;
    public static readonly TimeSpan Delay = TimeSpan.FromMilliseconds(20);
    public static readonly string[] Hosts = [Publisher, ThirdParty, "images.test", "scripts.test", "styles.test"];

    // A GIF of one pixel. Decoders ignore what follows it.
    private static readonly byte[] Picture = [.. Convert.FromHexString("47494638396101000100800000000000FFFFFF2C00000000010001000002024401003B"), .. new byte[SmallBytes]];

    private Server _nginx = null!;
    private WebApplication _kestrel = null!;

    // With one certificate for all, a direct Chromium would share a connection between the hosts, and throttle it.
    private readonly ConcurrentDictionary<string, X509Certificate2> _ownCertificates = new();
    private Func<string, X509Certificate2> _issue = null!;

    /// <summary>Answers all below <c>/now/</c>, without the delay.</summary>
    public RequestDelegate AnswerAtOnce { get; set; } = null!;

    /// <summary>HTTP/1.1 only, which is all that Squid speaks.</summary>
    public int Http1Port => _nginx.Port;

    public int Http2Port { get; } = Server.FreePort();

    public int DelayedPort => new Uri(_kestrel.Urls.Single()).Port;

    public string RootFile { get; private init; } = "";

    public string RootKeyFile { get; private init; } = "";

    public X509Certificate2 Certificate { get; private set; } = null!;

    public static async Task<Origins> StartAsync(TemporaryFolder folder)
    {
        // Started by root, nginx and Squid go on as other users.
        File.SetUnixFileMode(folder.Path, File.GetUnixFileMode(folder.Path) | UnixFileMode.OtherExecute);
        var origins = new Origins { RootFile = folder.File("root.pem"), RootKeyFile = folder.File("root.key") };
        origins.WriteCertificates(folder);
        await origins.StartKestrelAsync();
        await origins.StartNginxAsync(folder);
        return origins;
    }

    public async ValueTask DisposeAsync()
    {
        _nginx.Dispose();
        await _kestrel.DisposeAsync();
    }

    private void WriteCertificates(TemporaryFolder folder)
    {
        ECDsa rootKey = ECDsa.Create(ECCurve.NamedCurves.nistP256), key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var rootRequest = new CertificateRequest("CN=Benchmark root", rootKey, HashAlgorithmName.SHA256);
        rootRequest.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        var root = rootRequest.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-2), DateTimeOffset.UtcNow.AddDays(2));
        Certificate = Issue(Hosts);
        _issue = host => Issue(host);
        File.WriteAllText(RootFile, root.ExportCertificatePem());
        File.WriteAllText(RootKeyFile, rootKey.ExportPkcs8PrivateKeyPem());
        File.WriteAllText(folder.File("origin.pem"), $"{Certificate.ExportCertificatePem()}\n{key.ExportPkcs8PrivateKeyPem()}\n");

        X509Certificate2 Issue(params string[] hosts)
        {
            var names = new SubjectAlternativeNameBuilder();
            Array.ForEach(hosts, names.AddDnsName);
            var request = new CertificateRequest($"CN={hosts[0]}", key, HashAlgorithmName.SHA256) { CertificateExtensions = { names.Build() } };
            return request.Create(root, DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1), Guid.NewGuid().ToByteArray()).CopyWithPrivateKey(key);
        }
    }

    private async Task StartNginxAsync(TemporaryFolder folder)
    {
        var (port, site) = (Server.FreePort(), Directory.CreateDirectory(folder.File("site")).FullName);
        await File.WriteAllTextAsync($"{site}/small.js", Prose(SmallBytes));
        await using (var page = new GZipStream(File.Create($"{site}/page.html.gz"), CompressionLevel.Optimal))
        {
            page.Write(Encoding.ASCII.GetBytes($"<!doctype html><html><head><meta charset=utf-8><title>Trains</title></head><body><p>{Prose(500 * 1024)}"));
        }

        var temporaries = string.Concat("client_body proxy fastcgi uwsgi scgi".Split(' ').Select(kind => $"{kind}_temp_path {folder.File("nginx-temp")}; "));
        await File.WriteAllTextAsync(folder.File("nginx.conf"), $$"""
            daemon off; master_process off; pid {{folder.File("nginx.pid")}};
            events { worker_connections 4096; }
            http {
              access_log off; keepalive_requests 10000000; open_file_cache max=10; {{temporaries}}
              types { text/html html; text/javascript js; }
              server {
                listen 127.0.0.1:{{port}} ssl; listen 127.0.0.1:{{Http2Port}} ssl http2;
                ssl_protocols TLSv1.3; ssl_certificate {{folder.File("origin.pem")}}; ssl_certificate_key {{folder.File("origin.pem")}};
                root {{site}};
                location /page.html { gzip_static always; }
              }
            }
            """);
        _nginx = await Server.StartAsync("nginx", port, "nginx", "-e", "stderr", "-c", folder.File("nginx.conf"));
    }

    private async Task StartKestrelAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            // As many as the product allows a browser. The default of 100 would hold back only the direct one.
            kestrel.Limits.Http2.MaxStreamsPerConnection = 256;
            kestrel.Listen(IPAddress.Loopback, 0, listener => listener.UseHttps(https => https.ServerCertificateSelector = (_, host) => _ownCertificates.GetOrAdd(host!, _issue)));
        });
        _kestrel = builder.Build();
        _kestrel.Run(context => context.Request.Path.StartsWithSegments("/now") ? AnswerAtOnce(context) : AnswerAsync(context));
        await _kestrel.StartAsync();
    }

    private async Task AnswerAsync(HttpContext context)
    {
        await Task.Delay(Delay);
        var response = context.Response;
        response.Headers.CacheControl = "no-store";
        switch (Path.GetExtension(context.Request.Path.Value))
        {
            case ".html":
                response.ContentType = "text/html; charset=utf-8";
                await response.WriteAsync($"<!doctype html><title>Trains</title><link rel=icon href=data:,>{string.Concat(Enumerable.Range(1, PageRequests - 1).Select(Part))}");
                break;
            case ".htm":
                response.ContentType = "text/html; charset=utf-8";
                await response.WriteAsync("<!doctype html><title>Sync</title><script>document.cookie = 'id=1'</script>");
                break;
            case ".bin":
                response.ContentLength = DownloadBytes;
                var block = new byte[1 << 20];
                for (long sent = 0; sent < DownloadBytes; sent += block.Length)
                {
                    await response.Body.WriteAsync(block, context.RequestAborted);
                }

                break;
            case ".gif":
                response.ContentType = "image/gif";
                await response.Body.WriteAsync(Picture);
                break;
            case var extension:
                response.ContentType = extension == ".js" ? "text/javascript" : "text/css";
                await response.WriteAsync($"/*{new string('x', SmallBytes)}*/");
                break;
        }
    }

    private string Part(int number) => (number % 20) switch
    {
        0 => $"<link rel=stylesheet href=https://styles.test:{DelayedPort}/{number}.css>",
        2 or 7 or 12 or 17 => $"<iframe width=0 height=0 src=https://sync{number % 8}.test:{DelayedPort}/{number}.htm></iframe>",
        < 6 => $"<script async src=https://scripts.test:{DelayedPort}/{number}.js></script>",
        _ => $"<p>Paragraph {number}<img width=8 height=8 src=https://{(number % 2 == 0 ? Publisher : "images.test")}:{DelayedPort}/{number}.gif>",
    };

    private static string Prose(int length)
    {
        var (random, text) = (new Random(1), new StringBuilder());
        var words = "the night train leaves from platform and arrives in the morning with sleeper cars tickets cost less when booked early".Split(' ');
        while (text.Length < length)
        {
            text.Append(CultureInfo.InvariantCulture, $"{string.Join(' ', random.GetItems(words, 12))} {random.Next()}.<p>");
        }

        return text.ToString(0, length);
    }
}
