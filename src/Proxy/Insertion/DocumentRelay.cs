using System.Buffers;
using System.Diagnostics;
using Microsoft.AspNetCore.Http;

namespace MyAdChoices.Proxy;

/// <summary>Streams a response that may be a document: with the script if it is one, and otherwise exactly as it came.</summary>
internal sealed class DocumentRelay
{
    /// <summary>A document is cut off as a compression bomb once it is past both of these.</summary>
    private const long BombBytes = 64 * 1024 * 1024;
    private const int BombRatio = 200;

    /// <summary>Each read has the whole start examined again, so a trickle of bytes could otherwise cost minutes.</summary>
    private const int MaxExaminedBytes = 32 * 1024 * 1024;

    /// <summary>How long the start of a document is held back for bytes that could move the insertion point: at a time, and in all.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan TotalPatience = TimeSpan.FromSeconds(2);

    private readonly RewindableStream _body;
    private readonly Stream _decoded;
    private readonly CancellationToken _ct;
    private readonly ArrayBufferWriter<byte> _start = new();
    private readonly byte[] _buffer = ArrayPool<byte>.Shared.Rent(BodyRelay.BufferSize);

    /// <summary>A read into the buffer that the origin has kept waiting.</summary>
    private Task<int>? _read;

    private DocumentRelay(RewindableStream body, Stream decoded, CancellationToken ct) => (_body, _decoded, _ct) = (body, decoded, ct);

    public static async Task SendAsync(HttpContext context, Stream origin, InsertedScript script, CancellationToken ct)
    {
        var response = context.Response;
        if (DocumentHeaders.Examine(context.Request, response) is not { } hints)
        {
            if (DocumentHeaders.RefreshesDocument(context.Request, response))
            {
                DocumentHeaders.Admit(response.Headers, script.Policy);
            }

            await BodyRelay.SendAsync(response, origin, ct);
            return;
        }

        var body = new RewindableStream(origin);
        var relay = new DocumentRelay(body, await OpenDecoderAsync(ContentCodings.Parse(response.Headers.ContentEncoding.ToString()), body, ct), ct);
        try
        {
            await relay.SendAsync(response, hints, script.For(context));
        }
        finally
        {
            relay.Release();
        }
    }

    private static async Task<Stream> OpenDecoderAsync(ContentCoding coding, RewindableStream body, CancellationToken ct)
    {
        if (coding == ContentCoding.Gzip && await GzipHeader.SkipAsync(body, ct))
        {
            return ContentCodings.Decoder(ContentCoding.Deflate, body, start: []);
        }

        var first = new byte[2];
        body.Rewind(0);
        await body.ReadAtLeastAsync(first, first.Length, throwOnEndOfStream: false, ct);
        body.Rewind(0);
        return ContentCodings.Decoder(coding, body, first);
    }

    private async Task SendAsync(HttpResponse response, DocumentHints hints, InsertedScript script)
    {
        var offset = await FindOffsetAsync(hints);
        if (offset == InsertionPoint.Nowhere)
        {
            await SendUnchangedAsync(response);
            return;
        }

        _body.StopRemembering();
        DocumentHeaders.Admit(response.Headers, script.Policy);
        DocumentHeaders.DescribeChangedBody(response.Headers);
        await response.StartAsync(_ct);
        var filter = new MetaPolicyFilter(script.Policy, response.BodyWriter);
        filter.Write(_start.WrittenSpan[..offset]);
        filter.Write(script.Element);
        filter.Write(_start.WrittenSpan[offset..]);
        for (long total = _start.WrittenCount; !(await response.BodyWriter.FlushAsync(_ct)).IsCompleted;)
        {
            var count = await FinishReadAsync();
            if (count == 0)
            {
                filter.Complete();

                // What follows the compressed data is dropped. Reading it keeps the origin's connection usable.
                await _body.ReadAtLeastAsync(_buffer, _buffer.Length, throwOnEndOfStream: false, _ct);
                return;
            }

            if ((total += count) > BombBytes && total > _body.BytesRead * BombRatio)
            {
                throw new UpstreamException(UpstreamFailure.BadResponse, "The document is a compression bomb.");
            }

            filter.Write(_buffer.AsSpan(0, count));
        }
    }

    private async Task SendUnchangedAsync(HttpResponse response)
    {
        var sent = 0;
        if (_read is not null)
        {
            var arrived = _body.Remembered;
            sent = arrived.Length;
            await response.BodyWriter.WriteAsync(arrived, _ct);
            await ((Task)_read).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        _body.Rewind(sent);
        _body.StopRemembering();
        await BodyRelay.SendAsync(response, _body, _ct);
    }

    private async Task<int> FindOffsetAsync(DocumentHints hints)
    {
        var started = Stopwatch.GetTimestamp();
        for (var examined = 0; examined < MaxExaminedBytes; examined += _start.WrittenCount)
        {
            _read = _decoded.ReadAsync(_buffer, _ct).AsTask();
            await ((Task)_read).WaitAsync(Stopwatch.GetElapsedTime(started) < TotalPatience ? Patience : TimeSpan.Zero, CancellationToken.None)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (!_read.IsCompleted && InsertionPoint.Find(_start.WrittenSpan, hints, Arrival.Stalled) is not InsertionPoint.NeedMore and var early)
            {
                return early;
            }

            int count;
            try
            {
                count = await FinishReadAsync();
            }
            catch (Exception failure) when (ContentCodings.IsDamage(failure) || failure is IOException)
            {
                // The browser gets the same bytes and meets the same fault as it would without a proxy.
                return InsertionPoint.Nowhere;
            }

            _start.Write(_buffer.AsSpan(0, count));
            var offset = InsertionPoint.Find(_start.WrittenSpan, hints, count == 0 ? Arrival.Ended : Arrival.Flowing);
            if (offset != InsertionPoint.NeedMore)
            {
                return offset;
            }
        }

        return InsertionPoint.Nowhere;
    }

    private async ValueTask<int> FinishReadAsync()
    {
        var count = _read is null ? await _decoded.ReadAsync(_buffer, _ct) : await _read;
        _read = null;
        return count;
    }

    // A read that is still under way owns the decoder and the buffer.
    private void Release() => (_read ?? Task.CompletedTask).ContinueWith(
        _ =>
        {
            _decoded.Dispose();
            ArrayPool<byte>.Shared.Return(_buffer);
        },
        CancellationToken.None, TaskContinuationOptions.ExecuteSynchronously, TaskScheduler.Default);
}
