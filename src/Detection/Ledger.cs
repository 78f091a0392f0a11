namespace MyAdChoices.Detection;

/// <summary>
/// What the person read, who saw it, and what each selector shows a stranger; and the verdicts that follow.
/// In memory, bounded and thread-safe. The lock is held to record and to copy, never to solve.
/// </summary>
public sealed partial class Ledger
{
    private const int MaxSelectors = 2000;

    private readonly Lock _gate = new();
    private readonly TopicIndex _topics;
    private readonly Func<string, string> _nameOf;
    private readonly byte[] _drawKey;
    private BoundedCache<string, RevisitAds> _selectors = new(MaxSelectors);
    private VisitLog _visits;
    private volatile DetectionOptions _options;

    /// <param name="nameOf">The name of a sub-topic or a top-level topic, by id.</param>
    /// <param name="drawKey">A lasting secret. It keys the draw, so that a borderline ad gets the same verdict every time.</param>
    /// <exception cref="ArgumentException">The options are out of range; the message says how.</exception>
    public Ledger(IReadOnlyList<string> subTopicIds, Func<string, string> nameOf, DetectionOptions options, byte[] drawKey)
        : this(new TopicIndex(subTopicIds), nameOf, options, drawKey)
    {
    }

    private Ledger(TopicIndex topics, Func<string, string> nameOf, DetectionOptions options, byte[] drawKey)
    {
        _topics = topics;
        _nameOf = nameOf;
        _options = options.Validated();
        _drawKey = [.. drawKey];
        _visits = new VisitLog(_topics);
    }

    /// <summary>Can be changed at any time: no history is lost.</summary>
    public DetectionOptions Options
    {
        get => _options;
        set => _options = value.Validated();
    }

    /// <summary>Records visits in time order. A known id keeps its place in time and takes the topic, which may come late.</summary>
    /// <param name="imported">Its trackers are unknown, so it counts only for the actual profile, the paranoid scenario and retargeting.</param>
    public void RecordVisit(long visitId, string site, string? topic, bool imported = false) => RecordVisit(visitId, site, topic, imported, time: null);

    /// <summary>The same, with the time that tells a recent visit from an old one. Without it, 87 visits count as a day.</summary>
    public void RecordVisit(long visitId, string site, string? topic, bool imported, DateTimeOffset? time)
    {
        lock (_gate)
        {
            _visits.Add(visitId, site, _topics.NumberOf(topic), imported, VisitLog.MinuteOf(time));
        }
    }

    /// <summary>The tracker was present on the visit, or served an ad there. It may come late, twice, or shortly before its visit.</summary>
    public void RecordTracker(long visitId, string tracker)
    {
        lock (_gate)
        {
            AddTracker(visitId, tracker);
        }
    }

    /// <summary>The same for several trackers.</summary>
    public void RecordTrackers(long visitId, IEnumerable<string> trackers)
    {
        lock (_gate)
        {
            foreach (var tracker in trackers)
            {
                AddTracker(visitId, tracker);
            }
        }
    }

    public bool HasVisit(long visitId)
    {
        lock (_gate)
        {
            return _visits.Contains(visitId);
        }
    }

    /// <summary>Lists a selector in <see cref="Progress"/>, as judging one of its ads or recording a revisit ad also does.</summary>
    public void RecordSelector(string selector) => AdsOf(selector);

    public void RecordRevisitAd(string selector, string? pageTopic, string topic) => RecordRevisitAd(new AdFacts(selector, null, topic, pageTopic, null, null));

    public void Clear() => Rebuild(_ => { });

    /// <summary>Lets <paramref name="fill"/> record into an empty ledger, then takes its content. Readers never see it half filled.</summary>
    public void Rebuild(Action<Ledger> fill)
    {
        var fresh = Empty();
        fill(fresh);
        Take(fresh);
    }

    private Ledger Empty() => new(_topics, _nameOf, _options, _drawKey) { OwnerOf = OwnerOf };

    private void Take(Ledger fresh)
    {
        lock (_gate)
        {
            (_visits, _selectors) = (fresh._visits, fresh._selectors);
            (_ads, _revisitAds, _namesByOwner) = (fresh._ads, fresh._revisitAds, fresh._namesByOwner);
            _detectors.Clear();
        }
    }

    private void AddTracker(long visitId, string tracker)
    {
        if (_visits.AddTracker(visitId, tracker))
        {
            NoteOwnerOf(tracker);
        }
    }

    private RevisitAds AdsOf(string selector) => _selectors.GetOrAdd(selector, name => new RevisitAds(name));

    private SelectorProgress ProgressOf(RevisitAds ads, DetectionOptions options)
    {
        var pages = Math.Min(_visits.SeenBy(ads.Selector, options.Scenario)?.PagesWithTopic ?? 0, options.MaxPages);
        return new SelectorProgress(ads.Selector, pages, options.MinPages, ads.Count, options.MinRevisitAds);
    }
}
