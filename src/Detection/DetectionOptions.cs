namespace MyAdChoices.Detection;

/// <summary>What a selector is assumed to know.</summary>
public enum Scenario
{
    /// <summary>Only the visits on which it was present.</summary>
    Baseline,

    /// <summary>Every visit, as if all trackers shared what they saw.</summary>
    Paranoid,
}

/// <summary>What decides an ad's class.</summary>
public enum DetectionModel
{
    /// <summary>Conditioned on the page's topic and smoothed, with a stated error that allows for what can go wrong.</summary>
    PageAware,

    /// <summary>The published detector: one unsmoothed distribution per selector, and the linear program's own error.</summary>
    Paper,

    /// <summary>
    /// A chance for each ad, from how much its company is found to target. It learns from <see cref="Ledger.RecordAd"/>.
    /// The page-aware test runs beside it.
    /// </summary>
    Mixture,
}

public sealed record DetectionOptions
{
    public Scenario Scenario { get; init; }

    /// <summary>Page-aware unless set. The product sets it from <c>Detection:Model</c>, whose default is the mixture.</summary>
    public DetectionModel Model { get; init; }

    /// <summary>The shortest window: a day of average browsing.</summary>
    public int MinPages { get; init; } = 87;

    /// <summary>The longest window: 45 days of average browsing.</summary>
    public int MaxPages { get; init; } = 3915;

    /// <summary>The share of topics that the categoriser gets wrong.</summary>
    public double MisreadRate { get; init; }

    /// <summary>A quarter of pages are revisited, so this many ads arrive at about the same time as <see cref="MinPages"/>.</summary>
    public int MinRevisitAds => Math.Min((MinPages + 3) / 4, RevisitAds.Capacity);

    internal DetectionOptions Validated() => this switch
    {
        { MinPages: < 1 } => throw new ArgumentException($"Detection:MinPages is {MinPages}. Set it to 1 or more."),
        _ when MaxPages < MinPages =>
            throw new ArgumentException($"Detection:MaxPages ({MaxPages}) is below Detection:MinPages ({MinPages}). Raise it."),
        { MisreadRate: not (>= 0 and < 1) } => throw new ArgumentException($"The misread rate is {MisreadRate}. It must be from 0 to below 1."),
        _ => this,
    };
}
