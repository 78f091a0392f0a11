namespace MyAdChoices.Detection.Benchmarks;

/// <summary>What the categoriser gets wrong.</summary>
internal enum Misreading
{
    /// <summary>Any page or ad, as any other topic.</summary>
    AtRandom,

    /// <summary>Any page or ad, as another sub-topic of the right top-level topic.</summary>
    AsSibling,

    /// <summary>Only ads, so the person's profile shows no sign of it.</summary>
    AdsOnly,

    /// <summary>The same sites and advertisers every time.</summary>
    BySite,
}

/// <summary>One simulated ad market. The defaults are those that the page-aware model assumes.</summary>
internal sealed record Market(string Name)
{
    /// <summary>The share of the untargeted ads that follow the page.</summary>
    public double Contextual { get; init; } = 0.4;

    /// <summary>The share of contextual ads that match only the page's top-level topic.</summary>
    public double TopLevelOnly { get; init; }

    /// <summary>The selector weighs pages down with age, instead of using a window.</summary>
    public bool ForgetsGradually { get; init; }

    /// <summary>The person reads in runs of one topic, and takes up and drops interests.</summary>
    public bool InterestsDrift { get; init; }

    /// <summary>One sub-topic is 40% of the reading and every topic has some share, instead of 40 sub-topics led by one with 23%.</summary>
    public bool HasDominantInterest { get; init; }

    /// <summary>Contextual ads exist for only half of the page topics, and are twice as common there.</summary>
    public bool UnevenContext { get; init; }

    public double Misread { get; init; }

    public Misreading Misreading { get; init; }

    /// <summary>Browsed before the first ad is scored.</summary>
    public int Pages { get; init; } = 2000;

    public static IReadOnlyList<Market> All { get; } =
    [
        new("No contextual ads") { Contextual = 0 },
        new("40% contextual"),
        new("70% contextual") { Contextual = 0.7 },
        new("Forgets gradually") { ForgetsGradually = true },
        new("Top-level context") { TopLevelOnly = 1 },
        new("10% misread") { Misread = 0.1 },
        new("Those three at once") { ForgetsGradually = true, TopLevelOnly = 0.5, Misread = 0.1 },
        new("25% misread") { Misread = 0.25 },
        new("40% misread") { Misread = 0.4 },
        new("20% misread as siblings") { Misread = 0.2, Misreading = Misreading.AsSibling },
        new("20% misread, ads only") { Misread = 0.2, Misreading = Misreading.AdsOnly },
        new("20% misread, by site") { Misread = 0.2, Misreading = Misreading.BySite },
        new("40% misread, by site") { Misread = 0.4, Misreading = Misreading.BySite },
        new("Uneven context") { UnevenContext = true },
        new("Drifting interests") { InterestsDrift = true },
        new("One dominant interest") { HasDominantInterest = true },
        new("The same, 10% misread") { HasDominantInterest = true, Misread = 0.1 },
        new("Only 150 pages") { Pages = 150 },
    ];
}
