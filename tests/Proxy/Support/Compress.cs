using System.IO.Compression;

namespace MyAdChoices.Proxy.Tests;

internal static class Compress
{
    public static readonly string[] Codings = ["gzip", "deflate", "raw deflate", "br", "zstd"];

    public static string Header(string coding) => $"Content-Encoding: {coding.Split(' ')[^1]}\r\n";

    public static string With(string coding, string text, int times = 1)
    {
        var (compressed, bytes) = (new MemoryStream(), Wire.Bytes(text));
        using (var encoder = Encoder(coding, compressed))
        {
            for (var time = 0; time < times; time++)
            {
                encoder.Write(bytes);
            }
        }

        return Wire.Text(compressed.ToArray());
    }

    public static Stream Encoder(string coding, Stream output) => coding switch
    {
        "gzip" => new GZipStream(output, CompressionLevel.Optimal),
        "deflate" => new ZLibStream(output, CompressionLevel.Optimal),
        "raw deflate" => new DeflateStream(output, CompressionLevel.Optimal),
        "br" => new BrotliStream(output, CompressionLevel.Optimal),
        _ => new ZstdSharp.CompressionStream(output),
    };
}
