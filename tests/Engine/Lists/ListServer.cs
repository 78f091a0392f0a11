using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace MyAdChoices.Engine.Tests.Lists;

/// <summary>Stands in for the lists' servers on loopback. It writes raw HTTP, so that a test can cut a reply anywhere.</summary>
internal sealed class ListServer : DelegatingHandler
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);

    public ListServer()
        : base(new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = false })
    {
        _listener.Start();
        _ = ServeAsync();
    }

    /// <summary>By file name. Any other gets a 404.</summary>
    public ConcurrentDictionary<string, byte[]> Replies { get; } = [];

    public ConcurrentQueue<string> Requests { get; } = [];

    public static byte[] Reply(string body, string headers = "", int status = 200) => Reply(Encoding.UTF8.GetBytes(body), headers, status);

    public static byte[] Reply(byte[] body, string headers = "", int status = 200) =>
        [.. Encoding.ASCII.GetBytes($"HTTP/1.1 {status} X\r\nConnection: close\r\n{headers}Content-Length: {body.Length}\r\n\r\n"), .. body];

    protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        request.RequestUri = new Uri($"http://{_listener.LocalEndpoint}/{request.RequestUri.Segments[^1]}");
        return base.SendAsync(request, cancellationToken);
    }

    protected override void Dispose(bool disposing)
    {
        _listener.Dispose();
        base.Dispose(disposing);
    }

    private async Task ServeAsync()
    {
        while (true)
        {
            using var client = await _listener.AcceptTcpClientAsync();
            using var reader = new StreamReader(client.GetStream());
            var head = new StringBuilder();
            while (await reader.ReadLineAsync() is { Length: > 0 } line)
            {
                head.AppendLine(line);
            }

            Requests.Enqueue(head.ToString());
            await client.GetStream().WriteAsync(Replies.GetValueOrDefault(head.ToString().Split(' ')[1][1..]) ?? Reply("", status: 404));
        }
    }
}
