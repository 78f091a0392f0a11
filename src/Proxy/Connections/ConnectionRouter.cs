using System.Buffers;
using System.IO.Pipelines;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace MyAdChoices.Proxy;

/// <summary>Answers CONNECT, and sends each connection to a tunnel, to TLS or straight to the HTTP server.</summary>
internal sealed class ConnectionRouter(
    ProxyOptions options, TunnelPolicy tunnels, LeafCache leaves, BrowserTraffic browsers, CancellationToken stopping)
{
    private const byte TlsHandshakeRecord = 0x16;
    private static readonly byte[] Established = "HTTP/1.1 200 Connection established\r\n\r\n"u8.ToArray();
    private static readonly ProblemPage Malformed = ProblemPage.BadRequest("It expects CONNECT HOST:PORT HTTP/1.1, or a request for a full URL.");
    private static readonly ProblemPage TooLarge =
        ProblemPage.BadRequest($"The request is over {ConnectRequest.MaxBytes / 1024} KB.", StatusCodes.Status431RequestHeaderFieldsTooLarge);

    private readonly Interception _interception = new(options, tunnels, leaves);

    public void Attach(ListenOptions listener)
    {
        listener.Protocols = HttpProtocols.Http1AndHttp2;
        listener.Use(tls => connection => ServeAsync(connection, tls));
        _interception.Attach(listener);
    }

    private async Task ServeAsync(ConnectionContext connection, ConnectionDelegate tls)
    {
        using var client = new ClientConnection();
        connection.Features.Set(client);
        try
        {
            var request = await ReadOpeningAsync(connection.Transport.Input);
            client.IsBrowser = request.IsFromBrowser;
            browsers.Note(client.IsBrowser);
            await (request.Kind switch
            {
                Opening.OtherRequest => _interception.Http(connection),
                Opening.Connect when options.Upstream.IsOwnPort(request.Target) => SendAsync(connection, ProblemPage.For(Dialer.OwnPortRefusal(request.Target), request.Target)),
                Opening.Connect when tunnels.ShouldTunnel(request.Target) => TunnelAsync(connection, request.Target, isAnswered: false),
                Opening.Connect => InterceptAsync(connection, client, request.Target, tls),
                Opening.TooLarge => SendAsync(connection, TooLarge),
                Opening.Malformed => SendAsync(connection, Malformed),
                _ => Task.CompletedTask,
            });
        }
        catch (Exception failure) when (failure is IOException or OperationCanceledException)
        {
            // The client has left or stalled.
        }
        catch (Exception failure)
        {
            options.Log.Warning("A connection failed with {Failure}", failure.GetType().Name);
            options.Log.Debug(failure, "The failure in full");
        }
    }

    private async Task<ConnectRequest> ReadOpeningAsync(PipeReader input)
    {
        using var deadline = Deadline(options.ClientStep);
        while (true)
        {
            var read = await input.ReadAsync(deadline.Token);
            var bytes = read.Buffer.Slice(0, Math.Min(read.Buffer.Length, ConnectRequest.MaxBytes));
            var request = ConnectRequest.Parse(bytes.IsSingleSegment ? bytes.FirstSpan : bytes.ToArray());
            if (request.Kind != Opening.Incomplete || read.IsCompleted)
            {
                input.AdvanceTo(bytes.GetPosition(request.Length));
                return request;
            }

            input.AdvanceTo(bytes.Start, bytes.End);
        }
    }

    private async Task InterceptAsync(ConnectionContext connection, ClientConnection client, Endpoint target, ConnectionDelegate tls)
    {
        await connection.Transport.Output.WriteAsync(Established, stopping);
        var isWeb = target.Port is 80 or 443 || tunnels.IsReserved(target.Name);
        // On other ports, a silent client may be waiting for the server to speak first.
        var start = await PeekAsync(connection.Transport.Input, isWeb ? options.ClientStep : options.ClientStep / 5);
        if (start is [TlsHandshakeRecord, ..])
        {
            client.Intercept(target, secure: true);
            await _interception.DecryptAsync(connection, client, tls);
        }
        else if (start is [_, ..] && ConnectRequest.LooksLikeHttp(start))
        {
            client.Intercept(target, secure: false);
            await _interception.Http(connection);
        }
        else if (!tunnels.IsReserved(target.Name) && (start is null ? !isWeb : start.Length > 0))
        {
            await TunnelAsync(connection, target, isAnswered: true);
        }
    }

    /// <summary>The first few bytes, left unread; none if the client has gone, null if it is silent.</summary>
    private async Task<byte[]?> PeekAsync(PipeReader input, TimeSpan patience)
    {
        using var deadline = Deadline(patience);
        try
        {
            var bytes = (await input.ReadAsync(deadline.Token)).Buffer;
            var start = bytes.Slice(0, Math.Min(bytes.Length, 16)).ToArray();
            input.AdvanceTo(bytes.Start);
            return start;
        }
        catch (OperationCanceledException) when (deadline.IsCancellationRequested && !stopping.IsCancellationRequested)
        {
            return null;
        }
    }

    private async Task TunnelAsync(ConnectionContext connection, Endpoint target, bool isAnswered)
    {
        Stream origin;
        try
        {
            using var deadline = Deadline(Limits.Connect);
            origin = await options.Upstream.ConnectAsync(target, options.AddressPolicy, NetworkSide.Either, deadline.Token);
        }
        catch (Exception failure) when (failure is IOException or HttpRequestException or OperationCanceledException)
        {
            if (!isAnswered)
            {
                await SendAsync(connection, ProblemPage.For(UpstreamException.From(failure, target), target));
            }

            return;
        }

        await using (origin)
        {
            if (!isAnswered)
            {
                await connection.Transport.Output.WriteAsync(Established, stopping);
            }

            await Tunnel.RelayAsync(connection.Transport, origin, options.ClientStep, stopping);
        }
    }

    private async Task SendAsync(ConnectionContext connection, ProblemPage page) => await connection.Transport.Output.WriteAsync(page.ToResponse(), stopping);

    private CancellationTokenSource Deadline(TimeSpan limit)
    {
        var deadline = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        deadline.CancelAfter(limit);
        return deadline;
    }
}
