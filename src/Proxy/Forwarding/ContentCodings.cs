using System.IO.Compression;
using ZstdSharp;
using ZstdSharp.Unsafe;

namespace MyAdChoices.Proxy;

internal enum ContentCoding
{
    Identity,
    Gzip,
    Deflate,
    Brotli,
    Zstd,
    Unknown,
}

/// <summary>The content codings that the proxy can decode.</summary>
internal static class ContentCodings
{
    /// <summary>8 MB, the most that HTTP allows (RFC 9659). The format itself lets a response ask for gigabytes.</summary>
    private const int ZstdWindowLog = 23;

    public static ContentCoding Parse(string name) => name.Trim().ToLowerInvariant() switch
    {
        "" or "identity" => ContentCoding.Identity,
        "gzip" or "x-gzip" => ContentCoding.Gzip,
        "deflate" => ContentCoding.Deflate,
        "br" => ContentCoding.Brotli,
        "zstd" => ContentCoding.Zstd,
        _ => ContentCoding.Unknown,
    };

    public static string KeepDecodable(string acceptEncoding)
    {
        if (acceptEncoding is "gzip, deflate, br, zstd" or "gzip, deflate, br" or "gzip, deflate" or "gzip")
        {
            return acceptEncoding;
        }

        var offers = acceptEncoding.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        var kept = Array.FindAll(offers, offer => Parse(offer.Split(';')[0]) != ContentCoding.Unknown);
        return kept.Length == offers.Length ? acceptEncoding : kept.Length == 0 ? "identity" : string.Join(", ", kept);
    }

    /// <param name="start">The first two bytes of <paramref name="source"/>: servers send "deflate" both with and without zlib's wrapper.</param>
    public static Stream Decoder(ContentCoding coding, Stream source, ReadOnlySpan<byte> start) => coding switch
    {
        ContentCoding.Identity => source,
        ContentCoding.Gzip => new GZipStream(source, CompressionMode.Decompress, leaveOpen: true),
        ContentCoding.Deflate when start is [var method, var flags, ..] && (method & 0x0F) == 8 && ((method << 8) | flags) % 31 == 0 =>
            new ZLibStream(source, CompressionMode.Decompress, leaveOpen: true),
        ContentCoding.Deflate => new DeflateStream(source, CompressionMode.Decompress, leaveOpen: true),
        ContentCoding.Brotli => new BrotliStream(source, CompressionMode.Decompress, leaveOpen: true),
        ContentCoding.Zstd => ZstdDecoder(source),
        _ => throw new ArgumentOutOfRangeException(nameof(coding)),
    };

    /// <summary>Whether a decoder threw <paramref name="failure"/> because of what it was given.</summary>
    public static bool IsDamage(Exception failure) => failure is InvalidDataException or InvalidOperationException or ZstdException or EndOfStreamException;

    private static DecompressionStream ZstdDecoder(Stream source)
    {
        var decoder = new DecompressionStream(source, bufferSize: 32 * 1024);
        decoder.SetParameter(ZSTD_dParameter.ZSTD_d_windowLogMax, ZstdWindowLog);
        return decoder;
    }
}
