namespace MyAdChoices.Detection;

/// <summary>
/// The person's visits and who saw each. When full, it forgets its oldest quarter: positions then shift, and a visit's number,
/// which counts the forgotten ones too, does not. Not thread-safe.
/// </summary>
internal sealed partial class VisitLog(TopicIndex topics, int maxVisits = VisitLog.MaxVisits)
{
    public const int MaxVisits = 250_000;
    private const int MaxTrackers = 20_000;
    private const int MaxTrackedPairs = 10_000_000;
    private const int MaxAwaitedVisits = 256;
    private const int MaxTrackersPerAwaitedVisit = 500;

    private static long _lastVersion;

    private readonly BoundedCache<string, Clickstream> _trackers = new(MaxTrackers);
    private readonly Clickstream _imported = new("", topics.TopLevelIds.Length);

    // A page's requests can be seen before the page itself has a topic and is recorded.
    private readonly BoundedCache<long, HashSet<string>> _earlyTrackers = new(MaxAwaitedVisits);

    // The trackers of the latest visits that have no topic yet, so that a late one needs no search.
    private readonly BoundedCache<long, List<Clickstream>> _awaitingTopic = new(MaxAwaitedVisits);
    private VisitList _visits = new(0);
    private int _trackedPairs;
    private int _forgotten;

    public Clickstream Everything { get; } = new("", topics.TopLevelIds.Length);

    /// <summary>The visits whose trackers are known.</summary>
    public int WatchedVisits => _visits.Count - _imported.Positions.Count;

    /// <summary>Minutes since 1970, or 0 for an unknown time.</summary>
    public static int MinuteOf(DateTimeOffset? time) => time is { } known ? (int)Math.Clamp(known.ToUnixTimeSeconds() / 60, 1, int.MaxValue) : 0;

    public bool Contains(long visitId) => _visits.PositionOf(visitId) is not null;

    public List<Clickstream> Trackers() => _trackers.Values();

    public Clickstream? SeenBy(string selector, Scenario scenario) =>
        scenario == Scenario.Paranoid ? Everything : _trackers.TryGet(selector, out var seen) ? seen : null;

    public void Add(long id, string site, short topic, bool imported, int minute = 0)
    {
        if (_visits.PositionOf(id) is { } known)
        {
            SetTopic(known, topic);
            return;
        }

        if (_visits.Count >= maxVisits || _trackedPairs >= MaxTrackedPairs)
        {
            ForgetOldest((_visits.Count + 3) / 4);
        }

        Append(new Visit(id, SiteKey.Of(site), minute, -1, topic, imported));
        if (topic == TopicIndex.None && !imported)
        {
            _awaitingTopic.Set(id, []);
        }

        if (_earlyTrackers.TryGet(id, out var early))
        {
            _earlyTrackers.Remove(id);
            foreach (var tracker in early)
            {
                AddTracker(id, tracker);
            }
        }
    }

    /// <summary>True if the tracker may be new to the log.</summary>
    public bool AddTracker(long visitId, string tracker)
    {
        if (_visits.PositionOf(visitId) is not { } position)
        {
            if (_earlyTrackers.GetOrAdd(visitId, _ => []) is { Count: < MaxTrackersPerAwaitedVisit } early)
            {
                early.Add(tracker);
            }

            return true;
        }

        if (_visits[position].Imported)
        {
            return false;
        }

        var isNew = !_trackers.TryGet(tracker, out var seen);
        if (seen is null)
        {
            _trackers.Set(tracker, seen = new Clickstream(tracker, topics.TopLevelIds.Length));
        }

        if (See(seen, position))
        {
            _trackedPairs++;
            if (_visits[position].Topic == TopicIndex.None && _awaitingTopic.TryGet(visitId, out var awaiting))
            {
                awaiting.Add(seen);
            }
        }

        return isNew;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(_forgotten);
        writer.WriteRows(_visits.Rows);
        var trackers = Trackers();
        writer.Write(trackers.Count);
        foreach (var tracker in Enumerable.Reverse(trackers))
        {
            writer.Write(tracker.Observer);
            tracker.Write(writer);
        }
    }

    /// <summary>Into an empty log.</summary>
    public void Read(BinaryReader reader)
    {
        _forgotten = reader.ReadInt32();
        var visits = reader.ReadRows<Visit>();
        _visits = new VisitList(visits.Count);
        visits.ForEach(Append);
        for (var left = reader.ReadInt32(); left > 0; left--)
        {
            var tracker = new Clickstream(reader.ReadString(), topics.TopLevelIds.Length) { Version = Interlocked.Increment(ref _lastVersion) };
            tracker.Read(reader);
            _trackers.Set(tracker.Observer, tracker);
            _trackedPairs += tracker.Positions.Count;
        }
    }

    private void Append(Visit visit)
    {
        _visits.Add(visit);
        See(Everything, _visits.Count - 1);
        if (visit.Imported)
        {
            See(_imported, _visits.Count - 1);
        }
    }

    private void SetTopic(int position, short topic)
    {
        var visit = _visits[position];
        if (topic == TopicIndex.None || topic == visit.Topic)
        {
            return;
        }

        var streams = visit.Imported ? [_imported]
            : _awaitingTopic.TryGet(visit.Id, out var awaiting) ? awaiting
            : Trackers().FindAll(tracker => tracker.Positions.BinarySearch(position) >= 0);
        _awaitingTopic.Remove(visit.Id);
        streams.Add(Everything);
        streams.ForEach(stream => CountTopic(stream, position, -1));
        _visits.SetTopic(position, topic);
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
}
