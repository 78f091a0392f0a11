namespace MyAdChoices.Proxy;

/// <summary>Browsers ignore gzip's trailer, so pages with a wrong or missing one are in use. Past the header, the data can be read without it.</summary>
internal static class GzipHeader
{
    private const int HasChecksum = 2, HasExtra = 4, HasName = 8, HasComment = 16;

    /// <summary>Reads past a header (RFC 1952), and returns whether there was a whole one.</summary>
    public static async Task<bool> SkipAsync(Stream body, CancellationToken ct)
    {
        try
        {
            if (await ReadAsync(10) is not [0x1F, 0x8B, 8, var flags, ..])
            {
                return false;
            }

            if ((flags & HasExtra) != 0 && await ReadAsync(2) is [var low, var high])
            {
                await ReadAsync(low | (high << 8));
            }

            for (var texts = int.PopCount(flags & (HasName | HasComment)); texts > 0;)
            {
                texts -= await ReadAsync(1) is [0] ? 1 : 0;
            }

            await ReadAsync((flags & HasChecksum) != 0 ? 2 : 0);
            return true;
        }
        catch (Exception failure) when (failure is EndOfStreamException or InvalidDataException)
        {
            return false;
        }

        async Task<byte[]> ReadAsync(int count)
        {
            var bytes = new byte[count];
            await body.ReadExactlyAsync(bytes, ct);
            return bytes;
        }
    }
}
