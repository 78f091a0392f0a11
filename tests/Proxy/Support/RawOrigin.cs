using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;

namespace MyAdChoices.Proxy.Tests;

/// <summary>A loopback server that sends exactly the bytes a test gives it. It speaks TLS to a client that starts with TLS.</summary>
internal sealed class RawOrigin : IDisposable
{
    private readonly TcpListener _listener;
    private readonly Func<Message, Stream, Task> _answer;

    public RawOrigin(string response)
        : this((_, stream) => stream.SendAsync(response))
    {
    }

    public RawOrigin(Func<Message, Stream, Task> answer, IPAddress address = null)
    {
        _answer = answer;
        _listener = new TcpListener(address ?? IPAddress.Loopback, 0);
        _listener.Start();
        _ = AcceptAsync();
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public SslServerAuthenticationOptions Tls { get; set; } = Presenting(TestPki.Origin);

    public ConcurrentQueue<Message> Requests { get; } = new();

    public static SslServerAuthenticationOptions Presenting(X509Certificate2 certificate) =>
        new() { ServerCertificateContext = SslStreamCertificateContext.Create(certificate, null, offline: true) };

    public void Dispose() => _listener.Dispose();

    private async Task AcceptAsync()
    {
        while (true)
        {
            _ = ServeAsync(await _listener.AcceptSocketAsync());
        }
    }

    private async Task ServeAsync(Socket socket)
    {
        socket.NoDelay = true;
        await using var network = new NetworkStream(socket, ownsSocket: true);
        try
        {
            var first = new byte[1];
            await socket.ReceiveAsync(first, SocketFlags.Peek);
            await using Stream stream = first[0] == 0x16 ? new SslStream(network) : network;
            await ((stream as SslStream)?.AuthenticateAsServerAsync(Tls) ?? Task.CompletedTask);
            while (true)
            {
                var request = await stream.ReadBodyAsync(await stream.ReadHeadAsync());
                Requests.Enqueue(request);
                await _answer(request, stream);
            }
        }
        catch (Exception failure) when (failure is IOException or AuthenticationException or ObjectDisposedException or OperationCanceledException)
        {
            // The connection is over.
        }
    }
}
