namespace MyAdChoices.Population;

/// <summary>What the server publishes.</summary>
/// <param name="Profile">The mean profile, with no zero; null until there are enough contributors.</param>
/// <param name="Quantiles">Uniqueness in bits at the middle of each percent; null until enough contributors sent a value.</param>
public sealed record PopulationFigures(int Contributors, IReadOnlyList<double>? Profile = null, IReadOnlyList<double>? Quantiles = null)
{
    /// <summary>With fewer, the figures would say too much about each.</summary>
    public const int MinContributors = 20;

    internal const int QuantileCount = 100;

    /// <summary>The percentage of the population that is less unique. Ties count half.</summary>
    public double? PercentileOf(double bits)
    {
        var rounded = Math.Round(bits, 1);
        return Quantiles?.Sum(quantile => quantile < rounded ? 1 : quantile == rounded ? 0.5 : 0);
    }

    /// <summary>Null when the figures can be used.</summary>
    public string? FindProblem() =>
        Contributors < 0 ? "contributors is negative."
        : Profile is not null && Protocol.ProfileProblem(Profile) is { } problem ? problem
        : Quantiles is not null && (Profile is null || Quantiles.Count != QuantileCount || !Quantiles.SequenceEqual(Quantiles.Order()))
            ? $"quantiles must be {QuantileCount} rising numbers, beside a profile."
            : null;
}
