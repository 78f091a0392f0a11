using MyAdChoices.Categorization;

namespace MyAdChoices.Detection.Benchmarks;

internal sealed record MarketResult(Market Market, Score Paper, Score PageAware);

/// <summary>Both models on the same simulated browsing, with the product's settings: neither is told how much is misread.</summary>
internal static class Accuracy
{
    private const int People = 50;

    public static List<MarketResult> Run()
    {
        Console.WriteLine($"{People} people a market. The page-aware model allows for {Categorizer.MisreadRate * 100:F0}% misread topics.\n");
        Console.WriteLine("| Market | Paper: balanced | larger (stated) | Page-aware: balanced | larger (stated) | undecided | Ratio |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|");
        var results = new List<MarketResult>();
        foreach (var market in Market.All)
        {
            var (paper, aware) = (Measure(market, DetectionModel.Paper), Measure(market, DetectionModel.PageAware));
            results.Add(new MarketResult(market, paper, aware));
            Console.WriteLine($"| {market.Name} | {paper.Balanced:F3} | {paper.Larger:F3} ({paper.Stated:F3}) | {aware.Balanced:F3} " +
                $"| {aware.Larger:F3} ({aware.Stated:F3}) | {aware.Undecided * 100:F0}% | {aware.Balanced / paper.Balanced:F2} |");
        }

        return results;
    }

    public static bool MeetsTargets(List<MarketResult> results)
    {
        MarketResult With(double misread) => results.Single(result => result.Market == new Market(result.Market.Name) { Misread = misread });

        MarketResult[] judged = [With(0), results.Single(result => result.Market is { ForgetsGradually: true, Misread: > 0 })];
        return Targets.Report(
            ("balanced error at most 0.17 with 40% contextual ads, also with three assumptions broken", judged.All(row => row.PageAware.Balanced <= 0.17)),
            ("and at most 0.65 of the paper model's", judged.All(row => row.PageAware.Balanced <= 0.65 * row.Paper.Balanced)),
            ("stated error at most 0.02 below the larger measured one, with 0, 25% and 40% misread",
                new[] { 0, 0.25, 0.4 }.All(misread => With(misread).PageAware.Stated >= With(misread).PageAware.Larger - 0.02)));
    }

    private static Score Measure(Market market, DetectionModel model)
    {
        var score = new Score();
        for (var seed = 0; seed < People; seed++)
        {
            new SimulatedPerson(market, seed).Browse(new DetectionOptions { Model = model, MisreadRate = Categorizer.MisreadRate }, score);
        }

        return score;
    }
}
