namespace MyAdChoices.Proxy;

/// <summary>The start of a response body as the origin sent it, which may still be compressed.</summary>
public sealed class BodyCopy
{
    private readonly ArraySegment<byte> _bytes;
    private readonly ContentCoding _coding;

    internal BodyCopy(ArraySegment<byte> bytes, ContentCoding coding, string? contentType) =>
        (_bytes, _coding, ContentType) = (bytes, coding, contentType);

    public string? ContentType { get; }

    /// <summary>The bytes that were copied, before any decompression.</summary>
    public int Length => _bytes.Count;

    /// <summary>Decompresses up to <paramref name="maxBytes"/>. A cut or damaged body gives what came before the fault; an unknown coding, nothing.</summary>
    public byte[] Decode(int maxBytes)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(maxBytes);
        if (_coding == ContentCoding.Unknown || _bytes.Count == 0)
        {
            return [];
        }

        if (_coding == ContentCoding.Identity)
        {
            return _bytes.AsSpan(0, Math.Min(maxBytes, _bytes.Count)).ToArray();
        }

        using var decoder = ContentCodings.Decoder(_coding, new MemoryStream(_bytes.Array!, _bytes.Offset, _bytes.Count), _bytes);
        using var decoded = new MemoryStream();
        Span<byte> buffer = stackalloc byte[8192];
        try
        {
            while (decoded.Length < maxBytes && decoder.Read(buffer[..(int)Math.Min(buffer.Length, maxBytes - decoded.Length)]) is > 0 and var count)
            {
                decoded.Write(buffer[..count]);
            }
        }
        catch (Exception failure) when (ContentCodings.IsDamage(failure))
        {
            // A copy usually ends in the middle of the stream.
        }

        return decoded.ToArray();
    }
}
