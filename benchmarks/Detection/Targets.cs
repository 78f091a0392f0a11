namespace MyAdChoices.Detection.Benchmarks;

internal static class Targets
{
    /// <summary>Prints each target as met or missed, and says whether all are met.</summary>
    public static bool Report(params (string Target, bool IsMet)[] targets)
    {
        Console.WriteLine();
        Array.ForEach(targets, target => Console.WriteLine($"{(target.IsMet ? "met" : "MISSED")}: {target.Target}"));
        return targets.All(target => target.IsMet);
    }
}
