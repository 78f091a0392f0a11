using MyAdChoices.Ads;
using MyAdChoices.Categorization;
using MyAdChoices.Policies;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Judging;

/// <summary>What is known of one ad at one moment.</summary>
/// <param name="Site">The site that carries it.</param>
internal sealed record AdEvidence(string Site, string? Selector, string? Advertiser, string Words)
{
    public IReadOnlyList<SourceReading> Sources { get; init; } = [];

    public LandingOutcome Landing { get; init; }

    /// <summary>The sources that are still being read.</summary>
    public IReadOnlyList<EvidenceSource> Pending { get; init; } = [];

    /// <summary>Its pictures are still on their way from their servers.</summary>
    public bool AwaitsPictures { get; init; }

    /// <summary>Tells one set of pictures from another.</summary>
    public int PicturesHash { get; init; }

    public Disclosure? Disclosure { get; init; }

    public bool IsComplete => Pending.Count == 0;

    /// <summary>
    /// Whether the service itself has reading left to do. A landing page or a picture may take for ever,
    /// so it is waited for only so long; but a busy service is no reason to show an ad.
    /// </summary>
    public bool IsOwed => Pending.Any(source => source != EvidenceSource.Landing && !(source == EvidenceSource.Picture && AwaitsPictures));

    public bool IsCorrected => Sources.Any(source => source.Source == EvidenceSource.Correction);

    public AdReading Reading => AdCategorizer.Combine(Sources);

    /// <summary>A record of format 1 has a topic and no sources.</summary>
    public static AdEvidence Of(AdRecord ad) => new(ad.Site, ad.Selector, ad.Advertiser, WordsOf(ad))
    {
        Sources = ad is { Evidence.Count: 0, Topic: { } topic } ? [AdCategorizer.OfCorrection(topic)] : ad.Evidence,
        Landing = ad.Landing,
    };

    public AdEvidence With(SourceReading? reading) => reading is null ? this : this with { Sources = [.. Sources, reading] };

    public bool IsReadingPicturesNewTo(AdEvidence earlier) =>
        Pending.Contains(EvidenceSource.Picture) && (PicturesHash != earlier.PicturesHash || earlier.Pending.Contains(EvidenceSource.Picture));

    public bool Names(string site) => Site == site || Selector == site || Advertiser == site;

    // The text in which a phrase was found is not stored, so the phrase stands in for it. Otherwise a restart would lift the mask.
    private static string WordsOf(AdRecord ad) =>
        string.Join(' ', ad.Grounds.Where(ground => ground.Kind == GroundKind.About).Select(ground => ground.Value).Prepend(ad.Words));
}
