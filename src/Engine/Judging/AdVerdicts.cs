using MyAdChoices.Categorization;
using MyAdChoices.Detection;
using MyAdChoices.Engine.History;
using MyAdChoices.Engine.Sharing;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Judging;

/// <summary>An ad's verdict, and how unusual its selector's picture of the person is.</summary>
internal sealed record AdVerdict(Verdict Verdict, double? UniquenessBits, double? UniquenessPercentile)
{
    public long? NewestVisitId { get; init; }

    public static AdVerdict Of(AdRecord ad) =>
        new(new Verdict(ad.Class, ad.Error, "", ad.OtherScenarioClass), ad.UniquenessBits, ad.UniquenessPercentile);
}

/// <summary>Asks the ledger about an ad. Runs on the recording thread.</summary>
internal sealed class AdVerdicts(Ledger ledger, TopicCorrections corrections, PopulationMembership population)
{
    /// <param name="newestVisitId">The newest visit, in any tab, when the ad was sighted.</param>
    public AdVerdict Of(string id, DateTimeOffset seenAt, AdEvidence ad, VisitEntry? visit, long? newestVisitId)
    {
        // Strangers' ads are corrected by their advertiser alone, so a correction of where its link ends must not set this one apart.
        if (ad.Advertiser is null || corrections.Find(ad.Advertiser) is null)
        {
            ad = ad with { Sources = [.. ad.Sources.Where(source => source.Source != EvidenceSource.Correction)] };
        }

        // The minimax test takes its topic as certain, and an ad's few words are too weak to stand in for a page that failed.
        var reading = ad.Reading;
        var sureTopic = ad.Landing.HasFailed && !ad.IsCorrected ? null : reading.Topic;
        var facts = new AdFacts(ad.Selector, ad.Advertiser, sureTopic, visit?.Topic, ad.Site, visit?.Id)
        {
            Id = id,
            Time = seenAt,
            NewestVisitId = newestVisitId,
            Topics = reading.Topics,
        };
        var uniqueness = ad.Selector is null ? null : population.Of(ad.Selector);
        return new AdVerdict(ledger.Judge(facts), uniqueness?.Bits, uniqueness?.Percentile) { NewestVisitId = newestVisitId };
    }
}
