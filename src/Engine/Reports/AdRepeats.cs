using System.Runtime.InteropServices;
using MyAdChoices.Engine.History;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Reports;

/// <summary>
/// A list of ads with its repeats together: those with one advertiser, topic, verdict and outcome, and the same words.
/// Beyond <see cref="AdFilter.NewestByWords"/>, an ad joins the newest group that is alike in all but words.
/// </summary>
public sealed class AdRepeats
{
    private readonly IReadOnlyList<AdRecord> _ads;
    private readonly int[] _groupOfPlace;
    private readonly List<(int Newest, int Count)> _groups = [];

    public AdRepeats(IReadOnlyList<AdRecord> newestFirst)
    {
        (_ads, _groupOfPlace) = (newestFirst, new int[newestFirst.Count]);
        var (outlines, names) = (PickedAds.OutlinesOf(newestFirst), new NameNumbers());
        var (byWords, byKind) = (new Dictionary<(Kind, string?), int>(), new Dictionary<Kind, int>(outlines.Count));
        int NumberOf(string? name) => name is null ? -1 : names.Of(name);
        for (var place = 0; place < outlines.Count; place++)
        {
            var ad = outlines[place];
            var kind = new Kind(NumberOf(ad.Advertiser), NumberOf(ad.Topic), NumberOf(ad.RuleId), (byte)ad.Class, ad.Masked);
            var words = place < AdFilter.NewestByWords ? newestFirst[place].Words : null;
            var group = _groups.Count;
            if (place < AdFilter.NewestByWords && (ad.Advertiser ?? words) is not null)
            {
                group = GetOrAdd(byWords, (kind, words), group);
                byKind.TryAdd(kind, group);
            }
            else if (ad.Advertiser is not null)
            {
                group = GetOrAdd(byKind, kind, group);
            }

            if (group == _groups.Count)
            {
                _groups.Add((place, 0));
            }

            CollectionsMarshal.AsSpan(_groups)[group].Count++;
            _groupOfPlace[place] = group;
        }
    }

    /// <summary>How many groups there are.</summary>
    public int Count => _groups.Count;

    /// <summary>Each group's newest ad and its size.</summary>
    public IEnumerable<(AdRecord Ad, int Times)> Slice(int skipped, int count) =>
        _groups.Skip(skipped).Take(count).Select(group => (_ads[group.Newest], group.Count));

    /// <summary>The places in the list of this ad and its repeats. Empty when it is not in the list.</summary>
    public IReadOnlyList<int> PlacesLike(AdRecord ad)
    {
        var (places, outlines) = (Enumerable.Range(0, _ads.Count), PickedAds.OutlinesOf(_ads));
        var own = places.FirstOrDefault(place => outlines[place].Time == ad.Time && _ads[place].Id == ad.Id, -1);
        return own < 0 ? [] : [.. places.Where(place => _groupOfPlace[place] == _groupOfPlace[own])];
    }

    private static int GetOrAdd<TKey>(Dictionary<TKey, int> groups, TKey key, int next)
        where TKey : notnull
    {
        ref var group = ref CollectionsMarshal.GetValueRefOrAddDefault(groups, key, out var exists);
        return exists ? group : group = next;
    }

    private readonly record struct Kind(int Advertiser, int Topic, int Rule, byte Class, bool Masked);
}
