using MyAdChoices.Detection;
using MyAdChoices.Engine.Overlays;
using MyAdChoices.Engine.Sharing;
using MyAdChoices.Engine.Visits;
using MyAdChoices.Engine.Work;
using MyAdChoices.Policies;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Sightings;

/// <summary>Takes one of the person's ads from its sighting to its verdict, the policy's decision and its record.</summary>
internal sealed class AdJudge(AdReader reader, Recorder recorder, WorkQueue analysis, Ledger ledger, PopulationMembership population, PolicyFile policy, TimeProvider time)
{
    // Both end before an ad's cover is lifted, so that a slow page cannot let a blocked topic show.
    private static readonly TimeSpan LandingPatience = TimeSpan.FromSeconds(2.5);
    private static readonly TimeSpan PageTopicPatience = TimeSpan.FromSeconds(2);

    public async Task JudgeAsync(ShownAd shown, Report report, Visit? visit, string site)
    {
        var (revision, erasures) = (shown.Revise(report.Sighting!.Clicks), recorder.Erasures);
        var newestVisitId = recorder.NewestVisitIdAsync();
        var pageTopicRead = Task.WhenAny(visit?.AskForTopicAsync() ?? Task.CompletedTask, Task.Delay(PageTopicPatience, time));
        var identity = await reader.IdentifyAsync(report.Sighting, report.Top ? null : report.Address, report.PageAddress, visit);
        if (visit is not null && identity.Selector is not null)
        {
            recorder.AddTracker(visit, identity.Selector);
        }

        var topic = reader.TopicAsync(identity, report.Browser);
        if (await Task.WhenAny(topic, Task.Delay(LandingPatience, time)) != topic)
        {
            await PublishAsync(new AdTopic(await reader.TopicOfWordsAsync(identity), "has not answered yet"));
        }

        await PublishAsync(await topic);

        async Task PublishAsync(AdTopic read)
        {
            await pageTopicRead;
            await recorder.CaughtUpAsync();
            var newest = await newestVisitId;
            var record = await analysis.RunAsync(() => Judge(shown, identity, read, visit, site, newest));
            shown.Publish(revision, record, () => recorder.SaveAd(record, erasures));
        }
    }

    private AdRecord Judge(ShownAd shown, AdIdentity identity, AdTopic read, Visit? visit, string site, long? newestVisitId)
    {
        var advertiser = identity.Landing?.Domain;

        // An ad's few words are good enough for a topic rule, and too weak to stand in for a page that failed.
        var sureTopic = read.LandingProblem is null ? read.Topic : null;
        var verdict = ledger.Judge(new AdFacts(identity.Selector, advertiser, sureTopic, visit?.Topic, site, visit?.Id) { NewestVisitId = newestVisitId });
        var reason = read.LandingProblem is not null && verdict.Class == AdClass.Undecided
            ? $"Its landing page {read.LandingProblem}, so there is no sure topic to test."
            : verdict.Reason;
        var uniqueness = identity.Selector is null ? null : population.Of(identity.Selector);

        policy.Refresh();
        var decision = policy.Current.Decide(new AdTraits(read.Topic, verdict.Class, identity.Selector, advertiser, site, uniqueness?.Bits, uniqueness?.Percentile));
        return new AdRecord
        {
            Id = shown.Id,
            Time = shown.SeenAt,
            Site = site,
            PageTopic = visit?.Topic,
            Selector = identity.Selector,
            Advertiser = advertiser,
            Topic = read.Topic,
            Class = verdict.Class,
            OtherScenarioClass = verdict.OtherScenarioClass,
            Error = verdict.Error,
            Reason = reason,
            UniquenessBits = uniqueness?.Bits,
            UniquenessPercentile = uniqueness?.Percentile,
            Masked = decision.Masked,
            RuleId = decision.Rule?.Id,
        };
    }
}
