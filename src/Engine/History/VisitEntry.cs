namespace MyAdChoices.Engine.History;

/// <summary>What is recorded of a visit, while its page may still add to it. Change it through <see cref="Recorder"/>.</summary>
internal sealed class VisitEntry(string site, DateTimeOffset time)
{
    private const int MaxTrackers = 500;

    private readonly HashSet<string> _trackers = [];
    private readonly Lock _gate = new();
    private string? _topic;
    private volatile bool _isCounted;

    public string Site => site;

    public DateTimeOffset Time => time;

    public string? Topic => Volatile.Read(ref _topic);

    public bool IsCounted => _isCounted;

    /// <summary>The <see cref="Erasure.Mark"/> at which it was counted.</summary>
    public int Mark { get; private set; }

    /// <summary>Null until it is in the history. Only the recording thread uses it.</summary>
    public long? Id { get; set; }

    public void Count(int mark) => (Mark, _isCounted) = (mark, true);

    /// <summary>The first topic stands.</summary>
    public bool TrySetTopic(string topic) => Interlocked.CompareExchange(ref _topic, topic, null) is null;

    /// <summary>False when the site is the page's own or is known already.</summary>
    public bool TryAddTracker(string tracker)
    {
        lock (_gate)
        {
            return tracker != site && _trackers.Count < MaxTrackers && _trackers.Add(tracker);
        }
    }

    public string[] Trackers()
    {
        lock (_gate)
        {
            return [.. _trackers];
        }
    }
}
