namespace MyAdChoices.Detection;

/// <summary>The person's visits and who saw each. When full, it forgets its oldest quarter. Not thread-safe.</summary>
internal sealed class VisitLog(TopicIndex topics, int maxVisits = VisitLog.MaxVisits)
{
    public const int MaxVisits = 250_000;
    private const int MaxTrackers = 20_000;
    private const int MaxTrackedPairs = 10_000_000;
    private const int MaxAwaitedVisits = 256;
    private const int MaxTrackersPerAwaitedVisit = 500;

    private static long _lastVersion;

    private readonly List<Visit> _visits = [];
    private readonly Dictionary<long, int> _positionsById = [];
    private readonly Dictionary<string, int> _firstPositionsBySite = new(StringComparer.OrdinalIgnoreCase);
    private readonly BoundedCache<string, Clickstream> _trackers = new(MaxTrackers);

    // A page's requests can be seen before the page itself has a topic and is recorded.
    private readonly BoundedCache<long, HashSet<string>> _earlyTrackers = new(MaxAwaitedVisits);
    private int _trackedPairs;

    public Clickstream Everything { get; } = new("", topics.TopLevelIds.Length);

    /// <summary>The visits whose trackers are known.</summary>
    public int WatchedVisits { get; private set; }

    public List<Clickstream> Trackers() => _trackers.Values();

    public Clickstream? SeenBy(string selector, Scenario scenario) =>
        scenario == Scenario.Paranoid ? Everything : _trackers.TryGet(selector, out var seen) ? seen : null;

    public void Add(long id, string site, short topic, bool imported)
    {
        if (_positionsById.TryGetValue(id, out var known))
        {
            SetTopic(known, topic);
            return;
        }

        if (_visits.Count >= maxVisits || _trackedPairs >= MaxTrackedPairs)
        {
            ForgetOldest((_visits.Count + 3) / 4);
        }

        Append(new Visit(id, site, topic, imported, AwaitingTopic: topic == TopicIndex.None && !imported ? [] : null));
        See(Everything, _visits.Count - 1);
        if (_earlyTrackers.TryGet(id, out var early))
        {
            _earlyTrackers.Remove(id);
            foreach (var tracker in early)
            {
                AddTracker(id, tracker);
            }
        }
    }

    public void AddTracker(long visitId, string tracker)
    {
        if (!_positionsById.TryGetValue(visitId, out var position))
        {
            if (_earlyTrackers.GetOrAdd(visitId, _ => []) is { Count: < MaxTrackersPerAwaitedVisit } early)
            {
                early.Add(tracker);
            }
        }
        else if (!_visits[position].Imported)
        {
            if (!_trackers.TryGet(tracker, out var seen))
            {
                _trackers.Set(tracker, seen = new Clickstream(tracker, topics.TopLevelIds.Length));
            }

            if (See(seen, position))
            {
                _trackedPairs++;
                _visits[position].AwaitingTopic?.Add(seen);
            }
        }
    }

    /// <summary>The topics of the last pages that have one, newest first.</summary>
    public short[] RecentTopics(Clickstream stream, int maxPages)
    {
        var recent = new short[Math.Min(maxPages, stream.PagesWithTopic)];
        for (int found = 0, index = stream.Positions.Count - 1; found < recent.Length; index--)
        {
            if (_visits[stream.Positions[index]].Topic is var topic and not TopicIndex.None)
            {
                recent[found++] = topic;
            }
        }

        return recent;
    }

    /// <summary>Whether the person had been on the advertiser's site before the ad, other than for the page that carries it.</summary>
    public bool VisitedAdvertiserBefore(AdFacts ad)
    {
        if (ad.Advertiser is null || !_firstPositionsBySite.TryGetValue(ad.Advertiser, out var first))
        {
            return false;
        }

        var carrier = PositionOf(ad.VisitId);
        var pageSite = carrier is { } position ? _visits[position].Site : ad.PageSite;
        if (!IsSameSite(pageSite, ad.Advertiser))
        {
            return first <= (PositionOf(ad.NewestVisitId) ?? carrier ?? int.MaxValue);
        }

        // Only sites are kept, so a reload looks like the page before it. The whole unbroken stay counts as the carrying page.
        var beforeStay = carrier ?? _visits.Count - 1;
        while (beforeStay >= first && IsSameSite(_visits[beforeStay].Site, pageSite))
        {
            beforeStay--;
        }

        return first <= beforeStay;
    }

    private static bool IsSameSite(string? one, string? other) => string.Equals(one, other, StringComparison.OrdinalIgnoreCase);

    private int? PositionOf(long? visitId) => visitId is { } id && _positionsById.TryGetValue(id, out var position) ? position : null;

    private void Append(Visit visit)
    {
        if (_firstPositionsBySite.TryGetValue(visit.Site, out var first))
        {
            // One string per site, not one per visit.
            visit = visit with { Site = _visits[first].Site };
        }
        else
        {
            _firstPositionsBySite[visit.Site] = _visits.Count;
        }

        _positionsById[visit.Id] = _visits.Count;
        _visits.Add(visit);
        WatchedVisits += visit.Imported ? 0 : 1;
    }

    private void SetTopic(int position, short topic)
    {
        if (topic == TopicIndex.None || topic == _visits[position].Topic)
        {
            return;
        }

        var streams = _visits[position].AwaitingTopic ?? Trackers().FindAll(tracker => tracker.Positions.BinarySearch(position) >= 0);
        streams.Add(Everything);
        streams.ForEach(stream => CountTopic(stream, position, -1));
        _visits[position] = _visits[position] with { Topic = topic, AwaitingTopic = null };
        streams.ForEach(stream => CountTopic(stream, position, 1));
    }

    private bool See(Clickstream stream, int position)
    {
        var isNew = stream.Add(position);
        if (isNew)
        {
            CountTopic(stream, position, 1);
        }

        return isNew;
    }

    private void CountTopic(Clickstream stream, int position, int change)
    {
        if (_visits[position].Topic is var topic and not TopicIndex.None)
        {
            stream.CountTopic(topics.ParentOf(topic), change);
            stream.Version = Interlocked.Increment(ref _lastVersion);
        }
    }

    private void ForgetOldest(int count)
    {
        _trackedPairs = 0;
        Shift(Everything, count);
        foreach (var tracker in Trackers())
        {
            Shift(tracker, count);
            _trackedPairs += tracker.Positions.Count;
            if (tracker.Positions.Count == 0)
            {
                _trackers.Remove(tracker.Observer);
            }
        }

        var kept = _visits[count..];
        _visits.Clear();
        _positionsById.Clear();
        _firstPositionsBySite.Clear();
        WatchedVisits = 0;
        kept.ForEach(Append);
    }

    private void Shift(Clickstream stream, int count)
    {
        var positions = stream.Positions;
        var forgotten = 0;
        for (; forgotten < positions.Count && positions[forgotten] < count; forgotten++)
        {
            CountTopic(stream, positions[forgotten], -1);
        }

        positions.RemoveRange(0, forgotten);
        for (var index = 0; index < positions.Count; index++)
        {
            positions[index] -= count;
        }
    }

    /// <param name="AwaitingTopic">Its trackers while it has no topic, so that a late one needs no search.</param>
    private readonly record struct Visit(long Id, string Site, short Topic, bool Imported, List<Clickstream>? AwaitingTopic);
}
