using System.Buffers;
using System.Diagnostics;
using System.IO.Pipelines;
using System.Net;
using System.Net.Security;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Core.Features;
using Microsoft.AspNetCore.Server.Kestrel.Https;

namespace MyAdChoices.Proxy;

/// <summary>Ends a client's TLS with a leaf for the host it asked for, and notes how the client takes that.</summary>
internal sealed class Interception(ProxyOptions options, TunnelPolicy tunnels, LeafCache leaves)
{
    /// <summary>A browser keeps an unused connection for longer than this; an app that dislikes the certificate does not.</summary>
    private static readonly TimeSpan AtOnce = TimeSpan.FromSeconds(2);
    private static readonly List<SslApplicationProtocol> Protocols = [SslApplicationProtocol.Http2, SslApplicationProtocol.Http11, new("http/1.0")];

    /// <summary>Kestrel's HTTP server, which is behind TLS in the pipeline but serves plain connections too.</summary>
    public ConnectionDelegate Http { get; private set; } = null!;

    public void Attach(ListenOptions listener)
    {
        listener.UseHttps(new TlsHandshakeCallbackOptions { OnConnection = OfferCertificate, HandshakeTimeout = options.ClientStep });
        listener.Use(http =>
        {
            Http = http;
            return ServeDecryptedAsync;
        });
    }

    public async Task DecryptAsync(ConnectionContext connection, ClientConnection client, ConnectionDelegate tls)
    {
        var started = Stopwatch.GetTimestamp();
        await tls(connection);
        var stalled = Stopwatch.GetElapsedTime(started) > options.ClientStep * 0.9;
        if (client is { WasOfferedCertificate: true, FinishedHandshake: false } && !stalled)
        {
            tunnels.RecordHandshake(client, HandshakeOutcome.Refused);
        }
    }

    // The CONNECT target decides, not the server name in the handshake: some clients leave that out or put a port in it.
    private ValueTask<SslServerAuthenticationOptions> OfferCertificate(TlsHandshakeCallbackContext context)
    {
        var client = context.Connection.Features.GetRequiredFeature<ClientConnection>();
        var leaf = leaves.For(client.Target!.Value.Name, ((IPEndPoint)context.Connection.LocalEndPoint!).Port);
        client.WasOfferedCertificate = true;
        return new(new SslServerAuthenticationOptions { ServerCertificateContext = leaf, ApplicationProtocols = Protocols });
    }

    private async Task ServeDecryptedAsync(ConnectionContext connection)
    {
        var client = connection.Features.GetRequiredFeature<ClientConnection>();
        client.FinishedHandshake = true;
        var started = Stopwatch.GetTimestamp();
        if (await PeekAsync(connection) is { } first)
        {
            tunnels.RecordHandshake(client, HandshakeOutcome.Accepted);
            if (CanStartHttp(first) || !tunnels.Learn(client.Target!.Value.Name, TunnelCause.NotHttp))
            {
                await ServeWithWholeRecordsAsync(connection);
            }
        }
        else if (Stopwatch.GetElapsedTime(started) < AtOnce)
        {
            tunnels.RecordHandshake(client, HandshakeOutcome.Abandoned);
        }
    }

    // Kestrel's own writer has 4 KB buffers, and makes a TLS record and a system call of each.
    private async Task ServeWithWholeRecordsAsync(ConnectionContext connection)
    {
        var tls = connection.Features.GetRequiredFeature<ISslStreamFeature>().SslStream;
        var output = PipeWriter.Create(tls, new StreamPipeWriterOptions(minimumBufferSize: 2 * BodyRelay.BufferSize, leaveOpen: true));
        connection.Transport = new Transport(connection.Transport.Input, output);
        try
        {
            await Http(connection);
        }
        finally
        {
            await output.CompleteAsync();
        }
    }

    // A method or HTTP/2's preface. Chat, call relays and MQTT also use port 443, and start otherwise.
    private static bool CanStartHttp(char first) => char.IsAsciiLetterOrDigit(first) || "\r\n!#$%&'*+-.^_`|~".Contains(first, StringComparison.Ordinal);

    private async Task<char?> PeekAsync(ConnectionContext connection)
    {
        try
        {
            // Browsers connect ahead of need, so this wait is longer than the others.
            using var deadline = new CancellationTokenSource(options.ClientStep * 6);
            var bytes = (await connection.Transport.Input.ReadAsync(deadline.Token)).Buffer;
            char? first = bytes.IsEmpty ? null : (char)bytes.Slice(0, 1).ToArray()[0];
            connection.Transport.Input.AdvanceTo(bytes.Start);
            return first;
        }
        catch (Exception failure) when (failure is IOException or OperationCanceledException)
        {
            return null;
        }
    }

    private sealed record Transport(PipeReader Input, PipeWriter Output) : IDuplexPipe;
}
