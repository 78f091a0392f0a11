namespace MyAdChoices.Detection;

/// <summary>Gives one ad its chance and class, and picks the evidence that bears them out.</summary>
internal sealed class Explanation(TopicIndex topics, MixtureFit fit, SeenAd ad, Reading reading)
{
    /// <summary>An ad for a site just visited, that no stranger was shown, is at least this likely to be retargeted.</summary>
    private const double LeastForUnshownAdvertiser = 0.6;

    // When an ad's likeliest topics hold less than this, not matching the person's reading says next to nothing.
    private const double LeastReadable = 0.3;

    // A share is evidence against another only from this many times as much.
    private const double ClearLead = 1.5;

    private readonly double[] _sources = fit.SourcesOf(ad, reading);

    private VerdictGround GroundWithoutMatch => fit.NewAdvertisers.IsNew(ad) == true ? VerdictGround.NewAdvertiser : VerdictGround.OftenTargets;

    public (AdClass Class, VerdictFigures Figures) Judge()
    {
        var figures = new VerdictFigures(VerdictGround.NoTopic)
        {
            Chance = Math.Round(fit.ChanceOf(_sources), 3),
            TargetedShare = Math.Round(fit.TargetedWeight, 3),
            Pages = reading.Pages,
            RevisitAds = fit.Evidence.RevisitAds.Length,
            OtherRevisitAds = fit.Evidence.OtherRevisitAds.Length,
        };
        if (ad.Visited != AdvertiserVisit.Never)
        {
            return ByAdvertiser(figures);
        }

        var match = figures.Chance >= 0.5 && ad.Sample.Topics.Count > 0 ? Interest(figures) : null;
        return match is not null ? (AdClass.InterestBased, match with { Ground = VerdictGround.MatchesReading })
            : ad.Sample.Topics.Rest > 1 - LeastReadable ? (AdClass.Undecided, new(VerdictGround.NoTopic))
            : reading.Pages == 0 ? (AdClass.Undecided, new(VerdictGround.NoPages))
            : figures.Chance >= 0.5 ? (AdClass.InterestBased, figures with { Ground = GroundWithoutMatch })
            : (AdClass.NotInterestBased, NotAimed(figures));
    }

    private (AdClass, VerdictFigures) ByAdvertiser(VerdictFigures figures)
    {
        var advertiser = ad.Sample.Advertiser;
        var (byCompany, byOthers) = (fit.Advertisers.ShownByCompany(advertiser), fit.Advertisers.ShownByOthers(advertiser));
        var least = byCompany + byOthers == 0 && ad.Visited >= AdvertiserVisit.Recent ? LeastForUnshownAdvertiser : 0;
        figures = figures with
        {
            Chance = Math.Max(figures.Chance!.Value, least),
            RevisitAds = fit.Advertisers.RevisitAds,
            AdvertiserRevisitAds = byCompany,
        };
        return figures.Chance >= 0.5 ? (AdClass.Retargeted, figures with { Ground = VerdictGround.VisitedAdvertiser })
            : byCompany + byOthers > 0 ? (AdClass.NotInterestBased, figures with { Ground = VerdictGround.AdvertiserShownToEveryone })
            : (AdClass.NotInterestBased, figures with { Ground = VerdictGround.VisitedLongAgo });
    }

    private VerdictFigures NotAimed(VerdictFigures figures)
    {
        var page = ad.Sample.PageTopic;
        var onPage = Topics().FirstOrDefault(topic => fit.Strangers.IsOfFamily(page, topic), TopicIndex.None);
        if (onPage != TopicIndex.None && _sources[MixtureFit.Context] > _sources[MixtureFit.General])
        {
            return figures with { Ground = VerdictGround.MatchesPage, Topic = IdOf(onPage, wholeFamily: onPage != page) };
        }

        var likeliest = ad.Sample.Topics[0].Topic;
        var plain = Shares(figures, likeliest, wholeFamily: false, Reading.Memories[^1]);
        var wasShown = fit.Evidence.RevisitAds.Any(other => other.Topics.Count > 0 && other.Topics[0].Topic == likeliest);
        var ground = wasShown && plain.StrangerShare >= Math.Max(plain.ReadShare!.Value, 0.01) ? VerdictGround.ShownToEveryone
            : plain.ReadShare < 0.01 ? VerdictGround.HardlyRead
            : Leads(plain) ? VerdictGround.WeakMatch
            : VerdictGround.ReadNoMoreThanShown;
        return plain with { Ground = ground };
    }

    private static bool Leads(VerdictFigures shares) => shares.ReadShare >= Math.Max(ClearLead * shares.StrangerShare, shares.StrangerShare + 0.01);

    /// <summary>The topic and the memory length that do most to make the ad look aimed, of those whose figures bear that out.</summary>
    private VerdictFigures? Interest(VerdictFigures figures) =>
        Enumerable.Range(0, 2 * Reading.Memories.Length).OrderByDescending(source => _sources[MixtureFit.FirstInterest + source])
            .Select(source =>
            {
                var (memory, wholeFamily) = (source / 2, source % 2 == 1);
                var (topic, _) = Enumerable.Range(0, ad.Sample.Topics.Count).Select(index => ad.Sample.Topics[index]).MaxBy(entry =>
                    entry.Chance * (wholeFamily ? reading.ShareOfFamily(memory, entry.Topic) : reading.Share(memory, entry.Topic)));
                return Shares(figures, topic, wholeFamily, 2 * Reading.Memories[memory]);
            })
            .FirstOrDefault(Leads);

    private VerdictFigures Shares(VerdictFigures figures, short topic, bool wholeFamily, int lastPages)
    {
        var (read, hasImported) = reading.Counted(lastPages, topic, wholeFamily);
        var members = wholeFamily ? Enumerable.Range(0, topics.Count).Where(other => fit.Strangers.IsOfFamily(topic, other)) : [topic];
        return figures with
        {
            Topic = IdOf(topic, wholeFamily),
            ReadShare = Math.Round(read, 4),
            IsReadLately = lastPages < Math.Min(reading.Pages, Reading.Memories[^1]),
            HasImported = hasImported,
            StrangerShare = Math.Round(members.Sum(member => fit.Untargeted(TopicMix.Certain((short)member), ad.Sample.PageTopic)), 4),
            IsForPage = ad.Sample.PageTopic != TopicIndex.None,
        };
    }

    private IEnumerable<short> Topics() => Enumerable.Range(0, ad.Sample.Topics.Count).Select(index => ad.Sample.Topics[index].Topic);

    private string IdOf(short topic, bool wholeFamily) => wholeFamily ? topics.TopLevelIds[topics.ParentOf(topic)] : topics.IdOf(topic);
}
