using System.IO.Compression;
using System.Numerics;
using System.Text;

namespace MyAdChoices.Storage.History;

/// <summary>An ad's details in three parts, so that forgetting a site need not parse them.</summary>
/// <param name="Text">Its reason and words: all that can name a site.</param>
/// <param name="Reading">The verdict's figures with those on the person's reading. Empty when there are none of those.</param>
/// <param name="Rest">Everything else, as JSON.</param>
internal sealed record PackedDetails(ReadOnlyMemory<byte> Text, ReadOnlyMemory<byte> Reading, ReadOnlyMemory<byte> Rest)
{
    public const int MaxReasonLength = 1000;

    public static PackedDetails Of(AdDetails details)
    {
        var figures = details.Figures?.WithoutReading();
        return new PackedDetails(
            TextOf(details.Reason, details.Words ?? ""),
            figures == details.Figures ? [] : new AdDetails { Figures = details.Figures }.ToJson(),
            (details with { Reason = "", Words = null, Figures = figures }).ToJson());
    }

    public static byte[] TextOf(string reason, string words)
    {
        var text = new RowWriter();
        text.Text(NamePool.Storable(reason, MaxReasonLength));
        text.Text(NamePool.Storable(words, AdRecord.MaxWordsLength));
        return text.Written.ToArray();
    }

    /// <summary>Both run together: good enough to tell that something is not in them.</summary>
    public string Texts() => Encoding.UTF8.GetString(Text.Span);

    public (string Reason, string Words) ReasonAndWords()
    {
        var text = new RowReader(Text, []);
        return (text.Text(), text.Text());
    }

    public AdDetails Unpack()
    {
        var (details, (reason, words)) = (AdDetails.Parse(Rest.Span), ReasonAndWords());
        return details with
        {
            Reason = reason,
            Words = words.Length > 0 ? words : null,
            Figures = Reading.IsEmpty ? details.Figures : AdDetails.Parse(Reading.Span).Figures,
        };
    }
}

/// <summary>The details of 64 ads with neighbouring numbers, as one document. The texts are left uncompressed, so that they can be searched for.</summary>
internal static class DetailsPage
{
    public const int Slots = 64;

    private const int Quality = 1;
    private const int Window = 18;

    /// <summary>A bit for each slot that is taken.</summary>
    public static ulong TakenSlots(byte[] page) => (ulong)new RowReader(page, []).Number();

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

        var compressed = GC.AllocateUninitializedArray<byte>(BrotliEncoder.GetMaxCompressedLength(content.Written.Length));
        BrotliEncoder.TryCompress(content.Written, compressed, out var length, Quality, Window);
        var page = new RowWriter(length + present.Sum(details => details.Text.Length + 10) + 30);
        page.Number(slots.Index().Aggregate(0L, (taken, slot) => slot.Item is null ? taken : taken | (1L << slot.Index)));
        page.Number(content.Written.Length);
        page.Bytes(compressed.AsSpan(0, length));
        present.ForEach(details => page.Bytes(details.Text.Span));
        return page.Written.ToArray();
    }
}
