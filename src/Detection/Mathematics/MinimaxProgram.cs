using Google.OrTools.LinearSolver;

namespace MyAdChoices.Detection;

/// <summary>A test: for each topic, the chance of calling an ad of that topic interest-based.</summary>
/// <param name="FalseAlarms">The share of untargeted ads that it flags.</param>
/// <param name="Misses">The share of interest-based ads that it lets by, for the worst profile in the band.</param>
internal sealed record MinimaxTest(double[] D, double FalseAlarms, double Misses)
{
    public double Error => Math.Clamp(Math.Max(FalseAlarms, Misses), 0, 1);
}

/// <summary>The solver did not load, or gave no answer in time.</summary>
public sealed class SolverException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>The paper's linear program, on OR-Tools' GLOP.</summary>
internal static class MinimaxProgram
{
    public static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(0.5);

    private static readonly Lazy<string?> LazyLoadProblem = new(TryLoad);

    public static string? LoadProblem => LazyLoadProblem.Value;

    /// <exception cref="SolverException"/>
    public static MinimaxTest Solve(Band band, double[] q, TimeSpan timeLimit)
    {
        var d = LoadProblem is null ? Optimise(band, q, timeLimit) : throw new SolverException(LoadProblem);
        return Evaluate(d, band, q);
    }

    /// <summary>
    /// Several times faster, for a q with no zero. The best d depends on a topic only through pMin/q and pMax/q, so topics whose
    /// ratios agree to within a fifth share one variable. The error is that of the resulting test on the whole band.
    /// </summary>
    /// <exception cref="SolverException"/>
    public static MinimaxTest SolvePooled(Band band, double[] q, TimeSpan timeLimit)
    {
        static double Step(double ratio) => Math.Floor(4 * Math.Log2(ratio));

        var pools = new Dictionary<(double, double), int>();
        var poolOf = new int[q.Length];
        for (var topic = 0; topic < q.Length; topic++)
        {
            var ratios = (Step(band.Min[topic] / q[topic]), Step(band.Max[topic] / q[topic]));
            pools.TryAdd(ratios, pools.Count);
            poolOf[topic] = pools[ratios];
        }

        double[] Pooled(double[] shares)
        {
            var sums = new double[pools.Count];
            for (var topic = 0; topic < shares.Length; topic++)
            {
                sums[poolOf[topic]] += shares[topic];
            }

            return sums;
        }

        var pooled = Solve(new Band(Pooled(band.Min), Pooled(band.Max)), Pooled(q), timeLimit);
        return Evaluate(Array.ConvertAll(poolOf, pool => pooled.D[pool]), band, q);
    }

    // Worked out from d, so that the error holds whatever the solver's tolerances.
    private static MinimaxTest Evaluate(double[] d, Band band, double[] q) =>
        new(d, d.Select((chance, topic) => chance * q[topic]).Sum(), 1 - band.LeastDot(d));

    // maximise ζ  subject to  μ·pMin − λ·pMax + ν ≥ ζ,  1 − d·q ≥ ζ,  μ − λ + ν ≤ d,  λ, μ ≥ 0,  0 ≤ d ≤ 1.
    // A larger d only adds false alarms, so d = μ − λ + ν is substituted. Flagging a topic that the person
    // never read cannot help, and flagging one that strangers never get cannot hurt.
    private static double[] Optimise(Band band, double[] q, TimeSpan timeLimit)
    {
        using var solver = Solver.CreateSolver("GLOP");

        // The program is already reduced, so presolving it only costs time. Scaling it up for a tiny share makes GLOP give up.
        solver.SetSolverSpecificParametersAsString(
            FormattableString.Invariant($"use_preprocessing:false use_scaling:false max_time_in_seconds:{timeLimit.TotalSeconds}"));
        var zeta = solver.MakeNumVar(0, 1, "");
        var nu = solver.MakeNumVar(0, 1, "");
        var hits = solver.MakeConstraint(0, double.PositiveInfinity);
        var falseAlarms = solver.MakeConstraint(double.NegativeInfinity, 1);
        var read = Enumerable.Range(0, q.Length).Where(topic => band.Max[topic] > 0).ToArray();
        hits.SetCoefficient(zeta, -1);
        hits.SetCoefficient(nu, 1);
        falseAlarms.SetCoefficient(zeta, 1);
        falseAlarms.SetCoefficient(nu, read.Sum(topic => q[topic]));

        Variable AddMultiplier(Constraint range, int sign, double bound, double share)
        {
            var multiplier = solver.MakeNumVar(0, 1, "");
            range.SetCoefficient(multiplier, sign);
            hits.SetCoefficient(multiplier, sign * bound);
            falseAlarms.SetCoefficient(multiplier, sign * share);
            return multiplier;
        }

        var multipliers = Array.ConvertAll(read, topic =>
        {
            var range = solver.MakeConstraint(0, 1);
            range.SetCoefficient(nu, 1);
            return (Topic: topic,
                Mu: band.Min[topic] > 0 ? AddMultiplier(range, 1, band.Min[topic], q[topic]) : null,
                Lambda: AddMultiplier(range, -1, band.Max[topic], q[topic]));
        });
        solver.Objective().SetCoefficient(zeta, 1);
        solver.Objective().SetMaximization();

        if (solver.Solve() is var status and not Solver.ResultStatus.OPTIMAL)
        {
            throw new SolverException($"The solver found no answer within {timeLimit.TotalSeconds} s (its status was {status}).");
        }

        var d = new double[q.Length];
        var level = nu.SolutionValue();
        foreach (var (topic, mu, lambda) in multipliers)
        {
            d[topic] = q[topic] == 0 ? 1 : Math.Clamp(level + (mu?.SolutionValue() ?? 0) - lambda.SolutionValue(), 0, 1);
        }

        return d;
    }

    private static string? TryLoad()
    {
        try
        {
            Optimise(new Band([1], [1]), [1], TimeSpan.FromMinutes(1));
            return null;
        }
        catch (Exception failure) when (failure is TypeInitializationException or TypeLoadException or BadImageFormatException or IOException)
        {
            var cause = failure.GetBaseException().Message.Split(['\n', '\r'])[0].Split(". ")[0].Trim().TrimEnd('.');
            var remedy = OperatingSystem.IsWindows()
                ? "Install the Microsoft Visual C++ Redistributable, or reinstall MyAdChoices."
                : "Reinstall the MyAdChoices build for this system and processor.";
            return $"The OR-Tools solver could not be loaded: {cause}. {remedy}";
        }
    }
}
