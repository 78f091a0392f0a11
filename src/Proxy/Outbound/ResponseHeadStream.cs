using System.Buffers;
using System.Runtime.CompilerServices;

namespace MyAdChoices.Proxy;

/// <summary>
/// An HTTP/1 connection whose response heads pass through <see cref="StatusLine"/> and <see cref="ResponseHead"/>. The client never
/// pipelines, so a head is what comes first after a request's own head, or after an interim response.
/// </summary>
/// <param name="opener">The request for which the connection was opened.</param>
internal sealed class ResponseHeadStream(Stream connection, HttpRequestMessage opener) : AsyncStream
{
    private static readonly byte[] HeadForBareBody = "HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n"u8.ToArray();

    private readonly bool _isOnDefaultPort = opener.RequestUri!.IsDefaultPort;
    private readonly bool _isPlain = opener.RequestUri!.Scheme == Uri.UriSchemeHttp;
    private readonly bool _isForChromium = new Requester(opener.Headers).IsChromium;

    private bool _hasAnswered;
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
        if (!_leftHttp && StartsRequest(buffer.Span))
        {
            _headIsDue = true;
        }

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
        if (StatusLine.IsRegular(start) && ResponseHead.Measure(start, out var clean) > 0 && clean && !IsInterim(start))
        {
            _hasAnswered = true;
            return count;
        }

        await CollectHeadAsync(buffer[..count], ct);
        _hasAnswered = true;
        return Take(ref _ready, buffer);
    }

    private async Task CollectHeadAsync(ReadOnlyMemory<byte> start, CancellationToken ct)
    {
        var bytes = new ArrayBufferWriter<byte>();
        bytes.Write(start.Span);
        while (bytes.WrittenCount < StatusLine.SearchedBytes && await ReadMoreAsync(bytes, ct))
        {
        }

        var offset = FindStatusLine(bytes.WrittenSpan);
        if (offset < 0)
        {
            _ready = MayBeBareBody(bytes.WrittenSpan) ? (byte[])[.. HeadForBareBody, .. bytes.WrittenSpan] : throw NotHttp();
            return;
        }

        int length;
        while ((length = ResponseHead.Measure(bytes.WrittenSpan[offset..], out _)) == 0)
        {
            if (bytes.WrittenCount > Limits.HeaderBytes || !await ReadMoreAsync(bytes, ct))
            {
                // Cut off or endless: the client reports it.
                _ready = bytes.WrittenMemory;
                return;
            }
        }

        _ready = Mend(bytes.WrittenSpan.Slice(offset, length), hadStrayBytes: offset > 0);
        _unexamined = (byte[])[.. bytes.WrittenSpan[(offset + length)..], .. _unexamined.Span];
        _leftHttp |= _ready.Span[9..].StartsWith("101"u8);
        _headIsDue = IsInterim(_ready.Span) && !_leftHttp;
    }

    // After one response, stray bytes may be the rest of its body. Only line ends are forgiven then.
    private int FindStatusLine(ReadOnlySpan<byte> bytes) => StatusLine.Find(bytes) switch
    {
        > 0 and var offset when _hasAnswered && bytes[..offset].ContainsAnyExcept("\r\n"u8) => -1,

        // Chromium takes a radio station's head for part of the sound. Other browsers and players read it.
        < 0 when StatusLine.IsShoutcast(bytes) && !_hasAnswered && !_isForChromium => 0,
        var offset => offset,
    };

    // On other ports, it is more likely a service that is no web server, and that no page should read.
    private bool MayBeBareBody(ReadOnlySpan<byte> bytes) => !_hasAnswered && (_isOnDefaultPort || (_isPlain && StatusLine.IsShoutcast(bytes)));

    private byte[] Mend(ReadOnlySpan<byte> head, bool hadStrayBytes)
    {
        if (hadStrayBytes || !StatusLine.IsRegular(head))
        {
            head = _hasAnswered && StatusLine.Code(head) is null ? throw NotHttp() : StatusLine.Replace(head);
        }

        ResponseHead.Measure(head, out var clean);
        return clean ? head.ToArray() : ResponseHead.Repair(head);
    }

    private async Task<bool> ReadMoreAsync(ArrayBufferWriter<byte> bytes, CancellationToken ct)
    {
        var count = await ReadRawAsync(bytes.GetMemory(4096), ct);
        bytes.Advance(count);
        return count > 0;
    }

    private ValueTask<int> ReadRawAsync(Memory<byte> buffer, CancellationToken ct) =>
        _unexamined.IsEmpty ? connection.ReadAsync(buffer, ct) : new(Take(ref _unexamined, buffer));

    // An origin may answer while a body is still being written, and the rest of that answer is no head.
    private static bool StartsRequest(ReadOnlySpan<byte> bytes) =>
        bytes.IndexOf((byte)'\n') is > 0 and var end && bytes[..end].EndsWith(" HTTP/1.1\r"u8);

    private static UpstreamException NotHttp() => new(UpstreamFailure.BadResponse, "The site sent a response that is not valid HTTP.");

    private static bool IsInterim(ReadOnlySpan<byte> head) => head.Length > 9 && head[9] == '1';
}
