using MyAdChoices.Ads;

namespace MyAdChoices.Engine.Visits;

/// <summary>A page that is open, or lately was. Its URL stays in memory: only its site is ever stored.</summary>
internal sealed class Visit(string url, string site, DateTimeOffset time)
{
    private const int MaxTrackers = 500;
    private const int MaxOffers = 100;

    private readonly TaskCompletionSource _read = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _topicWanted = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly HashSet<string> _trackers = [];
    private readonly Queue<OfferedAd> _offers = [];
    private readonly Lock _gate = new();
    private int _standing;
    private int _revisitOffered;

    public string Url => url;

    public string Site => site;

    public DateTimeOffset Time => time;

    /// <summary>Set once it is in the history.</summary>
    public long? Id { get; set; }

    /// <summary>How many times the history had been erased when it was recorded.</summary>
    public int Erasures { get; set; }

    public string? Topic { get; set; }

    /// <summary>Completes when a verdict waits for the topic.</summary>
    public Task TopicWanted => _topicWanted.Task;

    public BrowserIdentity Browser { get; init; }

    /// <summary>It came from a plain GET with no sign of a private page.</summary>
    public bool MayRevisit { get; init; }

    /// <summary>The in-page script has reported from it.</summary>
    public bool HasScript { get; set; }

    public VisitStanding Standing => (VisitStanding)_standing;

    /// <summary>The first decision stands.</summary>
    public bool Decide(VisitStanding standing) => Interlocked.CompareExchange(ref _standing, (int)standing, (int)VisitStanding.Unsure) == (int)VisitStanding.Unsure;

    /// <summary>Completes when there has been a first try at the topic.</summary>
    public Task AskForTopicAsync()
    {
        _topicWanted.TrySetResult();
        return _read.Task;
    }

    public void MarkRead() => _read.TrySetResult();

    public bool TakeRevisitTurn() => MayRevisit && Interlocked.Exchange(ref _revisitOffered, 1) == 0;

    /// <summary>False when the site is the page's own or is known already.</summary>
    public bool AddTracker(string tracker)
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

/// <summary>How the person's browser introduces itself, so that a fetch of ours is served the same page.</summary>
internal readonly record struct BrowserIdentity(string? UserAgent, string? AcceptLanguage);
