using MyAdChoices.Ads;
using MyAdChoices.Categorization;
using MyAdChoices.Engine.Lists;
using MyAdChoices.Engine.Sightings;
using MyAdChoices.Engine.Work;
using MyAdChoices.Proxy;

namespace MyAdChoices.Engine.Visits;

/// <summary>Decides what is a visit, from the responses that pass and from what the in-page script says, and finds the visit behind a request.</summary>
internal sealed class VisitTracker(Recorder recorder, WorkQueue analysis, Categorizer categorizer, ListStore lists, TimeProvider time)
{
    public const int MaxPageBytes = 512 * 1024;

    // Page copies are the largest things that wait for analysis, so they give way first.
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
                recorder.Count(visit);
                break;
            case VisitStanding.Unsure:
                _ = Task.Delay(FrameReportWait, time).ContinueWith(_ => recorder.Count(visit), TaskScheduler.Default);
                break;
            default:
                visit.Decide(standing);
                visit.MarkRead();
                break;
        }

        return visit;
    }

    public void OnPageBody(Visit visit, BodyCopy body) => _ = ReadPageAsync(visit, body);

    /// <summary>Takes in what a report says about its page, and returns that page's visit if it is known.</summary>
    public Visit? OnReport(Report report)
    {
        var visit = report.IsFromPage ? OnPageReport(report) : OnFrameReport(report);
        if (visit is not null)
        {
            foreach (var host in report.Hosts)
            {
                recorder.AddTracker(visit, lists.Current.SiteOf(host));
            }
        }

        return visit;
    }

    /// <summary>Open tabs stay known, unless the site is among the recent pages.</summary>
    public void Forget(string? site)
    {
        if (site is null || _byPageId.Values().Concat(_latestByUrl.Values()).Any(visit => visit.Site == site))
        {
            _attributor.Clear();
            _byPageId.Clear();
        }

        _latestByUrl.Clear();
    }

    // The topic can wait until an ad needs it or the page has had time to load, since both compete for the processor.
    private async Task ReadPageAsync(Visit visit, BodyCopy body)
    {
        if (Interlocked.Increment(ref _heldCopies) <= MaxHeldCopies)
        {
            await Task.WhenAny(visit.TopicWanted, Task.Delay(LoadingTime, time));
        }

        Interlocked.Decrement(ref _heldCopies);
        if (analysis.Count > MaxWaitingForPageCopy
            || !analysis.TryPost(() => recorder.SetTopic(visit, categorizer.OfHtml(visit.Url, body.Decode(MaxPageBytes), body.ContentType).Topic)))
        {
            visit.MarkRead();
        }
    }

    private Visit? OnPageReport(Report report)
    {
        var visit = _byPageId.TryGet(report.Page!, out var known) ? known : null;
        var site = lists.Current.SiteOf(report.Address.IdnHost);
        if (visit is not null && visit.Site != site)
        {
            // Frames learn their page's id, and must not be able to speak for the page.
            return null;
        }

        if (report.Hello || report.Navigated)
        {
            if (visit is not null)
            {
                _attributor.MarkClosed(visit);
            }

            visit = (report.Hello ? LoadedVisit(report.Url) : null) ?? OnScriptedPage(report, site, visit);
            visit.HasScript = true;
            _byPageId.Set(report.Page!, visit);
            _attributor.MarkOpen(visit);
        }

        if (visit is not null && report.Left)
        {
            _attributor.MarkClosed(visit);
        }

        if (visit is { Topic: null, Standing: VisitStanding.Counted } && report.Description is { } description && _descriptions.Allows(site))
        {
            analysis.TryPost(() => recorder.SetTopic(visit, visit.Topic ?? categorizer.OfText(visit.Url, description.Title, description.Text).Topic));
        }

        return visit;
    }

    private Visit? LoadedVisit(string url)
    {
        if (!_latestByUrl.TryGet(url, out var visit) || time.GetUtcNow() - visit.Time > (visit.HasScript ? ReloadWindow : ScriptStartWindow))
        {
            return null;
        }

        recorder.Count(visit);
        return visit;
    }

    // A move within an app, or a page from a cache or a service worker: no response passed the proxy.
    private Visit OnScriptedPage(Report report, string site, Visit? previous) =>
        OnPage(
            new Visit(report.Url, site, time.GetUtcNow()) { Browser = previous?.Browser ?? report.Browser },
            _scriptedVisits.Allows(site) ? VisitStanding.Counted : VisitStanding.NotCounted);

    private Visit? OnFrameReport(Report report)
    {
        if (report.Hello && report.IsFromItsAddress && _latestByUrl.TryGet(report.Url, out var mistaken))
        {
            mistaken.Decide(VisitStanding.NotCounted);
        }

        if (report.Page is null || !_byPageId.TryGet(report.Page, out var visit))
        {
            return null;
        }

        _attributor.OnFrame(report.Url, visit);
        recorder.AddTracker(visit, lists.Current.SiteOf(report.Address.IdnHost));
        return visit;
    }

    private Visit? ReloadedVisit(string url) =>
        _latestByUrl.TryGet(url, out var earlier) && earlier.Standing != VisitStanding.NotCounted && time.GetUtcNow() - earlier.Time <= ReloadWindow ? earlier : null;
}
