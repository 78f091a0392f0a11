using MyAdChoices.Engine.Lists;
using MyAdChoices.Engine.Overlays;
using MyAdChoices.Engine.Pausing;
using MyAdChoices.Engine.Revisits;
using MyAdChoices.Engine.Sightings;
using MyAdChoices.Engine.Visits;
using MyAdChoices.Engine.Work;
using MyAdChoices.Proxy;
using MyAdChoices.Storage;
using Serilog;

namespace MyAdChoices.Engine.Interception;

/// <summary>Acts on the reports from the person's pages. It answers at once, and judges afterwards.</summary>
internal sealed class PersonReports(
    VisitTracker visits, OverlayBoard board, AdJudge judge, Recorder recorder, Action<RevisitTarget> offerRevisit,
    ListStore lists, PauseList pauses, TunnelList tunnels, PolicyFile policy, TimeProvider time, ILogger log)
{
    private const int MaxBeingJudged = 200;

    private readonly RateLimit _perPage = new(burst: 150, perSecond: 1, time);

    // A page can make up page ids, but not its origin.
    private readonly RateLimit _perOrigin = new(burst: 600, perSecond: 20, time);
    private int _beingJudged;

    public Answer Receive(Report report)
    {
        var knowledge = lists.Current;
        var site = knowledge.SiteOf(report.PageAddress.IdnHost);

        // A frame can name any page, and must not learn which sites are paused: only a page itself is told.
        if (pauses.Covers(report.IsFromPage ? site : null))
        {
            return Answer.Nothing;
        }

        if (!pauses.Covers(site) && tunnels.Find(report.PageAddress.IdnHost) is null)
        {
            Act(report, site);
        }

        return Answer.To(report, knowledge);
    }

    private void Act(Report report, string site)
    {
        var visit = visits.OnReport(report);
        if (report.Withdraw is not null && board.Find(report.Withdraw) is { } superseded)
        {
            superseded.Withdraw();
            recorder.RemoveAd(superseded.Id);
        }

        if (report.Sighting is null || !_perOrigin.Allows(report.Origin) || (board.Find(report.Sighting.Id) is null && !_perPage.Allows(report.Page ?? report.Origin)))
        {
            return;
        }

        // The cover depends on the policy, and is asked for as soon as this report is answered.
        policy.Refresh();
        visit ??= visits.Attribute(report.Url, report.PageAddress.AbsoluteUri, null, isFrame: false);
        _ = JudgeAsync(board.Show(report.Sighting.Id), report, visit, visit is { Site.Length: > 0 } ? visit.Site : site).LoggingFailure(log, "Judging an ad");
    }

    private async Task JudgeAsync(ShownAd shown, Report report, Visit? visit, string site)
    {
        try
        {
            if (Interlocked.Increment(ref _beingJudged) > MaxBeingJudged)
            {
                return;
            }

            await judge.JudgeAsync(shown, report, visit, site);
            if (visit is { Standing: VisitStanding.Counted } && visit.Erasures == recorder.Erasures && visit.TakeRevisitTurn())
            {
                offerRevisit(new RevisitTarget(visit.Url, visit.Site, visit.Topic, visit.Browser.UserAgent, visit.Browser.AcceptLanguage));
            }
        }
        finally
        {
            Interlocked.Decrement(ref _beingJudged);
        }
    }
}
