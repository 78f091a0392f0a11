namespace MyAdChoices.Ocr;

public static class PictureFormats
{
    /// <summary>Whether the file starts as a JPEG, PNG, GIF or WebP does. No other decoder ever sees a file from the web.</summary>
    public static bool IsKnown(ReadOnlySpan<byte> file) =>
        file is [0xFF, 0xD8, 0xFF, ..] or [0x89, (byte)'P', (byte)'N', (byte)'G', ..]
        || file.StartsWith("GIF8"u8)
        || (file.Length >= 12 && file.StartsWith("RIFF"u8) && file[8..].StartsWith("WEBP"u8));
}
