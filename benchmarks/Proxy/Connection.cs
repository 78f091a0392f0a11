using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace MyAdChoices.Proxy.Benchmarks;

/// <summary>A keep-alive HTTP/1.1 connection over TLS that costs little enough to measure with. Any wrong answer ends the run.</summary>
internal sealed class Connection(SslStream stream, string host, int port) : IDisposable
{
    private const string Agent = "User-Agent: Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36\r\n"
        + "Accept-Encoding: gzip, deflate, br, zstd\r\nAccept-Language: en-US,en;q=0.9\r\n";

    private static long _requests;
    private readonly byte[] _buffer = new byte[1 << 20];

    public X509Certificate2 Certificate => (X509Certificate2)stream.RemoteCertificate!;

#pragma warning disable CA5359 // Each proxy under test has a throwaway CA of its own.
    public static SslClientAuthenticationOptions AnyCertificate(string? host = null) => new() { TargetHost = host, RemoteCertificateValidationCallback = (_, _, _, _) => true };
#pragma warning restore CA5359

    /// <summary>No two are the same, so that no cache can answer for the filter list.</summary>
    public static string NextPath() => $"/small.js?v=3&slot=sidebar&session={Interlocked.Increment(ref _requests):x12}&page=https%3A%2F%2Fnews.test%2Ftravel";

    /// <param name="proxy">Null to go direct.</param>
    public static async Task<Connection> OpenAsync(Server? proxy, string host, int port)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        await socket.ConnectAsync(IPAddress.Loopback, proxy?.Port ?? port);
        if (proxy is not null)
        {
            await socket.SendAsync(Encoding.ASCII.GetBytes($"CONNECT {host}:{port} HTTP/1.1\r\nHost: {host}:{port}\r\n\r\n"));
            await socket.ReceiveAsync(new byte[1024]);
        }

        var stream = new SslStream(new NetworkStream(socket, ownsSocket: true));
        await stream.AuthenticateAsClientAsync(AnyCertificate(host));
        return new Connection(stream, host, port);
    }

    /// <summary>Returns the milliseconds until the last byte.</summary>
    public async Task<double> GetThirdPartyAsync()
    {
        var started = Stopwatch.GetTimestamp();
        await SendAsync(NextPath(), $"Accept: */*\r\nSec-Fetch-Site: cross-site\r\nSec-Fetch-Mode: no-cors\r\nSec-Fetch-Dest: script\r\n"
            + $"Referer: https://{Origins.Publisher}:{port}/\r\nCookie: id=7f3a9c0e5b1d4862\r\n");
        var (head, received) = await ReadHeadAsync();
        await ReadUpToAsync(received, head.Length + Origins.SmallBytes);
        return Stopwatch.GetElapsedTime(started).TotalMilliseconds;
    }

    /// <summary>Leaves the body unread, so the connection cannot be used again.</summary>
    public async Task GetHeadAsync(string path)
    {
        await SendAsync(path, "Accept: */*\r\nSec-Fetch-Dest: empty\r\n");
        await ReadHeadAsync();
    }

    /// <summary>Returns the milliseconds until the first byte of the body, and how the body starts.</summary>
    public async Task<(double FirstByte, string Start)> GetPageAsync()
    {
        var started = Stopwatch.GetTimestamp();
        await SendAsync($"/page.html?{Interlocked.Increment(ref _requests)}", "Accept: text/html\r\nSec-Fetch-Site: none\r\nSec-Fetch-Mode: navigate\r\nSec-Fetch-Dest: document\r\n");
        var (head, received) = await ReadHeadAsync();
        received = await ReadUpToAsync(received, head.Length + 1);
        var firstByte = Stopwatch.GetElapsedTime(started).TotalMilliseconds;
        if (head.Split("Content-Length: ") is [_, var rest])
        {
            await ReadUpToAsync(received, head.Length + int.Parse(rest.Split('\r')[0], CultureInfo.InvariantCulture));
        }
        else
        {
            while (!_buffer.AsSpan(0, received).EndsWith("\r\n0\r\n\r\n"u8))
            {
                received = await ReadUpToAsync(received, received + 1);
            }
        }

        return (firstByte, Encoding.Latin1.GetString(_buffer, head.Length, 1024));
    }

    public void Dispose() => stream.Dispose();

    private ValueTask SendAsync(string path, string headers) =>
        stream.WriteAsync(Encoding.ASCII.GetBytes($"GET {path} HTTP/1.1\r\nHost: {host}:{port}\r\n{Agent}{headers}\r\n"));

    private async ValueTask<(string Head, int Received)> ReadHeadAsync()
    {
        int received = 0, end;
        while ((end = _buffer.AsSpan(0, received).IndexOf("\r\n\r\n"u8)) < 0)
        {
            received = await ReadUpToAsync(received, received + 1);
        }

        var head = Encoding.Latin1.GetString(_buffer, 0, end + 4);
        return head.StartsWith("HTTP/1.1 200", StringComparison.Ordinal) ? (head, received) : throw new IOException($"A request failed: {head.Split('\r')[0]}.");
    }

    private async ValueTask<int> ReadUpToAsync(int received, int wanted) =>
        received >= wanted ? received : received + await stream.ReadAtLeastAsync(_buffer.AsMemory(received), wanted - received);
}
