namespace MyAdChoices.Categorization;

/// <summary>
/// Reads each source of evidence about an ad, and combines them. A reading never reflects the person's corrections, which are a
/// source of their own, so it can be cached. Safe to share between threads.
/// </summary>
public sealed class AdCategorizer(Categorizer pages)
{
    public static SourceReading OfCorrection(string topic) => new(EvidenceSource.Correction, Chances.Certain(topic)) { IsSure = true };

    /// <summary>A pure function: it runs no model.</summary>
    public static AdReading Combine(IReadOnlyList<SourceReading> sources)
    {
        var best = sources.OrderByDescending(source => source.IsSure).ThenBy(source => source.Source).FirstOrDefault();
        return new AdReading(best is { IsSure: true } ? best.Topics.Likeliest : null, best?.Topics ?? Chances.None, Chances.None);
    }

    /// <summary>Reads a page as it came off the wire, after decompression, in any encoding.</summary>
    public SourceReading OfLanding(string url, ReadOnlySpan<byte> html, string? contentType) =>
        From(EvidenceSource.Landing, pages.ReadUncorrected(PageAddress.Parse(url), Categorizer.TextOf(html, contentType)));

    /// <param name="advertiser">The site that the ad leads to, whose name may say something too.</param>
    public SourceReading OfWords(string? advertiser, string words) =>
        From(EvidenceSource.Words, pages.ReadUncorrected(PageAddress.Parse(advertiser ?? ""), Pages.PageText.Of(null, null, null, words)));

    private static SourceReading From(EvidenceSource source, TopicReading reading) =>
        new(source, reading.Chances) { IsSure = reading.Topic is not null };
}
