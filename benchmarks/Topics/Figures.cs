namespace MyAdChoices.Topics.Benchmarks;

internal static class Figures
{
    /// <summary>In percent.</summary>
    public static double Share<T>(IReadOnlyCollection<T> rows, Func<T, bool> counts) => 100.0 * rows.Count(counts) / rows.Count;

    public static Target AtLeast(string name, double percent, int least) => new($"{name}: {percent:F1}% (at least {least})", percent >= least);

    public static Target AtMost(string name, double percent, int most) => new($"{name}: {percent:F1}% (at most {most})", percent <= most);

    /// <summary>Returns whether all were met.</summary>
    public static bool Print(IReadOnlyList<Target> targets)
    {
        Console.WriteLine();
        foreach (var target in targets)
        {
            Console.WriteLine($"{(target.IsMet ? "met   " : "MISSED")}  {target.Name}");
        }

        return targets.All(target => target.IsMet);
    }
}

internal sealed record Target(string Name, bool IsMet);
