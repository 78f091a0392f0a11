using MyAdChoices.Categorization;

namespace MyAdChoices.Detection.Benchmarks;

/// <param name="Covered">The share of companies whose true targeted share lies in the stated interval.</param>
internal sealed record EconomyResult(Economy Economy, BadgeScore Early, BadgeScore Late, double Covered);

/// <summary>The mixture model with the product's settings, in the first days and after 1,500 pages.</summary>
internal static class Badges
{
    private const int FirstEarlyPage = 30;
    private const int LastEarlyPage = 87;
    private const int FirstLatePage = 1500;
    private const int LatePages = 60;

    public static List<EconomyResult> Run(int people, int firstSeed)
    {
        Console.WriteLine($"{people} people a market, from seed {firstSeed}.\n");
        Console.WriteLine("| Market | Red is right | Found | Innocent red | Gap | Interval holds | Early: right | found | innocent red | gap |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
        var results = new List<EconomyResult>();
        foreach (var economy in Economy.All)
        {
            results.Add(Measure(economy, people, firstSeed));
            var (_, early, late, covered) = results[^1];
            Console.WriteLine($"| {economy.Market.Name} | {late.Right:0%} | {late.Found:0%} | {late.InnocentRed:0.0%} | {late.Gap:F3} | {covered:0%} "
                + $"| {early.Right:0%} | {early.Found:0%} | {early.InnocentRed:0.0%} | {early.Gap:F3} |");
        }

        var (minimax, earlyMinimax) = (results[0].Late.Minimax, results[0].Early.Minimax);
        Console.WriteLine($"| Standard, by the page-aware test | {minimax.Right:0%} | {minimax.Found:0%} | {minimax.InnocentRed:0.0%} | | "
            + $"| {earlyMinimax.Right:0%} | {earlyMinimax.Found:0%} | {earlyMinimax.InnocentRed:0.0%} | |");
        return results;
    }

    public static bool MeetsTargets(EconomyResult standard) => Targets.Report(
        ("at least 88% of red badges right", standard.Late.Right >= 0.88),
        ("at least 75% of targeted ads found", standard.Late.Found >= 0.75),
        ("at most 2% red for the company that never targets", standard.Late.InnocentRed <= 0.02),
        ("a calibration gap of at most 0.05", standard.Late.Gap <= 0.05),
        ("from page 30 to 87, at least 75% right and 60% found", standard.Early is { Right: >= 0.75, Found: >= 0.6 }));

    private static EconomyResult Measure(Economy economy, int people, int firstSeed)
    {
        // The minimax test takes most of the time, so it gets its pages in the standard market alone.
        var options = new DetectionOptions { Model = DetectionModel.Mixture, MisreadRate = Categorizer.MisreadRate };
        options = economy == Economy.Standard ? options : options with { MinPages = options.MaxPages };
        var (early, late, covered) = (new BadgeScore(), new BadgeScore(), 0.0);
        foreach (var seed in Enumerable.Range(firstSeed, people))
        {
            var shopper = new Shopper(economy, seed, options);
            shopper.Browse(FirstEarlyPage, null);
            shopper.Browse(LastEarlyPage - FirstEarlyPage, early);
            shopper.Browse(FirstLatePage - LastEarlyPage, null);
            shopper.Browse(LatePages, late);
            covered += Company.All.Count(company => shopper.Ledger.TargetingOf(company.Name) is { } stated
                && company.InterestBased + company.Retargeted is var share && share >= stated.Least && share <= stated.Most);
        }

        return new EconomyResult(economy, early, late, covered / people / Company.All.Count);
    }
}
