using System.Runtime.InteropServices;

namespace MyAdChoices.Detection;

/// <param name="Site">A <see cref="SiteKey"/>.</param>
/// <param name="Minute">See <see cref="VisitLog.MinuteOf"/>.</param>
/// <param name="PreviousOnSite">The position of the site's visit before this one, or −1.</param>
internal readonly record struct Visit(long Id, uint Site, int Minute, int PreviousOnSite, short Topic, bool Imported);

/// <summary>Visits in time order, found by position, by id or by site. Not thread-safe.</summary>
internal sealed class VisitList(int capacity)
{
    private const int FewOtherIds = 1024;

    private readonly List<Visit> _visits = new(capacity);
    private readonly Dictionary<uint, (int First, int Last)> _bySite = [];

    // Ids nearly always rise, and then a binary search finds them for a sixth of a dictionary's memory.
    private readonly List<int> _withRisingIds = new(capacity);
    private readonly Dictionary<long, int> _withOtherIds = [];

    public int Count => _visits.Count;

    public ReadOnlySpan<Visit> Rows => CollectionsMarshal.AsSpan(_visits);

    public Visit this[int position] => _visits[position];

    public void Add(Visit visit)
    {
        var position = _visits.Count;
        var (first, previous) = _bySite.GetValueOrDefault(visit.Site, (position, -1));
        _bySite[visit.Site] = (first, position);
        if (IsNewest(visit.Id))
        {
            _withRisingIds.MakeRoom();
            _withRisingIds.Add(position);
        }
        else
        {
            _withOtherIds[visit.Id] = position;
        }

        _visits.MakeRoom();
        _visits.Add(visit with { PreviousOnSite = previous });

        // An import puts new ids before all the old ones.
        if (_withOtherIds.Count > FewOtherIds + (_withRisingIds.Count / 8))
        {
            SortInOtherIds();
        }
    }

    public void SetTopic(int position, short topic) => _visits[position] = _visits[position] with { Topic = topic };

    public int? FirstOn(uint site) => _bySite.TryGetValue(site, out var visits) ? visits.First : null;

    /// <summary>−1 when the site has no visit up to that position.</summary>
    public int LastOn(uint site, int upTo)
    {
        var position = _bySite.TryGetValue(site, out var visits) && visits.First <= upTo ? visits.Last : -1;
        while (position > upTo && position >= 0)
        {
            position = _visits[position].PreviousOnSite;
        }

        return position;
    }

    public int? PositionOf(long? visitId)
    {
        if (visitId is not { } id || IsNewest(id))
        {
            return null;
        }

        var (low, high) = (0, _withRisingIds.Count - 1);
        if (_visits[_withRisingIds[high]].Id == id)
        {
            return _withRisingIds[high];
        }

        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = _visits[_withRisingIds[middle]].Id < id ? (middle + 1, high) : (low, middle);
        }

        return _visits[_withRisingIds[low]].Id == id ? _withRisingIds[low] : _withOtherIds.TryGetValue(id, out var other) ? other : null;
    }

    private void SortInOtherIds()
    {
        _withRisingIds.AddRange(_withOtherIds.Values);
        _withRisingIds.TrimExcess();
        _withOtherIds.Clear();
        _withOtherIds.TrimExcess();
        var ids = _withRisingIds.ConvertAll(position => _visits[position].Id);
        CollectionsMarshal.AsSpan(ids).Sort(CollectionsMarshal.AsSpan(_withRisingIds));
    }

    private bool IsNewest(long id) => _withRisingIds.Count == 0 || _visits[_withRisingIds[^1]].Id < id;
}
