namespace MyAdChoices.Topics.Benchmarks;

/// <summary>Whether what is said to be 70% likely is true seven times in ten.</summary>
internal static class Calibration
{
    private static readonly double[] BandStarts = [0, 0.15, 0.3, 0.5, 0.7, 0.9];

    public static void Print(string name, IEnumerable<(double Chance, bool IsTrue)> claims)
    {
        Console.WriteLine($"\n{"Chance of " + name,-28}{"count",8}{"stated",9}{"true",10}");
        foreach (var band in claims.GroupBy(claim => BandStarts.Last(start => start <= claim.Chance)).OrderBy(band => band.Key))
        {
            Console.WriteLine(
                $"{$"  from {band.Key * 100:F0}%",-28}{band.Count(),8}{band.Average(claim => claim.Chance) * 100,8:F1}%"
                + $"{Figures.Share([.. band], claim => claim.IsTrue),9:F1}%");
        }
    }
}
