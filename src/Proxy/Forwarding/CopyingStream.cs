using Microsoft.AspNetCore.Http;

namespace MyAdChoices.Proxy;

/// <summary>Keeps the start of a body for an <see cref="IResponseReader"/> as it is read, and hands it over when it is full or disposed.</summary>
internal sealed class CopyingStream(Stream body, int limit, int expected, Action<ArraySegment<byte>> deliver) : AsyncStream
{
    public const int MaxBytes = 16 * 1024 * 1024;

    private readonly Lock _gate = new();
    private MemoryStream? _copy = new(expected);

    /// <summary>Shows the headers to <paramref name="reader"/>. Null if it wants none of the body.</summary>
    public static CopyingStream? For(Stream body, IResponseReader reader, GuardedHook hook, HttpResponse response)
    {
        var wanted = Math.Min(hook.OnHeaders(reader, response), MaxBytes);
        if (wanted <= 0)
        {
            return null;
        }

        var (coding, type) = (ContentCodings.Parse(response.Headers.ContentEncoding.ToString()), response.ContentType);
        var expected = (int)Math.Min(response.ContentLength ?? 0, wanted);
        return new CopyingStream(body, wanted, expected, bytes => hook.OnBody(reader, new BodyCopy(bytes, coding, type)));
    }

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        var count = await body.ReadAsync(buffer, cancellationToken);
        lock (_gate)
        {
            _copy?.Write(buffer.Span[..(int)Math.Min(count, limit - _copy.Length)]);
            if (_copy?.Length == limit)
            {
                Deliver();
            }
        }

        return count;
    }

    protected override void Dispose(bool disposing)
    {
        lock (_gate)
        {
            Deliver();
        }

        base.Dispose(disposing);
    }

    private void Deliver()
    {
        if (_copy is { } copy)
        {
            _copy = null;
            deliver(new ArraySegment<byte>(copy.GetBuffer(), 0, (int)copy.Length));
        }
    }
}
