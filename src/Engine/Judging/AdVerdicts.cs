using MyAdChoices.Detection;
using MyAdChoices.Engine.History;
using MyAdChoices.Engine.Sharing;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Judging;

/// <summary>An ad's verdict, and how unusual its selector's picture of the person is.</summary>
internal sealed record AdVerdict(Verdict Verdict, double? UniquenessBits, double? UniquenessPercentile)
{
    public static AdVerdict Of(AdRecord ad) =>
        new(new Verdict(ad.Class, ad.Error, "", ad.OtherScenarioClass), ad.UniquenessBits, ad.UniquenessPercentile);
}

/// <summary>Asks the ledger about an ad. Runs on the recording thread.</summary>
internal sealed class AdVerdicts(Ledger ledger, PopulationMembership population)
{
    /// <param name="newestVisitId">The newest visit, in any tab, when the ad was sighted.</param>
    public AdVerdict Of(AdEvidence ad, VisitEntry? visit, long? newestVisitId)
    {
        // An ad's few words are good enough for a topic rule, and too weak to stand in for a page that failed.
        var sureTopic = ad.Landing.HasFailed && !ad.IsCorrected ? null : ad.Reading.Topic;
        var facts = new AdFacts(ad.Selector, ad.Advertiser, sureTopic, visit?.Topic, ad.Site, visit?.Id) { NewestVisitId = newestVisitId };
        var uniqueness = ad.Selector is null ? null : population.Of(ad.Selector);
        return new AdVerdict(ledger.Judge(facts), uniqueness?.Bits, uniqueness?.Percentile);
    }
}
