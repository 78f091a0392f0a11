using System.Collections;
using System.Runtime.InteropServices;
using MyAdChoices.Detection;

namespace MyAdChoices.Storage.History;

/// <summary>The outlines of one block's ads and the numbers of their details, at 29 bytes each.</summary>
/// <remarks>They stay in memory, so that lists and counts read no block.</remarks>
internal sealed class AdIndex
{
    private readonly string?[] _names;
    private readonly Entry[] _entries;

    public AdIndex(AdRecord[] ads, NamePool pool)
    {
        var places = new Dictionary<string, ushort>();
        _entries = Array.ConvertAll(ads, ad => new Entry(
            ad.Time.UtcTicks, ad.DetailsNumber, PlaceOf(ad.Site), PlaceOf(ad.Selector), PlaceOf(ad.Advertiser), PlaceOf(ad.Topic), PlaceOf(ad.RuleId),
            (byte)ad.Class, (byte)ad.OtherScenarioClass, ad.Masked));
        _names = [null, .. places.Keys.Select(name => pool.Share(NamePool.Storable(name)))];

        ushort PlaceOf(string? name) => name is null ? default
            : places.TryGetValue(name, out var place) ? place
            : places[name] = checked((ushort)(places.Count + 1));
    }

    public AdOutline this[int row]
    {
        get
        {
            ref readonly var ad = ref _entries[row];
            return new(
                new DateTimeOffset(ad.Ticks, TimeSpan.Zero), _names[ad.Site]!, _names[ad.Selector], _names[ad.Advertiser], _names[ad.Topic],
                _names[ad.Rule], (AdClass)ad.Class, (AdClass)ad.OtherScenarioClass, ad.Masked);
        }
    }

    public IEnumerable<long> DetailsNumbersSince(DateTimeOffset first) => _entries.Where(ad => ad.Ticks >= first.UtcTicks).Select(ad => ad.DetailsNumber);

    [StructLayout(LayoutKind.Sequential, Pack = 1)]
    private readonly record struct Entry(
        long Ticks, long DetailsNumber, ushort Site, ushort Selector, ushort Advertiser, ushort Topic, ushort Rule,
        byte Class, byte OtherScenarioClass, bool Masked);
}

/// <summary>The outlines of a whole list of ads, place for place.</summary>
internal sealed class IndexedAds(RecordList<AdRecord> ads) : IReadOnlyList<AdOutline>
{
    public int Count => ads.Count;

    public AdOutline this[int index]
    {
        get
        {
            var (block, row) = ads.BlockOf(index);
            return OutlineOf(block, row);
        }
    }

    public IEnumerable<long> DetailsNumbersSince(DateTimeOffset first) => ads.Blocks.SelectMany(block => block.Index is AdIndex index
        ? index.DetailsNumbersSince(first)
        : block.Records().Where(ad => ad.Time >= first).Select(ad => ad.DetailsNumber));

    public IEnumerator<AdOutline> GetEnumerator()
    {
        foreach (var block in ads.Blocks)
        {
            for (var row = 0; row < block.Count; row++)
            {
                yield return OutlineOf(block, row);
            }
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static AdOutline OutlineOf(Block<AdRecord> block, int row) => block.Index is AdIndex index ? index[row] : AdOutline.Of(block.Records()[row]);
}
