namespace MyAdChoices.Detection;

/// <summary>The profiles that a selector may hold: every distribution between <see cref="Min"/> and <see cref="Max"/>.</summary>
internal sealed record Band(double[] Min, double[] Max)
{
    /// <summary>The least and greatest share of each topic over the windows that end now and hold at least <paramref name="minPages"/>.</summary>
    public static Band OfWindows(ReadOnlySpan<short> newestFirst, int topicCount, int minPages)
    {
        var counts = new int[topicCount];
        var shortest = Math.Min(minPages, newestFirst.Length);
        foreach (var topic in newestFirst[..shortest])
        {
            counts[topic]++;
        }

        var min = Array.ConvertAll(counts, count => (double)count / Math.Max(shortest, 1));
        var max = (double[])min.Clone();

        // A share falls until its topic comes up again, so its extremes lie on either side of those pages: one pass finds them all.
        for (var pages = shortest; pages < newestFirst.Length; pages++)
        {
            var topic = newestFirst[pages];
            min[topic] = Math.Min(min[topic], (double)counts[topic] / pages);
            max[topic] = Math.Max(max[topic], (double)++counts[topic] / (pages + 1));
        }

        for (var topic = 0; topic < topicCount; topic++)
        {
            min[topic] = Math.Min(min[topic], (double)counts[topic] / Math.Max(newestFirst.Length, 1));
        }

        return new Band(min, max);
    }

    /// <summary>The least value of d·p over the band.</summary>
    public double LeastDot(double[] d)
    {
        var order = Enumerable.Range(0, d.Length).ToArray();
        Array.Sort((double[])d.Clone(), order);
        var spare = 1 - Min.Sum();
        var dot = 0.0;
        foreach (var topic in order)
        {
            var extra = Math.Clamp(spare, 0, Max[topic] - Min[topic]);
            spare -= extra;
            dot += d[topic] * (Min[topic] + extra);
        }

        return dot;
    }

    /// <summary>The least Kullback-Leibler divergence from the population over the band, in bits.</summary>
    public double LeastDivergenceFrom(IReadOnlyList<double> population)
    {
        var target = WithoutZeros(population);
        var nearest = NearestTo(target);
        return Math.Max(0, nearest.Select((share, topic) => share > 0 ? share * Math.Log2(share / target[topic]) : 0).Sum());
    }

    /// <summary>clip(c·target, Min, Max), with the c that makes it a distribution. The target has no zero.</summary>
    public double[] NearestTo(double[] target)
    {
        var nearest = new double[target.Length];
        double low = -64, high = 1 - Math.Log2(target.Min());
        for (var step = 0; step < 64; step++)
        {
            var exponent = (low + high) / 2;
            var scale = double.Exp2(exponent);
            for (var topic = 0; topic < target.Length; topic++)
            {
                nearest[topic] = Math.Clamp(scale * target[topic], Min[topic], Max[topic]);
            }

            (low, high) = nearest.Sum() < 1 ? (exponent, high) : (low, exponent);
        }

        return nearest;
    }

    // A topic that nobody reads would make its one reader infinitely unique.
    private static double[] WithoutZeros(IReadOnlyList<double> shares)
    {
        const double ShareOfUnseenTopic = 1e-6;
        var raised = shares.Select(share => share > 1e-300 ? share : ShareOfUnseenTopic).ToArray();
        var total = raised.Sum();
        return Array.ConvertAll(raised, share => share / total);
    }
}
