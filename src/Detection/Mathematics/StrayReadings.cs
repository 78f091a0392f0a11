namespace MyAdChoices.Detection;

/// <summary>
/// Misread pages put a few counts on topics that the person never read. A band takes each for an interest that the selector might
/// weigh heavily, and the test then spends its false alarms on them. Misread ads stray too, but not to the same few topics.
/// </summary>
internal static class StrayReadings
{
    private const int Rounds = 30;

    // The median share of the pages that a real interest has.
    private const double TypicalInterest = 0.01;

    /// <summary>Scales each topic by the chance that it was really read, and spreads what that removes over all topics.</summary>
    public static Band SpreadOver(Band band, short[] pages)
    {
        var counts = new int[band.Min.Length];
        Array.ForEach(pages, topic => counts[topic]++);
        var chances = ChancesOfReal(counts, TypicalInterest * pages.Length);
        var evenShare = counts.Zip(chances, (count, chance) => count * (1 - chance)).Sum() / pages.Length / counts.Length;
        return new Band(Spread(band.Min), Spread(band.Max));

        double[] Spread(double[] shares) => [.. shares.Zip(chances, (share, chance) => (share * chance) + evenShare)];
    }

    // Expectation-maximisation. A topic's count is either stray, and Poisson, or a real interest, with a long tail.
    private static double[] ChancesOfReal(int[] counts, double typicalCount)
    {
        // Strays land on any topic, so the topics with no page at all show how rare they are. Without this bound, even interests could pass for strays.
        var mostStrays = -Math.Log((counts.Count(count => count == 0) + 1.0) / (counts.Length + 1));
        var (straysPerTopic, strayShare) = (mostStrays, 0.5);
        var chances = new double[counts.Length];
        for (var round = 0; round < Rounds; round++)
        {
            double strayTopics = 0, strayPages = 0;
            foreach (var (topic, count) in counts.Index())
            {
                var asStray = strayShare * Poisson(count, straysPerTopic);
                var asReal = (1 - strayShare) * typicalCount / ((typicalCount + count) * (typicalCount + count + 1));
                chances[topic] = asReal / (asReal + asStray);
                strayTopics += 1 - chances[topic];
                strayPages += (1 - chances[topic]) * count;
            }

            strayShare = strayTopics / (counts.Length + 1);
            straysPerTopic = Math.Min(strayPages / (strayTopics + 1), mostStrays);
        }

        return chances;
    }

    private static double Poisson(int count, double mean)
    {
        var chance = Math.Exp(-mean);
        for (var seen = 1; seen <= count && chance > 1e-30; seen++)
        {
            chance *= mean / seen;
        }

        return chance;
    }
}
