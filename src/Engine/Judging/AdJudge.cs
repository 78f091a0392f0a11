using MyAdChoices.Engine.Configuration;
using MyAdChoices.Engine.History;
using MyAdChoices.Engine.Visits;
using MyAdChoices.Engine.Web;
using MyAdChoices.Policies;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Judging;

/// <summary>
/// Takes one of the person's ads from its sighting to its record. The overlay learns each piece of evidence as it comes, so a rule
/// that can be decided waits for nothing. The verdict and the record follow when all is read, or the landing page is late.
/// </summary>
internal sealed class AdJudge(
    AdReplies replies, EvidenceGatherer gatherer, AdVerdicts verdicts, TermsInForce terms,
    Fingerprints fingerprints, NotAdMarks marks, Recorder recorder, Erasure erasure, Func<Settings> settings, TimeProvider time)
{
    // Both end before an ad's cover is lifted, so that a slow page cannot let a blocked class show.
    private static readonly TimeSpan LandingPatience = TimeSpan.FromSeconds(2.5);
    private static readonly TimeSpan PageTopicPatience = TimeSpan.FromSeconds(2);

    public async Task JudgeAsync(ShownAd shown, Sighting sighting, Sender sender, Visit? visit, string site)
    {
        shown.Fingerprint = fingerprints.Of(sighting, sender, site);
        var ad = new Case(shown, shown.Revise(sighting.Clicks), erasure.Mark, visit?.Entry, recorder.NewestVisitIdAsync());
        var landingIsLate = Task.Delay(LandingPatience, time);
        Task published = Task.WhenAny(visit?.AskForTopicAsync() ?? Task.CompletedTask, Task.Delay(PageTopicPatience, time));

        var identity = await replies.IdentifyAsync(sighting, sender.Frame, sender.PageAddress, visit);
        if (visit is not null && identity.Selector is not null)
        {
            recorder.AddTracker(visit.Entry, identity.Selector);
        }

        // A frame can name any site as its page's, so those whose page is unknown share one lane.
        var lane = sender.IsPage || visit is { Site.Length: > 0 } ? site : "";
        await using var steps = gatherer.GatherAsync(identity, site, lane, sender.Browser).GetAsyncEnumerator();
        for (var next = steps.MoveNextAsync().AsTask(); await next;)
        {
            var evidence = steps.Current;
            shown.Learn(ad.Revision, evidence);
            next = steps.MoveNextAsync().AsTask();
            if (evidence.IsComplete || (!evidence.IsOwed && await Task.WhenAny(next, landingIsLate) != next))
            {
                published = PublishAsync(ad, evidence, after: published);
            }
        }

        await published;
    }

    private async Task PublishAsync(Case ad, AdEvidence evidence, Task after)
    {
        await after;
        var newestVisitId = await ad.NewestVisitId;
        var inForce = await terms.ReadyAsync();
        await recorder.RecordAdAsync(ad.Mark, () =>
        {
            var verdict = verdicts.Of(ad.Shown.Id, ad.Shown.SeenAt, evidence, ad.Visit, newestVisitId);
            var decision = Decider.Decide(evidence, verdict, inForce, waitsForLanding: false)!;
            if (!ad.Shown.Judge(ad.Revision, evidence, verdict, decision))
            {
                return null;
            }

            if (erasure.HasErased(ad.Mark, evidence.Site, evidence.Advertiser, evidence.Selector))
            {
                ad.Shown.Seal(new Look(verdict.Verdict.Class, decision));
            }

            // What is marked as not an ad was read all the same, or its page could tell from the missing fetches.
            return marks.Find(ad.Shown.Fingerprint) is null ? RecordOf(ad, evidence, verdict, inForce.Strictness).Under(decision) : null;
        });
    }

    private AdRecord RecordOf(Case ad, AdEvidence evidence, AdVerdict judged, Strictness strictness)
    {
        var (verdict, reading, keepsWords) = (judged.Verdict, evidence.Reading, settings().KeepAdWords);
        return new AdRecord
        {
            Id = ad.Shown.Id,
            Time = ad.Shown.SeenAt,
            VisitId = ad.Visit?.Id,
            NewestVisitId = judged.NewestVisitId,
            Site = evidence.Site,
            PageTopic = ad.Visit?.Topic,
            Selector = evidence.Selector,
            Advertiser = evidence.Advertiser,
            Words = keepsWords ? AdRecord.WordsToKeep(evidence.Words) : null,
            Evidence = keepsWords ? evidence.Sources : [.. evidence.Sources.Select(source => source with { Gist = null })],
            Landing = evidence.Landing,
            Fingerprint = ad.Shown.Fingerprint,
            Disclosure = evidence.Disclosure,
            Topic = reading.Topic,
            Subjects = Thresholds.Passing(reading.Subjects, strictness),
            Class = verdict.Class,
            Chance = verdict.Chance,
            MinimaxClass = verdict.MinimaxClass,
            OtherScenarioClass = verdict.OtherScenarioClass,
            Error = verdict.Error,
            Figures = verdict.Figures,
            Reason = "",
            UniquenessBits = judged.UniquenessBits,
            UniquenessPercentile = judged.UniquenessPercentile,
        };
    }

    /// <summary>One reading of one ad, and how things stood when it was sighted.</summary>
    private sealed record Case(ShownAd Shown, int Revision, int Mark, VisitEntry? Visit, Task<long?> NewestVisitId);
}
