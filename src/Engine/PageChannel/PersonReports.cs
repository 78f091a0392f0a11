using MyAdChoices.Engine.History;
using MyAdChoices.Engine.Judging;
using MyAdChoices.Engine.Lists;
using MyAdChoices.Engine.Pausing;
using MyAdChoices.Engine.Revisits;
using MyAdChoices.Engine.Visits;
using MyAdChoices.Engine.Web;
using MyAdChoices.Engine.Work;
using MyAdChoices.Proxy;
using Serilog;

namespace MyAdChoices.Engine.PageChannel;

/// <summary>Acts on the reports from the person's pages. It answers first, and judges afterwards.</summary>
/// <param name="roomAsync">Completes when the queues have room. Under a flood sightings wait here, and none is dropped.</param>
internal sealed class PersonReports(
    VisitTracker visits, ShownAds shownAds, AdJudge judge, Recorder recorder, Erasure erasure, Func<Task> roomAsync,
    Answers answers, Action<RevisitTarget> offerRevisit, ListStore lists, PauseList pauses, TunnelList tunnels, TimeProvider time, ILogger log)
{
    private readonly SightingLimits _limits = new(time);

    public async Task<Answer> ReceiveAsync(Report report)
    {
        var (knowledge, sender) = (lists.Current, report.Sender);
        var site = knowledge.SiteOf(sender.PageAddress.IdnHost);
        var isObserved = !pauses.Covers(site) && tunnels.Find(sender.PageAddress.IdnHost) is null;
        var isTaken = true;
        Visit? asking = null;
        if (isObserved && report.Message is SightingMessage message)
        {
            await roomAsync();
            isTaken = TryTake(sender, message, site);
        }
        else if (isObserved && report.Message is QuestionMessage question)
        {
            asking = OnQuestion(sender, question);
        }
        else if (isObserved)
        {
            Act(sender, report.Message);
        }
        else if (report.Message is SightingMessage { Sighting.Id: var id } && _limits.AllowsOrigin(sender))
        {
            shownAds.LeaveAlone(id);
        }

        // A frame can name any page, and must not learn which sites are paused: only a page itself is told.
        var answer = pauses.Covers(sender.IsPage ? site : null) ? Answer.Nothing : await answers.ToAsync(report, isObserved) with { Later = !isTaken };
        if (asking is not null && answer.NamesAdLink())
        {
            // Its sighting is about to follow, and its verdict will need the page's topic.
            _ = asking.AskForTopicAsync();
        }

        return answer;
    }

    private void Act(Sender sender, Message message)
    {
        switch (message)
        {
            case WithdrawMessage { Withdraw: var id } when shownAds.Find(id) is { } superseded:
                superseded.Withdraw();
                recorder.RemoveAd(id);
                break;
            case HostsMessage hosts:
                visits.OnCalled(sender, hosts.SoundHosts());
                break;
            case DescriptionMessage { Description: var description }:
                visits.OnDescribed(sender, description.Title, description.Text);
                break;
            case NavigatedMessage:
                visits.OnNavigated(sender);
                break;
            case LeftMessage:
                visits.OnLeft(sender);
                break;
        }
    }

    private Visit? OnQuestion(Sender sender, QuestionMessage question)
    {
        if (question.Hello)
        {
            visits.OnStarted(sender);
        }

        // For a frame, this also notes which page it is in.
        return visits.VisitOf(sender);
    }

    private bool TryTake(Sender sender, SightingMessage message, string site)
    {
        var (visit, sighting) = (visits.VisitOf(sender), message.Sighting);
        if (!_limits.TryTake(sender, sighting, isKnown: shownAds.Find(sighting.Id) is not null))
        {
            return false;
        }

        visit ??= visits.Attribute(sender.Url, sender.PageAddress.AbsoluteUri, null, isFrame: false);
        _ = JudgeAsync(message, sender, visit, visit is { Site.Length: > 0 } ? visit.Site : site).LoggingFailure(log, "Judging an ad");
        return true;
    }

    private async Task JudgeAsync(SightingMessage message, Sender sender, Visit? visit, string site)
    {
        var sighting = message.Sighting;
        try
        {
            // Its bid and its visit went with the restart, so its record knows more than a new reading would.
            if (message.Repeats && await shownAds.FindOnceLoadedAsync(sighting.Id) is { } known)
            {
                known.KnowBy(sighting.Clicks);
                return;
            }

            await judge.JudgeAsync(shownAds.Show(sighting.Id), sighting, sender, visit, site);
        }
        finally
        {
            _limits.Release(sighting);
        }

        if (visit is { Standing: VisitStanding.Counted } && !erasure.HasErased(visit.Entry.Mark, visit.Site) && visit.TakeRevisitTurn())
        {
            offerRevisit(new RevisitTarget(visit.Url, visit.Site, visit.Topic, visit.Browser.UserAgent, visit.Browser.AcceptLanguage));
        }
    }
}
