namespace MyAdChoices.Detection.Benchmarks;

/// <summary>Verdicts against the truth.</summary>
internal sealed class Score
{
    private readonly Counts _targeted = new();
    private readonly Counts _untargeted = new();
    private double _statedSum;

    /// <summary>The mean of the two error rates, with an undecided ad as half wrong.</summary>
    public double Balanced => (_targeted.ErrorWithUndecided + _untargeted.ErrorWithUndecided) / 2;

    public double FalseAlarms => _untargeted.Error;

    public double Misses => _targeted.Error;

    /// <summary>The larger error rate among the ads that got a verdict: what the stated error promises to bound.</summary>
    public double Larger => Math.Max(FalseAlarms, Misses);

    public double Stated => _statedSum / Decided;

    public double Undecided => 1 - (Decided / (_targeted.Ads + _untargeted.Ads));

    private double Decided => _targeted.Decided + _untargeted.Decided;

    public void Add(bool isTargeted, AdClass adClass, double? statedError)
    {
        var counts = isTargeted ? _targeted : _untargeted;
        counts.Ads++;
        if (adClass != AdClass.Undecided)
        {
            counts.Decided++;
            counts.Wrong += isTargeted == (adClass == AdClass.InterestBased) ? 0 : 1;
            _statedSum += statedError!.Value;
        }
    }

    private sealed class Counts
    {
        public double Ads { get; set; }

        public double Decided { get; set; }

        public double Wrong { get; set; }

        public double Error => Wrong / Decided;

        public double ErrorWithUndecided => (Wrong + ((Ads - Decided) / 2)) / Ads;
    }
}
