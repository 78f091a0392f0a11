using System.Xml.Linq;
using MyAdChoices.Policies;

namespace MyAdChoices.Topics.Benchmarks;

/// <summary>A panel for each subject: what its rule catches against what it wrongly masks, as the threshold falls.</summary>
internal static class TradeOffPlot
{
    private const int Left = 62;
    private const int Top = 52;
    private const int Size = 200;
    private const int Gap = 44;
    private const int MostWronglyMasked = 20;

    public static string ToSvg(IEnumerable<RuleTrial> trials)
    {
        var panels = trials.Where(trial => trial.Rule.Subjects.Count == 1).ToList();
        var (width, height) = (Left + (panels.Count * (Size + Gap)) - 20, Top + Size + 46);
        var plot = XElement.Parse($"""
            <svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" font-family="sans-serif" font-size="12">
              <title>What a block rule catches, and what it wrongly masks</title>
              <rect width="{width}" height="{height}" fill="white"/>
              <circle cx="{Left + 5}" cy="14" r="5" fill="#d55e00"/><text x="{Left + 15}" y="18">cautious</text>
              <circle cx="{Left + 95}" cy="14" r="4.5" fill="white" stroke="black"/><text x="{Left + 105}" y="18">balanced</text>
              <text transform="translate(16 {Top + (Size / 2)}) rotate(-90)" text-anchor="middle">Its ads masked</text>
              {string.Concat(panels.Select((trial, index) => Panel(trial, Left + (index * (Size + Gap)))))}
            </svg>
            """);
        return $"{plot}\n";
    }

    private static string Panel(RuleTrial trial, int left)
    {
        var grid = Enumerable.Range(0, 5).Select(step => $"""
            <path d="M{step * Size / 4} 0v{Size}M0 {step * Size / 4}h{Size}" stroke="#e0e0e0"/>
            <text x="{step * Size / 4}" y="{Size + 16}" text-anchor="middle">{step * MostWronglyMasked / 4}%</text>
            <text x="-6" y="{Size + 4 - (step * Size / 4)}" text-anchor="end">{step * 25}%</text>
            """);
        var curve = trial.Curve().Where(rates => rates.WronglyMasked <= MostWronglyMasked).Select(Place).Distinct();
        var (cautious, balanced) = (Place(trial.At(Strictness.Cautious)), Place(trial.At(Strictness.Balanced)));
        return $"""
            <g transform="translate({left} {Top})">
              <text y="-12" font-weight="bold">{trial.Name} ({trial.Targets.Count} ads)</text>
              {string.Concat(grid)}
              <text x="{Size / 2}" y="{Size + 36}" text-anchor="middle">Other ads masked</text>
              <polyline points="{string.Join(' ', curve.Select(point => $"{point.X},{point.Y}"))}" fill="none" stroke="#0072b2" stroke-width="2"/>
              <circle cx="{cautious.X}" cy="{cautious.Y}" r="5" fill="#d55e00"/>
              <circle cx="{balanced.X}" cy="{balanced.Y}" r="4.5" fill="white" stroke="black"/>
            </g>
            """;
    }

    private static (double X, double Y) Place((double Caught, double WronglyMasked) rates) =>
        (Math.Round(rates.WronglyMasked / MostWronglyMasked * Size, 1), Math.Round(Size - (rates.Caught / 100 * Size), 1));
}
