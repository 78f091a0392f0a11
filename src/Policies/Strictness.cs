namespace MyAdChoices.Policies;

/// <summary>How likely a blocked topic or subject must be for an ad to be masked.</summary>
public enum Strictness
{
    /// <summary>A fair chance is enough.</summary>
    Cautious,

    /// <summary>Only the likeliest reading counts.</summary>
    Balanced,
}

/// <summary>The least chance at which a condition on what an ad is about holds.</summary>
public static class Thresholds
{
    public const double Cautious = 0.15;

    /// <summary>Also that of every allow rule.</summary>
    public const double Balanced = 0.5;

    public static double Of(Strictness strictness) => strictness == Strictness.Cautious ? Cautious : Balanced;

    /// <summary>The ids of the subjects that a block rule would match, likeliest first.</summary>
    public static IReadOnlyList<string> Passing(Categorization.Chances subjects, Strictness strictness) =>
        [.. subjects.Where(subject => subject.Value >= Of(strictness)).Select(subject => subject.Key)];
}

/// <summary>What a block on every subject does to real ads, as benchmarks/Topics measures it. Both are shares, from 0 to 1.</summary>
/// <param name="Caught">Of the ads that have a subject, those masked.</param>
/// <param name="WronglyMasked">Of the other ads, those masked.</param>
public sealed record TradeOff(double Caught, double WronglyMasked)
{
    public static TradeOff Of(Strictness strictness) => strictness == Strictness.Cautious ? new(0.918, 0.104) : new(0.873, 0.06);
}
