using System.Buffers;
using System.Runtime.CompilerServices;

namespace MyAdChoices.Proxy;

/// <summary>
/// An HTTP/1 connection whose response heads pass through <see cref="ResponseHead"/>. The client never pipelines, so a head is
/// what starts with "HTTP/" after a write or after an interim response.
/// </summary>
internal sealed class ResponseHeadStream(Stream connection) : AsyncStream
{
    private volatile bool _headIsDue;
    private bool _leftHttp;
    private bool _sentAnything;
    private bool _originStoppedReading;
    private ReadOnlyMemory<byte> _ready;
    private ReadOnlyMemory<byte> _unexamined;

    public override bool CanWrite => true;

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        _leftHttp |= !_sentAnything && buffer.Span.StartsWith("CONNECT "u8);
        _sentAnything = true;
        _headIsDue = !_leftHttp;
        return _leftHttp ? connection.WriteAsync(buffer, cancellationToken) : WriteRequestAsync(buffer, cancellationToken);
    }

    public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        WriteAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override Task FlushAsync(CancellationToken cancellationToken) => connection.FlushAsync(cancellationToken);

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        !_ready.IsEmpty ? new(Take(ref _ready, buffer))
        : !buffer.IsEmpty ? ReadAndExamineAsync(buffer, cancellationToken)
        : _unexamined.IsEmpty ? connection.ReadAsync(buffer, cancellationToken)
        : new(0);

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            connection.Dispose();
        }

        base.Dispose(disposing);
    }

    // An origin that refuses an upload answers early and hangs up. The client reads that answer only once it has written everything.
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder))]
    private async ValueTask WriteRequestAsync(ReadOnlyMemory<byte> buffer, CancellationToken ct)
    {
        try
        {
            if (!_originStoppedReading)
            {
                await connection.WriteAsync(buffer, ct);
            }
        }
        catch (IOException)
        {
            _originStoppedReading = true;
        }
    }

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    private async ValueTask<int> ReadAndExamineAsync(Memory<byte> buffer, CancellationToken ct)
    {
        var count = await ReadRawAsync(buffer, ct);
        if (!_headIsDue || count == 0)
        {
            return count;
        }

        _headIsDue = false;
        var start = buffer.Span[..count];
        var isCommonCase = ResponseHead.Measure(start, out var clean) > 0 && clean && !IsInterim(start);
        if (isCommonCase || !"HTTP/"u8.StartsWith(start[..Math.Min(count, 5)]))
        {
            return count;
        }

        await CollectHeadAsync(buffer[..count], ct);
        return Take(ref _ready, buffer);
    }

    private async Task CollectHeadAsync(ReadOnlyMemory<byte> start, CancellationToken ct)
    {
        var bytes = new ArrayBufferWriter<byte>();
        bytes.Write(start.Span);
        int length;
        bool clean;
        while ((length = ResponseHead.Measure(bytes.WrittenSpan, out clean)) == 0)
        {
            var count = bytes.WrittenCount > Limits.HeaderBytes ? 0 : await ReadRawAsync(bytes.GetMemory(4096), ct);
            if (count == 0)
            {
                // Cut off or endless: the client reports it.
                _ready = bytes.WrittenMemory;
                return;
            }

            bytes.Advance(count);
        }

        var head = bytes.WrittenMemory[..length];
        _ready = clean ? head : ResponseHead.Repair(head.Span);
        _unexamined = (byte[])[.. bytes.WrittenSpan[length..], .. _unexamined.Span];
        _leftHttp |= IsInterim(head.Span) && head.Span[9..].StartsWith("101"u8);
        _headIsDue = IsInterim(head.Span) && !_leftHttp;
    }

    private ValueTask<int> ReadRawAsync(Memory<byte> buffer, CancellationToken ct) =>
        _unexamined.IsEmpty ? connection.ReadAsync(buffer, ct) : new(Take(ref _unexamined, buffer));

    private static bool IsInterim(ReadOnlySpan<byte> head) => head.Length > 9 && head[9] == '1';
}
