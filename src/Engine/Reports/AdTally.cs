using MyAdChoices.Detection;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Reports;

/// <summary>Counts of some ads by class. <see cref="Masked"/> cuts across the classes.</summary>
public sealed class AdTally
{
    private int _compared;
    private int _agreed;

    public int InterestBased { get; private set; }

    public int Retargeted { get; private set; }

    public int NotInterestBased { get; private set; }

    public int Undecided { get; private set; }

    public int Masked { get; private set; }

    public int Total => InterestBased + Retargeted + NotInterestBased + Undecided;

    public ScenarioAgreement Agreement => new(_agreed, _compared);

    public static AdTally Of(IEnumerable<AdRecord> ads)
    {
        var tally = new AdTally();
        foreach (var ad in PickedAds.OutlinesOf(ads))
        {
            tally.Add(ad);
        }

        return tally;
    }

    public int Count(AdClass adClass) => adClass switch
    {
        AdClass.InterestBased => InterestBased,
        AdClass.Retargeted => Retargeted,
        AdClass.NotInterestBased => NotInterestBased,
        _ => Undecided,
    };

    /// <summary>From 0 to 1; 0 when there are no ads.</summary>
    public double ShareOf(int count) => (double)count / Math.Max(Total, 1);

    internal void Add(in AdOutline ad)
    {
        Masked += ad.Masked ? 1 : 0;
        _ = ad.Class switch
        {
            AdClass.InterestBased => InterestBased++,
            AdClass.Retargeted => Retargeted++,
            AdClass.NotInterestBased => NotInterestBased++,
            _ => Undecided++,
        };

        if (IsTested(ad.Class) && IsTested(ad.OtherScenarioClass))
        {
            _compared++;
            _agreed += ad.Class == ad.OtherScenarioClass ? 1 : 0;
        }
    }

    private static bool IsTested(AdClass adClass) => adClass is AdClass.InterestBased or AdClass.NotInterestBased;
}
