using MyAdChoices.Categorization;
using MyAdChoices.Detection;
using MyAdChoices.Policies;

namespace MyAdChoices.Engine.Judging;

/// <summary>The policy as it applies at one moment.</summary>
/// <param name="Phrases">The policy's phrases, made ready; null while the model is still reading them.</param>
internal sealed record Terms(Policy Policy, Strictness Strictness, IReadOnlyList<Phrase>? Phrases);

/// <summary>Whether an ad is masked, from its evidence, its verdict and the policy alone: no clock, file or model.</summary>
internal static class Decider
{
    /// <summary>Null while something that is still to come could change the outcome.</summary>
    /// <param name="verdict">Null until there is one.</param>
    /// <param name="waitsForLanding">False once a slow landing page has had its time.</param>
    public static Decision? Decide(AdEvidence evidence, AdVerdict? verdict, Terms terms, bool waitsForLanding)
    {
        var isGrowing = evidence.IsOwed || (waitsForLanding && !evidence.IsComplete);
        var awaited = (isGrowing || terms.Phrases is null ? Awaited.Content : Awaited.Nothing)
            | (isGrowing || verdict is null ? Awaited.Verdict : Awaited.Nothing);
        return Decide(evidence, verdict, terms, awaited);
    }

    /// <summary>With nothing awaited there is always a decision, and an ad with no verdict counts as undecided.</summary>
    public static Decision? Decide(AdEvidence evidence, AdVerdict? verdict, Terms terms, Awaited awaited)
    {
        var phrases = terms.Phrases ?? [];
        var traits = new AdTraits(
            null, verdict?.Verdict.Class ?? AdClass.Undecided, evidence.Selector, evidence.Advertiser, evidence.Site,
            verdict?.UniquenessBits, verdict?.UniquenessPercentile).With(AdCategorizer.Combine(evidence.Sources, phrases, evidence.Words));
        return terms.Policy.DecideEarly(traits, awaited, terms.Strictness)?.WithSources(evidence.Sources, phrases, evidence.Words);
    }
}
