using MyAdChoices.Detection;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Reports;

/// <summary>Counts of some ads by class. <see cref="Masked"/> cuts across the classes.</summary>
public sealed class AdTally
{
    public int InterestBased { get; private set; }

    public int Retargeted { get; private set; }

    public int NotInterestBased { get; private set; }

    public int Undecided { get; private set; }

    public int Masked { get; private set; }

    public int Total => InterestBased + Retargeted + NotInterestBased + Undecided;

    public static AdTally Of(IEnumerable<AdRecord> ads)
    {
        var tally = new AdTally();
        foreach (var ad in ads)
        {
            tally.Add(ad);
        }

        return tally;
    }

    /// <summary>The groups with the most ads first. Ads with no key are left out.</summary>
    public static IReadOnlyList<AdGroup> By(IEnumerable<AdRecord> ads, Func<AdRecord, string?> keyOf)
    {
        Dictionary<string, AdGroup> groups = [];
        foreach (var ad in ads)
        {
            if (keyOf(ad) is { } key)
            {
                if (!groups.TryGetValue(key, out var group))
                {
                    groups[key] = group = new AdGroup(key, new AdTally());
                }

                group.Ads.Add(ad);
            }
        }

        return [.. groups.Values.OrderByDescending(group => group.Ads.Total).ThenBy(group => group.Key, StringComparer.Ordinal)];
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

    internal void Add(AdRecord ad)
    {
        Masked += ad.Masked ? 1 : 0;
        _ = ad.Class switch
        {
            AdClass.InterestBased => InterestBased++,
            AdClass.Retargeted => Retargeted++,
            AdClass.NotInterestBased => NotInterestBased++,
            _ => Undecided++,
        };
    }
}

/// <param name="Key">A topic id, a selector, an advertiser or a site.</param>
public sealed record AdGroup(string Key, AdTally Ads);
