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
