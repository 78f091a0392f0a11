using MyAdChoices.Categorization;
using MyAdChoices.Policies;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Reports;

/// <summary>Tries rules on stored ads. It runs the model for no ad, since each was stored with its chances and its gist.</summary>
public sealed record AdReplay(Strictness Strictness, IReadOnlyList<Phrase> Phrases)
{
    /// <summary>For rules with no phrase, at the default strictness.</summary>
    public static AdReplay Plain { get; } = new(Strictness.Cautious, []);

    /// <summary>Ready for the phrases of these rules.</summary>
    public static AdReplay For(IEnumerable<Rule> rules, Categorizer categorizer, Strictness strictness) =>
        new(strictness, new AdCategorizer(categorizer).PhrasesOf([.. rules.SelectMany(rule => rule.About).Distinct()]));

    public bool Matches(Rule rule, AdRecord ad) => rule.Matches(TraitsOf(ad), Strictness);

    public Decision Decide(Policy policy, AdRecord ad) => policy.Decide(TraitsOf(ad), Strictness);

    public AdTraits TraitsOf(AdRecord ad)
    {
        ad = ad.WithDetailsRead();
        var traits = new AdTraits(ad.Topic, ad.Class, ad.Selector, ad.Advertiser, ad.Site, ad.UniquenessBits, ad.UniquenessPercentile);
        var evidence = ad.Evidence;
        var reading = AdCategorizer.Combine(evidence, Phrases, Phrases.Count == 0 ? null : ad.Words);

        // A record of format 1 has a topic and no evidence.
        return evidence.Count == 0 ? traits with { AboutChances = reading.About } : traits.With(reading);
    }
}
