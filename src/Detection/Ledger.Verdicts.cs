using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;

namespace MyAdChoices.Detection;

public sealed partial class Ledger
{
    /// <summary>From this stated error on, a verdict would be a coin toss.</summary>
    private const double CoinTossError = 0.45;

    // The ads of one page, and every new look at them, share a solve.
    private readonly BoundedCache<DetectorKey, Detector> _detectors = new(512);

    /// <summary>Why the minimax test gives no verdict, with the remedy; null when the solver loads.</summary>
    public static string? SolverProblem => MinimaxProgram.LoadProblem;

    internal TimeSpan SolverTimeLimit { get; init; } = MinimaxProgram.TimeLimit;

    /// <summary>Takes a few milliseconds when it has to solve, so keep it off the forwarding path.</summary>
    public Verdict Judge(AdFacts ad)
    {
        var options = Options;
        var verdict = Judge(ad, options);
        var other = options with { Scenario = options.Scenario == Scenario.Baseline ? Scenario.Paranoid : Scenario.Baseline };
        var otherClass = options.Model == DetectionModel.Mixture ? JudgeByMixture(ad, other).Class : JudgeByMinimax(ad, other).Class;
        return verdict with { OtherScenarioClass = otherClass };
    }

    /// <summary>In one scenario only: <see cref="Verdict.OtherScenarioClass"/> is left undecided.</summary>
    internal Verdict Judge(AdFacts ad, DetectionOptions options)
    {
        var minimax = JudgeByMinimax(ad, options);
        if (options.Model != DetectionModel.Mixture)
        {
            return minimax;
        }

        var (adClass, figures) = JudgeByMixture(ad, options);
        figures = figures with { Error = minimax.Error, Owner = ad.Selector is null ? null : OwnerOf(ad.Selector) };
        return VerdictOf(ad, adClass, figures) with { Chance = figures.Chance, MinimaxClass = minimax.Class };
    }

    private Verdict JudgeByMinimax(AdFacts ad, DetectionOptions options)
    {
        var topic = _topics.NumberOf(ad.Topic);
        var pageTopic = options.Model == DetectionModel.Paper ? TopicIndex.None : _topics.NumberOf(ad.PageTopic);
        DetectorKey key;
        Evidence evidence;
        lock (_gate)
        {
            var ads = ad.Selector is null ? null : RevisitAdsListedFor(ad);
            if (_visits.VisitedAdvertiserBefore(ad))
            {
                return VerdictOf(ad, AdClass.Retargeted, new(VerdictGround.VisitedAdvertiser));
            }

            if (topic == TopicIndex.None || ads is null)
            {
                return VerdictOf(ad, AdClass.Undecided, new(topic == TopicIndex.None ? VerdictGround.NoTopic : VerdictGround.NoSelector));
            }

            if (ProgressOf(ads, options) is { IsReady: false } progress)
            {
                return VerdictOf(ad, AdClass.Undecided, new(VerdictGround.Learning)
                {
                    Pages = progress.Pages,
                    PagesNeeded = progress.PagesNeeded,
                    RevisitAds = progress.RevisitAds,
                    RevisitAdsNeeded = progress.RevisitAdsNeeded,
                });
            }

            var seen = _visits.SeenBy(ads.Selector, options.Scenario)!;
            key = new DetectorKey(seen.Version, ads.Version, pageTopic, options);
            evidence = new Evidence(_visits.RecentTopics(seen, options.MaxPages), ads.ToArray());
        }

        try
        {
            if (!_detectors.TryGet(key, out var detector))
            {
                _detectors.Set(key, detector = Detector.Build(_topics, evidence, pageTopic, options, SolverTimeLimit));
            }

            return Apply(detector, ad, topic, options.Scenario);
        }
        catch (SolverException failure)
        {
            return VerdictOf(ad, AdClass.Undecided, new(VerdictGround.SolverFailed)) with { Reason = failure.Message };
        }
    }

    private Verdict VerdictOf(AdFacts ad, AdClass adClass, VerdictFigures figures)
    {
        var reason = figures.InWords(adClass, ad.Selector, ad.Advertiser, _nameOf);
        return new Verdict(adClass, figures.Error, reason, default) { Figures = figures, MinimaxClass = adClass };
    }

    private Verdict Apply(Detector detector, AdFacts ad, short topic, Scenario scenario)
    {
        if (detector.Error >= CoinTossError)
        {
            return VerdictOf(ad, AdClass.Undecided, new(VerdictGround.CoinToss));
        }

        var isFlagged = Draw(ad) < detector.D[topic];
        return VerdictOf(ad, isFlagged ? AdClass.InterestBased : AdClass.NotInterestBased, new(VerdictGround.Tested)
        {
            Scenario = scenario,
            Topic = ad.Topic,
            LeastRead = detector.Band.Min[topic],
            MostRead = detector.Band.Max[topic],
            StrangerShare = detector.Q[topic],
            IsForPage = detector.IsForPage,
            FlaggedShare = detector.D[topic],
            Error = detector.Error,
        });
    }

    /// <summary>A number from 0 to below 1 that is the same whenever this ad is on this kind of page.</summary>
    private double Draw(AdFacts ad)
    {
        var hash = HMACSHA256.HashData(_drawKey, Encoding.UTF8.GetBytes($"{ad.Selector}\n{ad.Advertiser}\n{ad.Topic}\n{ad.PageTopic}"));
        return BinaryPrimitives.ReadUInt32LittleEndian(hash) / (uint.MaxValue + 1.0);
    }

    private readonly record struct DetectorKey(long PagesVersion, long AdsVersion, short PageTopic, DetectionOptions Options);
}
