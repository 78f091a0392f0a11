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

    /// <summary>As <see cref="Combine(IReadOnlyList{SourceReading})"/>, with the chance that the ad is about each phrase.</summary>
    public static AdReading Combine(IReadOnlyList<SourceReading> sources, IReadOnlyList<Phrase> phrases, string? storedWords) =>
        Combine(sources) with { About = new(phrases.Select(phrase => KeyValuePair.Create(phrase.Text, phrase.Match(sources, storedWords).Chance))) };

    /// <param name="cattax">OpenRTB's number for the taxonomy of the codes. Null means IAB Content 1.0.</param>
    public static SourceReading OfBid(IReadOnlyList<string> categories, int? cattax) => new(EvidenceSource.Bid, Chances.None);

    /// <summary>Runs the model once for a phrase that it has not met.</summary>
    [System.Diagnostics.CodeAnalysis.SuppressMessage("Performance", "CA1822", Justification = "Will use the model.")]
    public IReadOnlyList<Phrase> PhrasesOf(IReadOnlyList<string> texts) => [.. texts.Select(text => new Phrase(text))];

    /// <param name="words">What OCR read in the ad's pictures.</param>
    public SourceReading OfPicture(string words) => OfWords(null, words) with { Source = EvidenceSource.Picture };

    /// <summary>Reads a page as it came off the wire, after decompression, in any encoding.</summary>
    public SourceReading OfLanding(string url, ReadOnlySpan<byte> html, string? contentType) =>
        From(EvidenceSource.Landing, pages.ReadUncorrected(PageAddress.Parse(url), Categorizer.TextOf(html, contentType)));

    /// <param name="advertiser">The site that the ad leads to, whose name may say something too.</param>
    public SourceReading OfWords(string? advertiser, string words) =>
        From(EvidenceSource.Words, pages.ReadUncorrected(PageAddress.Parse(advertiser ?? ""), Pages.PageText.Of(null, null, null, words)));

    private static SourceReading From(EvidenceSource source, TopicReading reading) =>
        new(source, reading.Chances) { IsSure = reading.Topic is not null };
}
