using System.Runtime.InteropServices;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Reports;

/// <param name="Key">A topic id, a selector or an advertiser.</param>
public sealed record AdGroup(string Key, AdTally Ads);

/// <summary>Tallies ads by a key as they pass, so that a report reads the history once and copies none of it.</summary>
internal sealed class AdGroups
{
    private readonly Dictionary<string, AdTally> _tallies = [];

    public AdTally this[string key] => CollectionsMarshal.GetValueRefOrAddDefault(_tallies, key, out _) ??= new AdTally();

    /// <summary>An ad with no key is left out.</summary>
    public void Add(string? key, in AdOutline ad)
    {
        if (key is not null)
        {
            this[key].Add(ad);
        }
    }

    /// <summary>The most ads first; equals in the order in which they were met.</summary>
    public IReadOnlyList<AdGroup> Ranked() =>
        [.. _tallies.Select(entry => new AdGroup(entry.Key, entry.Value)).OrderByDescending(group => group.Ads.Total)];
}
