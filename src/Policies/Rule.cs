using MyAdChoices.Ads;
using MyAdChoices.Detection;

namespace MyAdChoices.Policies;

public enum RuleAction
{
    Allow,
    Block,
}

/// <summary>What is known of one ad. Null stands for unknown.</summary>
public sealed record AdTraits(
    string? Topic, AdClass Class, string? Selector, string? Advertiser, string? Site, double? UniquenessBits, double? UniquenessPercentile);

/// <summary>What is still being worked out about an ad. Its selector, advertiser and site are known first.</summary>
[Flags]
public enum Awaited
{
    Nothing = 0,

    /// <summary>What the ad is about.</summary>
    Content = 1,

    /// <summary>Its class, and the selector's uniqueness.</summary>
    Verdict = 2,
}

/// <summary>How likely a blocked topic or subject must be for an ad to be masked.</summary>
public enum Strictness
{
    /// <summary>A fair chance is enough.</summary>
    Cautious,

    /// <summary>Only the likeliest reading counts.</summary>
    Balanced,
}

/// <param name="Rule">Null when no rule matched and the default applied.</param>
public sealed record Decision(bool Masked, Rule? Rule);

/// <summary>All given conditions must hold; several values of one condition mean any of them.</summary>
public sealed record Rule
{
    /// <summary>Empty until the rule joins a <see cref="Policy"/>, which then derives one from what the rule says.</summary>
    public string Id { get; init; } = "";

    public required RuleAction Action { get; init; }

    /// <summary>Topic ids. A top-level one covers its sub-topics.</summary>
    public IReadOnlyList<string> Topics { get; init; } = [];

    public IReadOnlyList<AdClass> Classes { get; init; } = [];

    public IReadOnlyList<string> Selectors { get; init; } = [];

    public IReadOnlyList<string> Advertisers { get; init; } = [];

    public IReadOnlyList<string> Sites { get; init; } = [];

    public double? MinBits { get; init; }

    public double? MinPercentile { get; init; }

    internal bool HasCondition =>
        Topics.Count + Classes.Count + Selectors.Count + Advertisers.Count + Sites.Count > 0 || MinBits is not null || MinPercentile is not null;

    /// <summary>The same text for rules that say the same, whatever their ids and the order of their values.</summary>
    internal string Meaning => string.Join(
        '|',
        Action, Sorted(Topics), Sorted(Classes.Select(AdClassNames.ToName)), Sorted(Selectors), Sorted(Advertisers), Sorted(Sites),
        FormattableString.Invariant($"{MinBits}|{MinPercentile}"));

    /// <summary>What must be known of an ad to tell whether this rule matches.</summary>
    internal Awaited Needs =>
        (Topics.Count > 0 ? Awaited.Content : Awaited.Nothing)
        | (Classes.Count > 0 || MinBits is not null || MinPercentile is not null ? Awaited.Verdict : Awaited.Nothing);

    public bool Matches(AdTraits ad) => MayMatch(ad, Awaited.Nothing);

    /// <summary>For example "Mask interest-based or retargeted ads about Travel".</summary>
    public string Describe(Func<string, string> nameOfTopic) => RuleWording.Describe(this, nameOfTopic);

    public bool Equals(Rule? other) => other is not null && Id == other.Id && Meaning == other.Meaning;

    public override int GetHashCode() => HashCode.Combine(Id, Meaning);

    /// <summary>Whether every condition holds, but for those on what is awaited. A condition on something unknown does not hold.</summary>
    internal bool MayMatch(AdTraits ad, Awaited awaited) =>
        Holds(Selectors, ad.Selector) && Holds(Advertisers, ad.Advertiser) && Holds(Sites, ad.Site)
        && (awaited.HasFlag(Awaited.Content) || CoversTopic(ad.Topic))
        && (awaited.HasFlag(Awaited.Verdict) || (CoversClass(ad.Class) && CoversUniqueness(ad)));

    // Retargeting follows from browsing too, so blocking interest-based ads covers it. Allowing them does not.
    internal bool CoversClass(AdClass adClass) =>
        Classes.Count == 0 || Classes.Contains(adClass)
        || (Action == RuleAction.Block && adClass == AdClass.Retargeted && Classes.Contains(AdClass.InterestBased));

    private bool CoversUniqueness(AdTraits ad) =>
        (MinBits is null || ad.UniquenessBits >= MinBits) && (MinPercentile is null || ad.UniquenessPercentile >= MinPercentile);

    private bool CoversTopic(string? topic) =>
        Topics.Count == 0
        || (topic is not null && Topics.Any(own => topic.StartsWith(own, StringComparison.Ordinal) && (topic.Length == own.Length || topic[own.Length] == '/')));

    // Rules are read with the bundled suffix list, while a downloaded one may have split one of its sites into many.
    private static bool Holds(IReadOnlyList<string> values, string? value) =>
        values.Count == 0
        || (value is not null && (values.Contains(value) || (value.AsSpan().Count('.') > 1 && values.Contains(PublicSuffixList.Bundled.SiteOf(value)))));

    private static string Sorted(IEnumerable<string> values) => string.Join(',', values.Distinct().Order(StringComparer.Ordinal));
}
