using System.Text;

namespace MyAdChoices.Storage.History;

/// <summary>An ad's details in three parts, so that forgetting a site need not parse them.</summary>
/// <param name="Text">Its reason and its words.</param>
/// <param name="Reading">The verdict's figures with those on the person's reading. Empty when there are none of those.</param>
/// <param name="Rest">Everything else, as JSON.</param>
internal sealed record PackedDetails(ReadOnlyMemory<byte> Text, ReadOnlyMemory<byte> Reading, ReadOnlyMemory<byte> Rest)
{
    public const int MaxReasonLength = 1000;

    public bool HasDisclosure => Rest.Span.IndexOf("disclosure\":"u8) >= 0;

    public bool HasOwner => Rest.Span.IndexOf("owner\":"u8) >= 0;

    public bool HasGist => Rest.Span.IndexOf("gist\":"u8) >= 0;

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

    public static AdDetails UnpackText(ReadOnlyMemory<byte> text, AdDetails rest)
    {
        var reader = new RowReader(text, []);
        return rest with { Reason = reader.Text(), Words = reader.Text() is { Length: > 0 } words ? words : null };
    }

    public (string Reason, string Words) ReasonAndWords()
    {
        var text = new RowReader(Text, []);
        return (text.Text(), text.Text());
    }

    public AdDetails Unpack()
    {
        var details = UnpackText(Text, AdDetails.Parse(Rest.Span));
        return Reading.IsEmpty ? details : details with { Figures = AdDetails.Parse(Reading.Span).Figures };
    }
}
