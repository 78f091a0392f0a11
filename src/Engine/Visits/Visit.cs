using MyAdChoices.Ads;
using MyAdChoices.Engine.History;
using MyAdChoices.Engine.Web;

namespace MyAdChoices.Engine.Visits;

/// <summary>A page that is open, or lately was. Its URL stays in memory: only its <see cref="Entry"/> is ever stored. Thread-safe.</summary>
internal sealed class Visit(string url, string site, DateTimeOffset time)
{
    private const int MaxOffers = 100;

    private readonly TaskCompletionSource _read = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _topicWanted = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Queue<OfferedAd> _offers = [];
    private readonly Lock _gate = new();
    private int _standing;
    private int _revisitOffered;
    private volatile bool _hasScript;

    public VisitEntry Entry { get; } = new(site, time);

    public string Url => url;

    public string Site => Entry.Site;

    public DateTimeOffset Time => Entry.Time;

    public string? Topic => Entry.Topic;

    /// <summary>Completes when a verdict waits for the topic.</summary>
    public Task TopicWanted => _topicWanted.Task;

    public BrowserIdentity Browser { get; init; }

    /// <summary>It came from a plain GET with no sign of a private page.</summary>
    public bool MayRevisit { get; init; }

    /// <summary>The in-page script has reported from it.</summary>
    public bool HasScript { get => _hasScript; set => _hasScript = value; }

    public VisitStanding Standing => (VisitStanding)_standing;

    /// <summary>The first decision stands.</summary>
    public bool Decide(VisitStanding standing) =>
        Interlocked.CompareExchange(ref _standing, (int)standing, (int)VisitStanding.Unsure) == (int)VisitStanding.Unsure;

    /// <summary>Completes when there has been a first try at the topic.</summary>
    public Task AskForTopicAsync()
    {
        _topicWanted.TrySetResult();
        return _read.Task;
    }

    public void MarkRead() => _read.TrySetResult();

    public bool TakeRevisitTurn() => MayRevisit && Interlocked.Exchange(ref _revisitOffered, 1) == 0;

    public void AddOffers(IEnumerable<OfferedAd> offers)
    {
        lock (_gate)
        {
            foreach (var offer in offers)
            {
                _offers.Enqueue(offer);
                if (_offers.Count > MaxOffers)
                {
                    _offers.Dequeue();
                }
            }
        }
    }

    /// <summary>The ads that replies to this page announced, newest first.</summary>
    public OfferedAd[] Offers()
    {
        lock (_gate)
        {
            return [.. _offers.Reverse()];
        }
    }
}

internal enum VisitStanding
{
    /// <summary>Plain HTTP does not say whether a document is a page or a frame.</summary>
    Unsure,
    Counted,

    /// <summary>An error page or a revisit: its ads are read, and it is no part of the person's profile.</summary>
    NotCounted,
}
