using static MyAdChoices.Detection.Benchmarks.Svg;

namespace MyAdChoices.Detection.Benchmarks;

/// <summary>A panel for each market: the stated chance across, and the share of such ads that were targeted up.</summary>
internal static class CalibrationPlot
{
    private const int Columns = 6;
    private const int Side = 120;
    private const int Step = 156;
    private const int Left = 34;
    private const int Top = 58;
    private const int LeastAdsInBin = 20;
    private const string LateColour = "#0072b2";
    private const string EarlyColour = "#e69f00";

    public static string ToSvg(List<EconomyResult> results)
    {
        var rows = (results.Count + Columns - 1) / Columns;
        var plot = Canvas(Left + (Columns * Step), Top + (rows * (Step + 12)), "Stated chances against the truth in simulated ad markets");
        plot.Add(Dot(Left + 4, 18, LateColour), Text(Left + 14, 22, "after 1,500 pages", "start"));
        plot.Add(Dot(Left + 154, 18, EarlyColour), Text(Left + 164, 22, "pages 30 to 87", "start"));
        plot.Add(Text(Left + 300, 22, "Across: the stated chance. Up: the share that were targeted. Larger dots hold more ads.", "start"));
        foreach (var (panel, result) in results.Index())
        {
            var (x, y) = (Left + (panel % Columns * Step), Top + (panel / Columns * (Step + 12)) + Side);
            plot.Add(Text(x + (Side / 2), y - Side - 8, result.Economy.Market.Name, "middle"));
            plot.Add(Element("rect", ("x", x), ("y", y - Side), ("width", Side), ("height", Side), ("fill", "none"), ("stroke", "#ccc")));
            plot.Add(Line(x, y, x + Side, y - Side, "#999"), Text(x - 6, y + 13, "0", "middle"));
            plot.Add(Text(x + Side, y + 14, "1", "middle"), Text(x - 8, y - Side + 9, "1", "middle"));
            foreach (var (score, colour) in new[] { (result.Early, EarlyColour), (result.Late, LateColour) })
            {
                var total = score.Calibration.Sum(bin => bin.Ads);
                plot.Add(score.Calibration.Where(bin => bin.Ads >= LeastAdsInBin).Select(bin => Dot(
                    Math.Round(x + (bin.Stated * Side), 1), Math.Round(y - (bin.Measured * Side), 1), colour,
                    Math.Round(1.5 + (5 * Math.Sqrt((double)bin.Ads / total)), 1))));
            }
        }

        return $"{plot}\n";
    }
}
