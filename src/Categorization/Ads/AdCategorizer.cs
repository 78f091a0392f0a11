using System.Runtime.InteropServices;
using System.Security.Cryptography;
using MyAdChoices.Categorization.Words;

namespace MyAdChoices.Categorization;

/// <summary>
/// Reads each source of evidence about an ad, and combines them. A reading never reflects the person's corrections, which are a
/// source of their own, so it can be cached. Safe to share between threads.
/// </summary>
public sealed class AdCategorizer(Categorizer pages)
{
    public static SourceReading OfCorrection(string topic) => new(EvidenceSource.Correction, Chances.Certain(topic))
    {
        Subjects = new(Subjects.OfTopic(topic).Select(subject => KeyValuePair.Create(subject, 1.0))),
        IsSure = true,
    };

    /// <param name="cattax">OpenRTB's number for the taxonomy of the codes, if the bid gave one.</param>
    public static SourceReading OfBid(IReadOnlyList<string> categories, int? cattax) => BidCategories.Read(categories, cattax);

    /// <summary>A pure function: it runs no model.</summary>
    public static AdReading Combine(IReadOnlyList<SourceReading> sources) => Evidence.Combine(sources);

    /// <summary>As <see cref="Combine(IReadOnlyList{SourceReading})"/>, with the chance that the ad is about each phrase.</summary>
    public static AdReading Combine(IReadOnlyList<SourceReading> sources, IReadOnlyList<Phrase> phrases, string? storedWords) =>
        Combine(sources) with { About = Phrase.ChancesOf(phrases, sources, storedWords) };

    /// <summary>Runs the model once for a phrase that it has not met.</summary>
    public IReadOnlyList<Phrase> PhrasesOf(IReadOnlyList<string> texts) => [.. texts.Select(PhraseOf)];

    /// <param name="advertiser">The site that the ad leads to, whose name may say something too.</param>
    public SourceReading OfWords(string? advertiser, string words) => Read(EvidenceSource.Words, advertiser ?? "", words);

    /// <param name="words">What OCR read in the ad's pictures.</param>
    public SourceReading OfPicture(string words) => Read(EvidenceSource.Picture, "", words);

    /// <summary>Reads a page as it came off the wire, after decompression, in any encoding.</summary>
    public SourceReading OfLanding(string url, ReadOnlySpan<byte> html, string? contentType)
    {
        var page = Categorizer.TextOf(html, contentType);
        return pages.WithModel(model => model.Ads.OfLanding(PageAddress.Parse(url), page));
    }

    private SourceReading Read(EvidenceSource source, string advertiser, string words)
    {
        if (advertiser.Length == 0 && !words.Any(char.IsLetter))
        {
            return new(source, Chances.None);
        }

        var key = Convert.ToHexString(SHA256.HashData(MemoryMarshal.AsBytes($"{source}\n{advertiser}\n{words}".AsSpan())));
        if (!pages.AdReadings.TryGet(key, out var reading))
        {
            pages.AdReadings.Set(key, reading = pages.WithModel(model => model.Ads.OfWords(source, PageAddress.Parse(advertiser), words)));
        }

        return reading;
    }

    private Phrase PhraseOf(string text)
    {
        if (!pages.Phrases.TryGet(text, out var phrase))
        {
            pages.Phrases.Set(text, phrase = new Phrase(text, pages.WithModel(model => model.Embed(Spelling.Fold(text)))));
        }

        return phrase;
    }
}
