using System.Text;
using MyAdChoices.Categorization;
using MyAdChoices.Engine.Pictures;
using MyAdChoices.Ocr;
using MyAdChoices.Policies;

namespace MyAdChoices.Engine.Judging;

/// <summary>An ad given whole, so that nothing has to be fetched. Any part may be missing.</summary>
/// <param name="Advertiser">The site that it leads to.</param>
public sealed record AdSample(string? Text, byte[]? Picture, string? Advertiser)
{
    /// <summary>Without it, the landing is taken to be the advertiser's front page.</summary>
    public string? LandingUrl { get; init; }

    public string? LandingHtml { get; init; }

    public IReadOnlyList<string> Categories { get; init; } = [];

    /// <summary>OpenRTB's <c>cattax</c>.</summary>
    public int? CategoryTaxonomy { get; init; }
}

/// <param name="Words">Its own words, then those in its picture.</param>
public sealed record InspectedAd(AdReading Reading, string Words, Decision Decision, PictureFailure? PictureFailure);

/// <summary>Reads and decides on an ad as the service does, but with no network and no history: its class stays undecided.</summary>
public sealed class AdInspector(AdCategorizer categorizer, PictureReader pictures)
{
    public async Task<InspectedAd> InspectAsync(AdSample ad, Policy policy, Strictness strictness)
    {
        var (pictured, failure) = ad.Picture is null ? new PictureReading("") : await pictures.ReadAsync(ad.Picture);
        var landing = ad.LandingHtml is null
            ? null
            : categorizer.OfLanding(ad.LandingUrl ?? ad.Advertiser ?? "", Encoding.UTF8.GetBytes(ad.LandingHtml), "text/html; charset=utf-8");
        var evidence = new AdEvidence(Site: "", Selector: null, ad.Advertiser, $"{ad.Text} {pictured}".Trim())
            .With(ad.Categories.Count == 0 ? null : AdCategorizer.OfBid(ad.Categories, ad.CategoryTaxonomy))
            .With(categorizer.OfWords(ad.Advertiser, ad.Text ?? ""))
            .With(pictured.Length == 0 ? null : categorizer.OfPicture(pictured))
            .With(landing);
        var terms = new Terms(policy, strictness, categorizer.PhrasesOf(policy.Phrases));
        return new InspectedAd(evidence.Reading, evidence.Words, Decider.Decide(evidence, verdict: null, terms, Awaited.Nothing)!, failure);
    }
}
