using MyAdChoices.Ads;
using MyAdChoices.Categorization;
using MyAdChoices.Engine.Pictures;
using MyAdChoices.Engine.Web;
using MyAdChoices.Engine.Work;
using MyAdChoices.Storage;
using Serilog;

namespace MyAdChoices.Engine.Judging;

/// <summary>Reads every source of evidence about an ad side by side; the same way for the person and for a revisit.</summary>
/// <param name="loaded">Completes once the stored corrections are in force.</param>
internal sealed class EvidenceGatherer(
    WorkQueue model, LandingReadings landings, AdPictures pictures, AdCategorizer categorizer, TopicCorrections corrections, Task loaded, ILogger log)
{
    /// <summary>What one source adds to the evidence.</summary>
    private delegate AdEvidence Finding(AdEvidence known);

    /// <summary>Gives the evidence at once, and again as each source has been read. The last is complete.</summary>
    /// <param name="lane">Whose turns its pictures take.</param>
    public async IAsyncEnumerable<AdEvidence> GatherAsync(AdIdentity ad, string site, string lane, BrowserIdentity browser)
    {
        var readings = new Dictionary<Task<Finding>, EvidenceSource?> { [ReadWordsAsync(ad)] = EvidenceSource.Words };
        if (ad.Landing is not null)
        {
            readings[ReadLandingAsync(ad.Landing, browser)] = EvidenceSource.Landing;
        }

        if (ad.Landing is not null && !loaded.IsCompleted)
        {
            readings[AwaitCorrectionAsync(ad.Landing.Domain)] = EvidenceSource.Correction;
        }

        if (ad.Pictures.Count > 0)
        {
            var work = pictures.Read(ad.Pictures, new PictureAsker(site, lane, browser.UserAgent));
            readings[NoteArrivalAsync(work)] = null;
            readings[ReadPicturesAsync(work)] = EvidenceSource.Picture;
        }

        var bid = ad.Offer is { Categories.Count: > 0 } offer ? AdCategorizer.OfBid(offer.Categories, offer.CategoryTaxonomy) : null;
        var evidence = new AdEvidence(site, ad.Selector, ad.Landing?.Domain, ad.Text)
        {
            Pending = [.. readings.Values.OfType<EvidenceSource>()],
            AwaitsPictures = ad.Pictures.Count > 0,
            PicturesHash = ad.Pictures.Aggregate(0, HashCode.Combine),
            Disclosure = ad.Offer?.Disclosure,
            Landing = new(ad.Landing is null ? LandingState.None : LandingState.Awaited),
        }.With(CorrectionOf(ad.Landing?.Domain)).With(bid);
        yield return evidence;

        await foreach (var reading in Task.WhenEach(readings.Keys))
        {
            // A source that fails costs only itself.
            await reading.LoggingFailure(log, "Reading an ad");
            evidence = reading.IsCompletedSuccessfully ? reading.Result(evidence) : evidence;
            yield return evidence = evidence with { Pending = [.. evidence.Pending.Where(source => source != readings[reading])] };
        }
    }

    private static async Task<Finding> NoteArrivalAsync(PictureWork work)
    {
        await work.Arrived;
        return known => known with { AwaitsPictures = false };
    }

    private async Task<Finding> ReadPicturesAsync(PictureWork work)
    {
        var (words, failure) = await work.Reading;
        if (failure is not null)
        {
            log.Debug("An ad's picture was not read: {Failure}", failure);
        }

        var reading = words == "" ? null : await model.RunAsync(() => categorizer.OfPicture(words));
        return known => known.With(reading) with { Words = $"{known.Words} {words}".Trim() };
    }

    private async Task<Finding> ReadWordsAsync(AdIdentity ad)
    {
        var reading = await model.RunAsync(() => categorizer.OfWords(ad.Landing?.Domain, ad.Text));
        return known => known.With(reading);
    }

    private async Task<Finding> ReadLandingAsync(Landing landing, BrowserIdentity browser)
    {
        var page = await landings.ReadAsync(landing, browser);
        await loaded;
        return known => Corrected(Corrected(known.With(page.Reading), landing.Domain), page.Site) with { Landing = page.Outcome };
    }

    private async Task<Finding> AwaitCorrectionAsync(string advertiser)
    {
        await loaded;
        return known => Corrected(known, advertiser);
    }

    private AdEvidence Corrected(AdEvidence known, string? host) => known.IsCorrected ? known : known.With(CorrectionOf(host));

    private SourceReading? CorrectionOf(string? host) =>
        host is not null && corrections.Find(host) is { } topic ? AdCategorizer.OfCorrection(topic) : null;
}
