namespace MyAdChoices.Detection;

/// <param name="PageTopic"><see cref="TopicIndex.None"/> when the page had none.</param>
/// <param name="Minute">See <see cref="VisitLog.MinuteOf"/>.</param>
internal readonly record struct RevisitAd(short PageTopic, short Topic, int Minute = 0, uint Site = SiteKey.None);

/// <summary>The last ads that one selector showed to a stranger. Not thread-safe.</summary>
internal sealed class RevisitAds(string selector)
{
    public const int Capacity = 3915;

    private static long _lastVersion;

    private Queue<RevisitAd> _ads = new();

    public string Selector => selector;

    public int Count => _ads.Count;

    /// <summary>Changes whenever the ads do, and is never used twice.</summary>
    public long Version { get; private set; }

    public void Add(RevisitAd ad)
    {
        if (_ads.Count == Capacity)
        {
            _ads.Dequeue();
        }

        _ads.Enqueue(ad);
        Version = Interlocked.Increment(ref _lastVersion);
    }

    public void Drop(Func<RevisitAd, bool> goes)
    {
        if (_ads.Any(goes))
        {
            _ads = new([.. _ads.Where(ad => !goes(ad))]);
            Version = Interlocked.Increment(ref _lastVersion);
        }
    }

    public RevisitAd[] ToArray() => _ads.ToArray();
}
