namespace MyAdChoices.Detection.Benchmarks;

internal static class Dice
{
    public static bool Chance(this Random random, double probability) => random.NextDouble() < probability;

    /// <summary>An index, in proportion to its weight.</summary>
    public static int Pick(this Random random, double[] weights)
    {
        var left = random.NextDouble() * weights.Sum();
        var index = 0;
        while (index < weights.Length - 1 && (left -= weights[index]) >= 0)
        {
            index++;
        }

        return index;
    }

    /// <summary>Shares that fall with rank as 1 / rank^exponent, in a random order.</summary>
    public static double[] Zipf(this Random random, int count, double exponent)
    {
        var weights = Enumerable.Range(1, count).Select(rank => Math.Pow(rank, -exponent)).ToArray();
        var total = weights.Sum();
        random.Shuffle(weights);
        return Array.ConvertAll(weights, weight => weight / total);
    }
}
