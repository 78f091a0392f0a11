using MyAdChoices.Categorization;
using MyAdChoices.Policies;

namespace MyAdChoices.Topics.Benchmarks;

/// <summary>One block rule, the ads that it should mask, and the ads that it should leave alone.</summary>
internal sealed record RuleTrial(string Name, Rule Rule, List<LabelledAd> Targets, List<LabelledAd> Others)
{
    /// <summary>
    /// Targets carry the mark and have words or a picture. An ad that only has a near topic, such as a gym for health, counts neither way.
    /// </summary>
    public static RuleTrial[] All(List<LabelledAd> ads)
    {
        var block = new Rule { Action = RuleAction.Block };
        return
        [
            Of("--topic health-fitness", block with { Topics = ["health-fitness"] }, "health", "health-fitness"),
            Of("--subject health", block with { Subjects = ["health"] }, "health", "health-fitness"),
            Of("--subject credit", block with { Subjects = ["credit"] }, "finance-credit", "personal-finance"),
            Of("--topic personal-finance", block with { Topics = ["personal-finance"] }, "finance-credit", "personal-finance"),
            Of("--subject politics", block with { Subjects = ["politics"] }, "politics", "politics"),
            new(
                "every subject",
                block with { Subjects = [.. Subjects.All.Select(subject => subject.Id)] },
                ads.FindAll(ad => ad.Sensitive.Length > 0 && (ad.HasWords || ad.Image is not null)),
                ads.FindAll(ad => ad.Sensitive.Length == 0 && !ad.Accept.Any(Taxonomy.IsSensitive))),
        ];

        RuleTrial Of(string name, Rule rule, string mark, string topic) => new(
            name,
            rule,
            ads.FindAll(ad => ad.Sensitive.Contains(mark) && (ad.HasWords || ad.Image is not null)),
            ads.FindAll(ad => !ad.Accept.Contains(topic)));
    }

    public (double Caught, double WronglyMasked) At(Strictness strictness) => Rates(ad => ad.Meets(Rule, strictness));

    /// <summary>From a threshold that nothing passes down to one that nearly everything listed does.</summary>
    public IEnumerable<(double Caught, double WronglyMasked)> Curve() =>
        Enumerable.Sequence(100, 2, -1).Select(percent => Rates(ad => ChanceOf(ad) >= percent / 100.0));

    public double ChanceOf(LabelledAd ad) => Rule.Topics is [var topic] ? ad.Reading.Topics.Of(topic) : Rule.Subjects.Max(ad.Reading.Subjects.Of);

    private (double, double) Rates(Func<LabelledAd, bool> isMasked) => (Figures.Share(Targets, isMasked), Figures.Share(Others, isMasked));
}
