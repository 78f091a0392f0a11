using System.Xml.Linq;
using static MyAdChoices.Detection.Benchmarks.Svg;

namespace MyAdChoices.Detection.Benchmarks;

/// <summary>A row for each market and three panels: the balanced error of both models, then how honest each one's stated error is.</summary>
internal static class AccuracyPlot
{
    private const int LabelWidth = 180;
    private const int PanelWidth = 220;
    private const int PanelGap = 30;
    private const int Top = 62;
    private const int RowHeight = 22;
    private const double AxisEnd = 0.55;
    private const string PaperColour = "#d55e00";
    private const string AwareColour = "#0072b2";

    public static string ToSvg(List<MarketResult> results)
    {
        var bottom = Top + (results.Count * RowHeight);
        var (width, height) = (X(3, 0) - 10, bottom + 28);
        var plot = Canvas(width, height, "Error of the paper and page-aware models in simulated ad markets");

        (string Title, string Colour, string Solid, string Other)[] panels =
        [
            ("Balanced error", AwareColour, "page-aware", "paper"),
            ("Paper: larger error", PaperColour, "measured", "stated"),
            ("Page-aware: larger error", AwareColour, "measured", "stated"),
        ];
        foreach (var (panel, (title, colour, solid, other)) in panels.Index())
        {
            var heading = Text(X(panel, 0), 22, title, "start");
            heading.SetAttributeValue("font-weight", "bold");
            plot.Add(heading, Dot(X(panel, 0) + 5, 42, colour), Text(X(panel, 0) + 14, 46, solid, "start"));
            plot.Add(panel == 0 ? Square(X(panel, 0) + 110, 42) : Ring(X(panel, 0) + 110, 42, colour), Text(X(panel, 0) + 119, 46, other, "start"));
            for (var tenth = 0; tenth <= 5; tenth++)
            {
                var x = X(panel, tenth / 10.0);
                plot.Add(Line(x, Top, x, bottom, "#e0e0e0"), Text(x, bottom + 16, $"{tenth / 10.0:0.#}", "middle"));
            }
        }

        foreach (var (row, (market, paper, aware)) in results.Index())
        {
            var y = Top + (row * RowHeight) + (RowHeight / 2);
            plot.Add(Text(LabelWidth - 12, y + 4, market.Name, "end"));
            plot.Add(Line(X(0, aware.Balanced), y, X(0, paper.Balanced), y, "#999"));
            plot.Add(Square(X(0, paper.Balanced), y), Dot(X(0, aware.Balanced), y, AwareColour));
            foreach (var (panel, score, colour) in new[] { (1, paper, PaperColour), (2, aware, AwareColour) })
            {
                var (measured, stated) = (X(panel, score.Larger), X(panel, score.Stated));
                plot.Add(Line(measured, y, stated, y, "#999"), Ring(stated, y, colour), Dot(measured, y, colour));
            }
        }

        return $"{plot}\n";
    }

    private static double X(int panel, double error) => Math.Round(LabelWidth + (panel * (PanelWidth + PanelGap)) + (error / AxisEnd * PanelWidth), 1);

    private static XElement Square(double x, double y) =>
        Element("rect", ("x", Math.Round(x - 4, 1)), ("y", y - 4), ("width", 8), ("height", 8), ("fill", PaperColour));

    private static XElement Ring(double x, double y, string colour) =>
        Element("circle", ("cx", x), ("cy", y), ("r", 5), ("fill", "white"), ("stroke", colour), ("stroke-width", 1.5));
}
