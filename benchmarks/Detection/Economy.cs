namespace MyAdChoices.Detection.Benchmarks;

/// <summary>An ad company, and the shares of its ads that follow the person's reading and their visits to shops.</summary>
internal sealed record Company(string Name, double Reach, double InterestBased, double Retargeted)
{
    public static IReadOnlyList<Company> All { get; } =
    [
        new("never.test", 0.6, 0, 0),
        new("some.test", 0.6, 0.15, 0.1),
        new("much.test", 0.6, 0.5, 0.2),
    ];
}

/// <summary>A market of the three <see cref="Company.All"/>, with shops. Each property breaks an assumption of the mixture model.</summary>
internal sealed record Economy(Market Market)
{
    /// <summary>The share of interest-based ads that are on a topic which goes with the one read, in another family.</summary>
    public double Lookalike { get; init; }

    /// <summary>The companies aim by all the person's pages, not only those that they were on.</summary>
    public bool SharesData { get; init; }

    /// <summary>The share of strangers' ads that come from campaigns which the person never gets, as for a suspected robot.</summary>
    public double RobotAds { get; init; }

    /// <summary>Half of the general campaigns are on topics that the person reads.</summary>
    public bool HasCommonTastes { get; init; }

    /// <summary>The chance that an ad is the company's last one again.</summary>
    public double Repeats { get; init; }

    /// <summary>Retargeting follows the last ten visits to shops, so it is mostly for the big ones, whose ads everyone sees anyway.</summary>
    public bool RetargetsByVisits { get; init; }

    public double RevisitRatio { get; init; } = 0.25;

    public int Publishers { get; init; } = 200;

    public static Economy Standard { get; } = new(new Market("Standard") { Misread = 0.2 });

    public static IReadOnlyList<Economy> All { get; } =
    [
        Standard,
        With("Nothing misread", market => market with { Misread = 0 }),
        With("40% misread", market => market with { Misread = 0.4 }),
        With("Misread as siblings", market => market with { Misreading = Misreading.AsSibling }),
        With("Misread by site", market => market with { Misreading = Misreading.BySite }),
        With("70% contextual", market => market with { Contextual = 0.7 }),
        With("Top-level context", market => market with { TopLevelOnly = 1 }),
        With("Uneven context", market => market with { UnevenContext = true }),
        With("Drifting interests", market => market with { InterestsDrift = true }),
        With("One dominant interest", market => market with { HasDominantInterest = true }),
        With("Common tastes") with { HasCommonTastes = true },
        With("Half by lookalike topics") with { Lookalike = 0.5 },
        With("Companies share data") with { SharesData = true },
        With("Big shops retarget most") with { RetargetsByVisits = true },
        With("Ads repeat") with { Repeats = 0.6 },
        With("Other ads for robots") with { RobotAds = 0.7 },
        With("Three publishers") with { Publishers = 3 },
        With("No revisits") with { RevisitRatio = 0 },
    ];

    private static Economy With(string name, Func<Market, Market>? change = null) =>
        new((change?.Invoke(Standard.Market) ?? Standard.Market) with { Name = name });
}
