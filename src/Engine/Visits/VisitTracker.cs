using MyAdChoices.Ads;
using MyAdChoices.Categorization;
using MyAdChoices.Engine.History;
using MyAdChoices.Engine.Lists;
using MyAdChoices.Engine.Web;
using MyAdChoices.Engine.Work;
using MyAdChoices.Proxy;

namespace MyAdChoices.Engine.Visits;

/// <summary>Decides what is a visit, from the responses that pass and from what the in-page script says, and finds the visit behind a request.</summary>
internal sealed class VisitTracker(Recorder recorder, WorkQueue model, Categorizer categorizer, ListStore lists, TimeProvider time)
{
    public const int MaxPageBytes = 512 * 1024;

    // Page copies are the largest things that wait for the model, so they give way first.
    private const int MaxWaitingForPageCopy = 48;
    private const int MaxHeldCopies = 2;

    private static readonly TimeSpan LoadingTime = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan ReloadWindow = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan ScriptStartWindow = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan FrameReportWait = TimeSpan.FromSeconds(1.5);

    private readonly VisitAttributor<Visit> _attributor = new(time);
    private readonly BoundedCache<string, Visit> _latestByUrl = new(200);
    private readonly BoundedCache<string, Visit> _byPageId = new(300);
    private readonly RateLimit _scriptedVisits = new(burst: 20, perSecond: 0.5, time);
    private readonly RateLimit _descriptions = new(burst: 20, perSecond: 1, time);
    private int _heldCopies;

    public Visit? Attribute(string url, string? referer, string? origin, bool isFrame, string? fetchSite = null) =>
        _attributor.Attribute(url, referer, origin, isFrame, fetchSite);

    /// <summary>Keeps the requests of a frame from being credited to some other page.</summary>
    public void Assign(string frameUrl, Visit visit) => _attributor.OnFrame(frameUrl, visit);

    /// <summary>Returns the visit that the page stands for: itself, or the one that it reloads.</summary>
    public Visit OnPage(Visit visit, VisitStanding standing)
    {
        if (standing != VisitStanding.NotCounted && ReloadedVisit(visit.Url) is { } reloaded)
        {
            _attributor.OnVisit(reloaded.Url, reloaded);
            return reloaded;
        }

        _latestByUrl.Set(visit.Url, visit);
        _attributor.OnVisit(visit.Url, visit);
        switch (standing)
        {
            case VisitStanding.Counted:
                Count(visit);
                break;
            case VisitStanding.Unsure:
                _ = Task.Delay(FrameReportWait, time).ContinueWith(_ => Count(visit), TaskScheduler.Default);
                break;
            default:
                visit.Decide(standing);
                visit.MarkRead();
                break;
        }

        return visit;
    }

    public void OnPageBody(Visit visit, BodyCopy body) => _ = ReadPageAsync(visit, body);

    /// <summary>The visit of the page that <paramref name="sender"/> is, or is in. Null when that is unknown.</summary>
    public Visit? VisitOf(Sender sender)
    {
        if (sender.PageId is null || !_byPageId.TryGet(sender.PageId, out var visit))
        {
            return null;
        }

        var site = lists.Current.SiteOf(sender.Address.IdnHost);
        if (sender.IsPage)
        {
            // Frames learn their page's id, and must not be able to speak for the page.
            return visit.Site == site ? visit : null;
        }

        _attributor.OnFrame(sender.Url, visit);
        recorder.AddTracker(visit.Entry, site);
        return visit;
    }

    /// <summary>The script has started in a page or a frame.</summary>
    public void OnStarted(Sender sender)
    {
        if (sender.IsPage)
        {
            Open(sender, wasLoaded: true);
        }
        else if (sender.IsAtItsAddress && _latestByUrl.TryGet(sender.Url, out var mistaken))
        {
            mistaken.Decide(VisitStanding.NotCounted);
        }
    }

    public void OnNavigated(Sender sender)
    {
        if (sender.IsPage)
        {
            Open(sender, wasLoaded: false);
        }
    }

    public void OnLeft(Sender sender)
    {
        if (sender.IsPage && VisitOf(sender) is { } visit)
        {
            _attributor.MarkClosed(visit);
        }
    }

    public void OnCalled(Sender sender, IEnumerable<string> hosts)
    {
        if (VisitOf(sender) is { } visit)
        {
            foreach (var host in hosts)
            {
                recorder.AddTracker(visit.Entry, lists.Current.SiteOf(host));
            }
        }
    }

    /// <summary>Text that scripts rendered, for a page whose markup gave no topic.</summary>
    public void OnDescribed(Sender sender, string title, string text)
    {
        if (sender.IsPage && VisitOf(sender) is { Topic: null, Standing: VisitStanding.Counted } visit && _descriptions.Allows(visit.Site))
        {
            model.TryPost(() => SetTopic(visit, visit.Topic ?? categorizer.OfText(visit.Url, title, text).Topic));
        }
    }

    /// <summary>The tabs of other sites stay known.</summary>
    public void Forget(string? site)
    {
        bool Goes(Visit visit) => site is null || visit.Site == site;

        _attributor.Forget(Goes, host => site is null || lists.Current.SiteOf(host) == site);
        _byPageId.RemoveWhere((_, visit) => Goes(visit));
        _latestByUrl.RemoveWhere((_, visit) => Goes(visit));
    }

    private void Count(Visit visit)
    {
        if (visit.Decide(VisitStanding.Counted))
        {
            recorder.Count(visit.Entry);
        }
    }

    private void SetTopic(Visit visit, string? topic)
    {
        recorder.SetTopic(visit.Entry, topic);
        visit.MarkRead();
    }

    // The topic can wait until an ad needs it or the page has had time to load, since both compete for the processor.
    private async Task ReadPageAsync(Visit visit, BodyCopy body)
    {
        if (Interlocked.Increment(ref _heldCopies) <= MaxHeldCopies)
        {
            await Task.WhenAny(visit.TopicWanted, Task.Delay(LoadingTime, time));
        }

        Interlocked.Decrement(ref _heldCopies);
        if (model.Count > MaxWaitingForPageCopy
            || !model.TryPost(() => SetTopic(visit, categorizer.OfHtml(visit.Url, body.Decode(MaxPageBytes), body.ContentType).Topic)))
        {
            visit.MarkRead();
        }
    }

    private void Open(Sender page, bool wasLoaded)
    {
        var site = lists.Current.SiteOf(page.Address.IdnHost);
        if (_byPageId.TryGet(page.PageId!, out var previous))
        {
            if (previous.Site != site)
            {
                return;
            }

            _attributor.MarkClosed(previous);
        }

        var visit = (wasLoaded ? LoadedVisit(page.Url) : null) ?? OnScriptedPage(page, site, previous);
        visit.HasScript = true;
        _byPageId.Set(page.PageId!, visit);
        _attributor.MarkOpen(visit);
    }

    private Visit? LoadedVisit(string url)
    {
        if (!_latestByUrl.TryGet(url, out var visit) || time.GetUtcNow() - visit.Time > (visit.HasScript ? ReloadWindow : ScriptStartWindow))
        {
            return null;
        }

        Count(visit);
        return visit;
    }

    // A move within an app, or a page from a cache or a service worker: no response passed the proxy.
    private Visit OnScriptedPage(Sender page, string site, Visit? previous) =>
        OnPage(
            new Visit(page.Url, site, time.GetUtcNow()) { Browser = previous?.Browser ?? page.Browser },
            _scriptedVisits.Allows(site) ? VisitStanding.Counted : VisitStanding.NotCounted);

    private Visit? ReloadedVisit(string url) =>
        _latestByUrl.TryGet(url, out var earlier) && earlier.Standing != VisitStanding.NotCounted && time.GetUtcNow() - earlier.Time <= ReloadWindow ? earlier : null;
}
