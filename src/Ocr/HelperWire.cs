using System.Buffers.Binary;
using System.Text;

namespace MyAdChoices.Ocr;

/// <summary>
/// What travels on the helper's standard input and output. A message is its length in four bytes, then its content.
/// The helper first sends one reading: empty when it is ready, or a failure with the cause in place of words.
/// After that it answers each picture with a reading: a byte for the failure, or zero, and the words in UTF-8.
/// </summary>
public static class HelperWire
{
    private const int MaxReadingBytes = 1 + (4 * PictureLimits.MaxLength);

    public static async Task SendAsync(Stream to, ReadOnlyMemory<byte> message)
    {
        await to.WriteAsync(LengthOf(message.Length));
        await to.WriteAsync(message);
        await to.FlushAsync();
    }

    /// <exception cref="IOException">The helper has ended, or sent something else.</exception>
    public static async Task<PictureReading> ReceiveReadingAsync(Stream from)
    {
        var length = new byte[sizeof(int)];
        await from.ReadExactlyAsync(length);
        var message = BufferFor(length, least: 1, MaxReadingBytes);
        await from.ReadExactlyAsync(message);
        var failure = (PictureFailure)message[0];
        return new PictureReading(Encoding.UTF8.GetString(message.AsSpan(1)), Enum.IsDefined(failure) ? failure : null);
    }

    internal static byte[] ReceivePicture(Stream from)
    {
        var length = new byte[sizeof(int)];
        from.ReadExactly(length);
        var picture = BufferFor(length, least: 0, PictureLimits.MaxBytes);
        from.ReadExactly(picture);
        return picture;
    }

    internal static void SendReading(Stream to, PictureReading reading)
    {
        var words = Encoding.UTF8.GetBytes(reading.Words[..Math.Min(reading.Words.Length, PictureLimits.MaxLength)]);
        to.Write([.. LengthOf(1 + words.Length), (byte)(reading.Failure ?? 0), .. words]);
        to.Flush();
    }

    private static byte[] LengthOf(int length)
    {
        var bytes = new byte[sizeof(int)];
        BinaryPrimitives.WriteInt32LittleEndian(bytes, length);
        return bytes;
    }

    private static byte[] BufferFor(byte[] length, int least, int most) =>
        BinaryPrimitives.ReadInt32LittleEndian(length) is var count && count >= least && count <= most
            ? new byte[count]
            : throw new IOException($"A message of {count} bytes was announced");
}
