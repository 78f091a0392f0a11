using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Reports;

/// <summary>Some ads of a longer list, by their places in it. A record is read only when it is asked for.</summary>
internal sealed class PickedAds(IReadOnlyList<AdRecord> ads, IReadOnlyList<AdOutline> outlines, int[] places)
    : ComputedList<AdRecord>(places.Length, index => ads[places[index]])
{
    private readonly ComputedList<AdOutline> _outlines = new(places.Length, index => outlines[places[index]]);

    /// <summary>Without reading the records, where that is possible.</summary>
    public static IReadOnlyList<AdOutline> OutlinesOf(IEnumerable<AdRecord> ads) => ads is PickedAds picked ? picked._outlines : AdOutline.Of(ads);
}
