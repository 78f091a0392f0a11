using MyAdChoices.Ads;
using MyAdChoices.Categorization;
using MyAdChoices.Detection;

namespace MyAdChoices.Policies;

public enum RuleAction
{
    Allow,
    Block,
}

/// <summary>All given conditions must hold; several values of one condition mean any of them.</summary>
public sealed record Rule
{
    /// <summary>Empty until the rule joins a <see cref="Policy"/>, which then derives one from what the rule says.</summary>
    public string Id { get; init; } = "";

    public required RuleAction Action { get; init; }

    /// <summary>Topic ids. A top-level one covers its sub-topics.</summary>
    public IReadOnlyList<string> Topics { get; init; } = [];

    /// <summary>Subject ids.</summary>
    public IReadOnlyList<string> Subjects { get; init; } = [];

    /// <summary>Phrases in the person's own words, matched by word and by meaning.</summary>
    public IReadOnlyList<string> About { get; init; } = [];

    public IReadOnlyList<AdClass> Classes { get; init; } = [];

    public IReadOnlyList<string> Selectors { get; init; } = [];

    public IReadOnlyList<string> Advertisers { get; init; } = [];

    public IReadOnlyList<string> Sites { get; init; } = [];

    public double? MinBits { get; init; }

    public double? MinPercentile { get; init; }

    internal bool HasCondition => Needs != Awaited.Nothing || Selectors.Count + Advertisers.Count + Sites.Count > 0;

    /// <summary>The same text for rules that say the same, whatever their ids and the order of their values.</summary>
    /// <remarks>Ids are derived from it, so a rule with no subject and no phrase must keep the text that it has always had.</remarks>
    internal string Meaning => string.Join(
        '|',
        Action, Sorted(Topics), Sorted(Classes.Select(AdClassNames.ToName)), Sorted(Selectors), Sorted(Advertisers), Sorted(Sites),
        FormattableString.Invariant($"{MinBits}|{MinPercentile}"))
        + (Subjects.Count + About.Count == 0 ? "" : $"|{Sorted(Subjects)}|{Sorted(About.Select(phrase => $"\"{phrase.ToLowerInvariant()}\""))}");

    /// <summary>What must be known of an ad to tell whether this rule matches.</summary>
    internal Awaited Needs =>
        (Topics.Count + Subjects.Count + About.Count > 0 ? Awaited.Content : Awaited.Nothing)
        | (Classes.Count > 0 || MinBits is not null || MinPercentile is not null ? Awaited.Verdict : Awaited.Nothing);

    public bool Matches(AdTraits ad) => Matches(ad, Strictness.Cautious);

    public bool Matches(AdTraits ad, Strictness strictness) => MayMatch(ad, Awaited.Nothing, strictness);

    /// <summary>For example "Mask interest-based or retargeted ads about Travel".</summary>
    public string Describe(Func<string, string> nameOfTopic) => RuleWording.Describe(this, nameOfTopic);

    public bool Equals(Rule? other) => other is not null && Id == other.Id && Meaning == other.Meaning;

    public override int GetHashCode() => HashCode.Combine(Id, Meaning);

    /// <summary>Whether every condition holds, but for those on what is awaited. A condition on something unknown does not hold.</summary>
    internal bool MayMatch(AdTraits ad, Awaited awaited, Strictness strictness) =>
        Holds(Selectors, ad.Selector) && Holds(Advertisers, ad.Advertiser) && Holds(Sites, ad.Site)
        && (awaited.HasFlag(Awaited.Content) || ContentConditions(ad, strictness).All(ground => ground is not null))
        && (awaited.HasFlag(Awaited.Verdict) || (CoversClass(ad.Class) && CoversUniqueness(ad)));

    /// <summary>For each condition on what the ad is about, why it holds, or null if it does not.</summary>
    internal IEnumerable<Ground?> ContentConditions(AdTraits ad, Strictness strictness)
    {
        // Letting an ad through on a mere possibility would defeat a default of block.
        strictness = Action == RuleAction.Allow ? Strictness.Balanced : strictness;
        if (Topics.Count > 0)
        {
            yield return TopicGround(ad, strictness);
        }

        if (Subjects.Count > 0)
        {
            yield return Likeliest(GroundKind.Subject, Subjects, ad.ChanceOfSubject, strictness);
        }

        if (About.Count > 0)
        {
            yield return Likeliest(GroundKind.About, About, phrase => ad.AboutChances.GetValueOrDefault(phrase), strictness);
        }
    }

    // Retargeting follows from browsing too, so blocking interest-based ads covers it. Allowing them does not.
    internal bool CoversClass(AdClass adClass) =>
        Classes.Count == 0 || Classes.Contains(adClass)
        || (Action == RuleAction.Block && adClass == AdClass.Retargeted && Classes.Contains(AdClass.InterestBased));

    private bool CoversUniqueness(AdTraits ad) =>
        (MinBits is null || ad.UniquenessBits >= MinBits) && (MinPercentile is null || ad.UniquenessPercentile >= MinPercentile);

    private Ground? TopicGround(AdTraits ad, Strictness strictness) =>
        Topics.FirstOrDefault(own => ad.Topic is not null && Taxonomy.Covers(own, ad.Topic)) is { } likeliest
            ? new Ground(GroundKind.Topic, likeliest, ad.ChanceOfTopic(likeliest))
            : strictness == Strictness.Cautious ? Likeliest(GroundKind.Topic, Topics, ad.ChanceOfTopic, strictness) : null;

    // Each value stands alone, so that a rule with two values masks what two rules with one would.
    private static Ground? Likeliest(GroundKind kind, IReadOnlyList<string> values, Func<string, double> chanceOf, Strictness strictness) =>
        values.MaxBy(chanceOf) is { } value && chanceOf(value) is var chance && chance >= Thresholds.Of(strictness)
            ? new Ground(kind, value, chance)
            : null;

    // Rules are read with the bundled suffix list, while a downloaded one may have split one of its sites into many.
    private static bool Holds(IReadOnlyList<string> values, string? value) =>
        values.Count == 0
        || (value is not null && (values.Contains(value) || (value.AsSpan().Count('.') > 1 && values.Contains(PublicSuffixList.Bundled.SiteOf(value)))));

    private static string Sorted(IEnumerable<string> values) => string.Join(',', values.Distinct().Order(StringComparer.Ordinal));
}
