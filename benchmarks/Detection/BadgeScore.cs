namespace MyAdChoices.Detection.Benchmarks;

/// <summary>Badges and chances against the truth.</summary>
internal sealed class BadgeScore
{
    private const int Bins = 10;

    private readonly List<(Company Company, bool IsTargeted, bool IsRed, bool IsMinimaxRed, double? Chance)> _ads = [];

    public double Right => Mean(_ads.Where(ad => ad.IsRed).Select(ad => ad.IsTargeted));

    public double Found => Mean(_ads.Where(ad => ad.IsTargeted).Select(ad => ad.IsRed));

    public double InnocentRed => Mean(_ads.Where(ad => ad.Company == Company.All[0]).Select(ad => ad.IsRed));

    public (double Right, double Found, double InnocentRed) Minimax => (
        Mean(_ads.Where(ad => ad.IsMinimaxRed).Select(ad => ad.IsTargeted)),
        Mean(_ads.Where(ad => ad.IsTargeted).Select(ad => ad.IsMinimaxRed)),
        Mean(_ads.Where(ad => ad.Company == Company.All[0]).Select(ad => ad.IsMinimaxRed)));

    /// <summary>For each tenth of the chances: how many ads, their mean chance, and the share that were targeted.</summary>
    public List<(int Ads, double Stated, double Measured)> Calibration =>
    [
        .. _ads.Where(ad => ad.Chance is not null).GroupBy(ad => Math.Min((int)(ad.Chance!.Value * Bins), Bins - 1)).OrderBy(bin => bin.Key)
            .Select(bin => (bin.Count(), bin.Average(ad => ad.Chance!.Value), Mean(bin.Select(ad => ad.IsTargeted)))),
    ];

    /// <summary>The mean distance between stated and measured, over the ads.</summary>
    public double Gap => Calibration.Sum(bin => bin.Ads * Math.Abs(bin.Stated - bin.Measured)) / Calibration.Sum(bin => bin.Ads);

    public void Add(Company company, bool isTargeted, Verdict verdict) =>
        _ads.Add((company, isTargeted, IsRed(verdict.Class), IsRed(verdict.MinimaxClass), verdict.Chance));

    private static bool IsRed(AdClass adClass) => adClass is AdClass.InterestBased or AdClass.Retargeted;

    private static double Mean(IEnumerable<bool> values) => values.Select(value => value ? 1.0 : 0).DefaultIfEmpty(0).Average();
}
