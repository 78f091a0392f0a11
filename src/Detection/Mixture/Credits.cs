using System.Numerics;

namespace MyAdChoices.Detection;

/// <summary>The expectation step that both fits share.</summary>
internal static class Credits
{
    /// <summary>How many of the ads each source explains. <paramref name="rows"/> holds each ad's likelihood under each source.</summary>
    public static double[] Of(ReadOnlySpan<double> rows, double[] weights)
    {
        var credits = new double[weights.Length];
        for (var start = 0; start < rows.Length; start += weights.Length)
        {
            var row = rows.Slice(start, weights.Length);
            var scale = 1 / Mix(row, weights);
            var source = 0;
            for (; source <= row.Length - Vector<double>.Count; source += Vector<double>.Count)
            {
                (new Vector<double>(credits, source) + (new Vector<double>(row[source..]) * scale)).CopyTo(credits, source);
            }

            for (; source < row.Length; source++)
            {
                credits[source] += row[source] * scale;
            }
        }

        for (var source = 0; source < credits.Length; source++)
        {
            credits[source] *= weights[source];
        }

        return credits;
    }

    /// <summary>Never 0, so that it can divide.</summary>
    public static double Mix(ReadOnlySpan<double> row, ReadOnlySpan<double> weights)
    {
        var mixed = 1e-100;
        for (var source = 0; source < row.Length; source++)
        {
            mixed += row[source] * weights[source];
        }

        return mixed;
    }

    public static double[] Normalised(double[] counts)
    {
        var total = counts.Sum();
        return Array.ConvertAll(counts, count => count / total);
    }
}
