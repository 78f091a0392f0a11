using System.Buffers;
using System.IO.Compression;
using System.Numerics;

namespace MyAdChoices.Storage.History;

/// <summary>The details of 64 ads with neighbouring numbers, as one document. The texts are left uncompressed, so that they can be searched for.</summary>
internal static class DetailsPage
{
    public const int Slots = 64;

    private const int Quality = 1;
    private const int Window = 18;

    /// <summary>A bit for each slot that is taken.</summary>
    public static ulong TakenSlots(byte[] page) => (ulong)new RowReader(page, []).Number();

    /// <summary>One slot's <see cref="PackedDetails.Text"/>, with nothing decompressed. Null when it is not taken.</summary>
    public static ReadOnlyMemory<byte>? TextOf(byte[] page, int slot)
    {
        var reader = new RowReader(page, []);
        var (taken, _, _) = ((ulong)reader.Number(), reader.Count(), reader.Bytes());
        for (var before = BitOperations.PopCount(taken & ((1UL << slot) - 1)); before > 0; before--)
        {
            reader.Bytes();
        }

        return (taken & (1UL << slot)) == 0 ? default(ReadOnlyMemory<byte>?) : reader.Bytes();
    }

    public static PackedDetails?[] Open(byte[]? page)
    {
        var slots = new PackedDetails?[Slots];
        if (page is null)
        {
            return slots;
        }

        var reader = new RowReader(page, []);
        var (taken, content) = ((ulong)reader.Number(), GC.AllocateUninitializedArray<byte>(reader.Count()));
        if (!BrotliDecoder.TryDecompress(reader.Bytes().Span, content, out var length) || length != content.Length)
        {
            throw new InvalidDataException("A page of details cannot be decompressed.");
        }

        for (var inner = new RowReader(content, []); taken != 0; taken &= taken - 1)
        {
            slots[BitOperations.TrailingZeroCount(taken)] = new PackedDetails(reader.Bytes(), inner.Bytes(), inner.Bytes());
        }

        return slots;
    }

    /// <summary>Null when no slot is taken.</summary>
    public static byte[]? Close(PackedDetails?[] slots)
    {
        var present = slots.OfType<PackedDetails>().ToList();
        if (present.Count == 0)
        {
            return null;
        }

        var content = new RowWriter(present.Sum(details => details.Reading.Length + details.Rest.Length + 10));
        foreach (var details in present)
        {
            content.Bytes(details.Reading.Span);
            content.Bytes(details.Rest.Span);
        }

        var compressed = ArrayPool<byte>.Shared.Rent(BrotliEncoder.GetMaxCompressedLength(content.Written.Length));
        BrotliEncoder.TryCompress(content.Written, compressed, out var length, Quality, Window);
        var page = new RowWriter(length + present.Sum(details => details.Text.Length + 10) + 30);
        page.Number(slots.Index().Aggregate(0L, (taken, slot) => slot.Item is null ? taken : taken | (1L << slot.Index)));
        page.Number(content.Written.Length);
        page.Bytes(compressed.AsSpan(0, length));
        ArrayPool<byte>.Shared.Return(compressed);
        present.ForEach(details => page.Bytes(details.Text.Span));
        return page.Written.ToArray();
    }
}
