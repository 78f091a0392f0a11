namespace MyAdChoices.Detection;

/// <param name="D">For each topic, the chance of calling an ad of that topic interest-based.</param>
/// <param name="Error">The worst-case error, 1 − ζ.</param>
/// <param name="UniquenessBits">Null when no population was given.</param>
public sealed record BandSolution(IReadOnlyList<double> D, double Error, double? UniquenessBits);

/// <summary>The detector's mathematics on bare numbers, for <c>inspect solve</c>.</summary>
public static class BandProblem
{
    public const int MaxTopics = 5000;

    // Enough for shares that were written with a few decimals.
    private const double SumTolerance = 1e-4;
    private const double BandTolerance = 1e-6;

    /// <exception cref="ArgumentException">The numbers are no band or no distribution; the message says why.</exception>
    /// <exception cref="SolverException"/>
    public static BandSolution Solve(double[] pMin, double[] pMax, double[] q, double[]? population)
    {
        Require(pMin.Length is > 0 and <= MaxTopics, $"pMin has {pMin.Length} shares. Give from 1 to {MaxTopics}.");
        RequireShares(nameof(pMin), pMin, pMin.Length);
        RequireShares(nameof(pMax), pMax, pMin.Length);
        RequireDistribution(nameof(q), q, pMin.Length);
        if (population is not null)
        {
            RequireDistribution(nameof(population), population, pMin.Length);
        }

        var crossed = Enumerable.Range(0, pMin.Length).FirstOrDefault(topic => pMin[topic] > pMax[topic] + 1e-12, -1);
        Require(crossed < 0, $"The band is infeasible: pMin[{crossed}] is above pMax[{crossed}].");
        Require(pMin.Sum() <= 1 + BandTolerance, $"The band is infeasible: pMin adds up to {pMin.Sum():G7}, which is more than 1.");
        Require(pMax.Sum() >= 1 - BandTolerance, $"The band is infeasible: pMax adds up to {pMax.Sum():G7}, which is less than 1.");

        var band = new Band([.. pMin.Zip(pMax, Math.Min)], pMax);
        var test = MinimaxProgram.Solve(band, q, MinimaxProgram.TimeLimit);
        return new BandSolution(test.D, test.Error, population is null ? null : band.LeastDivergenceFrom(population));
    }

    private static void RequireShares(string name, double[] shares, int length)
    {
        Require(shares.Length == length, $"{name} has {shares.Length} shares and pMin has {length}. Give arrays of one length.");
        var wrong = Array.FindIndex(shares, share => share is not (>= 0 and <= 1 + BandTolerance));
        Require(wrong < 0, $"{name}[{wrong}] is not a share. Give numbers from 0 to 1.");
    }

    private static void RequireDistribution(string name, double[] shares, int length)
    {
        RequireShares(name, shares, length);
        Require(Math.Abs(shares.Sum() - 1) <= SumTolerance, $"{name} adds up to {shares.Sum():G7}. Give shares that add up to 1.");
    }

    private static void Require(bool condition, string problem)
    {
        if (!condition)
        {
            throw new ArgumentException(problem);
        }
    }
}
