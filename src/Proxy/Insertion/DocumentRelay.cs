using System.Buffers;
using Microsoft.AspNetCore.Http;

namespace MyAdChoices.Proxy;

/// <summary>Streams a response that may be a document: with the script if it is one, and otherwise exactly as it came.</summary>
internal sealed class DocumentRelay
{
    /// <summary>A document is cut off as a compression bomb once it is past both of these.</summary>
    private const long BombBytes = 64 * 1024 * 1024;
    private const int BombRatio = 200;

    /// <summary>How long the start of a document is held back for bytes that could move the insertion point.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(200);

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
        var first = new byte[2];
        await body.ReadAtLeastAsync(first, first.Length, throwOnEndOfStream: false, ct);
        body.Rewind();
        var relay = new DocumentRelay(body, ContentCodings.Decoder(ContentCodings.Parse(response.Headers.ContentEncoding.ToString()), body, first), ct);
        try
        {
            await relay.SendAsync(response, hints, script);
        }
        finally
        {
            relay.Release();
        }
    }

    private async Task SendAsync(HttpResponse response, DocumentHints hints, InsertedScript script)
    {
        var offset = await FindOffsetAsync(hints);
        if (offset == InsertionPoint.Nowhere)
        {
            _body.Rewind();
            _body.StopRemembering();
            await BodyRelay.SendAsync(response, _body, _ct);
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
                return;
            }

            if ((total += count) > BombBytes && total > _body.BytesRead * BombRatio)
            {
                throw new UpstreamException(UpstreamFailure.BadResponse, "The document is a compression bomb.");
            }

            filter.Write(_buffer.AsSpan(0, count));
        }
    }

    private async Task<int> FindOffsetAsync(DocumentHints hints)
    {
        Task? stall = null;
        while (true)
        {
            _read = _decoded.ReadAsync(_buffer, _ct).AsTask();
            if (!_read.IsCompleted && _start.WrittenCount > 0 && await Task.WhenAny(_read, stall ??= Task.Delay(Patience, CancellationToken.None)) == stall
                && InsertionPoint.Find(_start.WrittenSpan, hints, Arrival.Stalled) is >= 0 and var early)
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
