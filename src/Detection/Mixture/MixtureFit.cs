namespace MyAdChoices.Detection;

/// <summary>
/// One company's ads to the person, as a mixture of sources whose weights are fitted by expectation-maximisation.
/// A row holds an ad's likelihood under each source, in this order: it follows the page; it is for anyone; for each memory
/// length, it has a topic that was read, and one beside such a topic; it retargets a site where the company saw the person; any site.
/// </summary>
internal sealed class MixtureFit
{
    public const int Context = 0;
    public const int General = 1;
    public const int FirstInterest = 2;
    public const int RetargetedSeen = 8;
    public const int RetargetedAny = 9;
    public const int SourceCount = 10;

    private const int RoundsByTopic = 10;
    private const int Refits = 5;
    private const int RoundsPerRefit = 4;
    private const double UntargetedPrior = 8;

    // Of the ads that are misread, the share that land on just any topic. The rest land near their own, or show in their chances.
    private const double StrayShare = 0.8;

    // With no revisit ad, a company may be showing everyone the very ads that look aimed. The doubt fades as revisit ads come.
    private const double DoubtWithoutRevisits = 0.4;
    private const double RevisitAdsThatHalveDoubt = 3;
    private const double WorthOfOthersRevisitAd = 0.25;

    // In ads. They add up to 2, against the 8 untargeted.
    private static readonly double[] TargetedPrior = [0, 0, 0.3, 0.13, 0.3, 0.13, 0.3, 0.13, 0.4, 0.31];
    private static readonly double PriorShare = TargetedPrior.Sum() / (TargetedPrior.Sum() + UntargetedPrior);

    private readonly TopicIndex _topics;
    private readonly double _misreadRate;
    private readonly double[] _rows;
    private double[] _weights;

    public MixtureFit(TopicIndex topics, MixtureEvidence evidence, double misreadRate)
    {
        (_topics, _misreadRate, Evidence) = (topics, misreadRate * StrayShare, evidence);
        Reading = new Reading(topics, evidence.Pages, misreadRate);
        Strangers = new Strangers(topics, evidence.RevisitAds, evidence.OtherRevisitAds, Reading);
        Advertisers = new VisitedAdvertisers(evidence);
        NewAdvertisers = new NewAdvertisers(evidence.RevisitAds);
        var revisitAds = evidence.RevisitAds.Length + (WorthOfOthersRevisitAd * evidence.OtherRevisitAds.Length);
        Doubt = DoubtWithoutRevisits * Math.Pow(0.5, revisitAds / RevisitAdsThatHalveDoubt);

        var byTopic = new double[evidence.Ads.Length * SourceCount];
        for (var ad = 0; ad < evidence.Ads.Length; ad++)
        {
            Fill(byTopic.AsSpan(ad * SourceCount, SourceCount), evidence.Ads[ad], Reading, leftOut: 1);
        }

        // Topics alone come first. They show which ads are untargeted, and so whether a new advertiser is a sign of anything.
        (_rows, _weights) = ([.. byTopic], WeightsFrom(new double[SourceCount]));
        Improve(RoundsByTopic);
        var isNew = Array.ConvertAll(evidence.Ads, ad => NewAdvertisers.IsNew(ad));
        for (var refit = 0; refit < Refits; refit++)
        {
            FitNewAdvertisers(isNew);
            byTopic.CopyTo(_rows, 0);
            for (var ad = 0; ad < isNew.Length; ad++)
            {
                WeighAdvertiser(_rows.AsSpan(ad * SourceCount, SourceCount), isNew[ad]);
            }

            Improve(RoundsPerRefit);
        }
    }

    public MixtureEvidence Evidence { get; }

    /// <summary>As of the newest ad of the fit.</summary>
    public Reading Reading { get; }

    public Strangers Strangers { get; }

    public VisitedAdvertisers Advertisers { get; }

    public NewAdvertisers NewAdvertisers { get; }

    /// <summary>The weight that every chance gives to the prior, for want of revisit ads.</summary>
    public double Doubt { get; }

    /// <summary>The weight of the targeted sources.</summary>
    public double TargetedWeight => 1 - _weights[Context] - _weights[General];

    /// <summary>The chance of each source, for an ad that need not be one of the fit's.</summary>
    /// <param name="reading">It must not have passed the ad.</param>
    public double[] SourcesOf(SeenAd ad, Reading reading)
    {
        Span<double> row = stackalloc double[SourceCount];
        Fill(row, ad, reading, leftOut: 0);
        WeighAdvertiser(row, NewAdvertisers.IsNew(ad));
        return Credits.Of(row, _weights);
    }

    /// <summary>The same, for an ad of the fit.</summary>
    public double[] SourcesOf(int ad) => Credits.Of(_rows.AsSpan(ad * SourceCount, SourceCount), _weights);

    public double ChanceOf(double[] sources) => double.Lerp(Math.Clamp(1 - sources[Context] - sources[General], 0, 1), PriorShare, Doubt);

    /// <summary>An ad's likelihood if it is untargeted. For one certain topic, that is the topic's share of strangers' ads.</summary>
    public double Untargeted(in TopicMix ad, short page)
    {
        var (context, general) = Strangers.LikelihoodOf(ad, page);
        return ((context * _weights[Context]) + (general * _weights[General])) / (1 - TargetedWeight);
    }

    private void Improve(int rounds)
    {
        for (var round = 0; round < rounds; round++)
        {
            _weights = WeightsFrom(Credits.Of(_rows, _weights));
        }
    }

    private void FitNewAdvertisers(bool?[] isNew)
    {
        double ads = 0, newAds = 0, untargeted = 0, newUntargeted = 0;
        for (var ad = 0; ad < isNew.Length; ad++)
        {
            if (isNew[ad] is { } known)
            {
                var row = _rows.AsSpan(ad * SourceCount, SourceCount);
                var chance = Credits.Mix(row[..FirstInterest], _weights) / Credits.Mix(row, _weights);
                (ads, untargeted) = (ads + 1, untargeted + chance);
                (newAds, newUntargeted) = known ? (newAds + 1, newUntargeted + chance) : (newAds, newUntargeted);
            }
        }

        NewAdvertisers.Fit(untargeted, newUntargeted, ads - untargeted, newAds - newUntargeted);
    }

    private void WeighAdvertiser(Span<double> row, bool? isNew)
    {
        if (isNew is null)
        {
            return;
        }

        var (untargeted, targeted) = (NewAdvertisers.AmongUntargeted, NewAdvertisers.AmongTargeted);
        (untargeted, targeted) = isNew.Value ? (untargeted, targeted) : (1 - untargeted, 1 - targeted);

        // A topic that strangers were not shown is itself a sign of a new advertiser, which must not count twice.
        var asAnyTopic = untargeted * Math.Max(row[General], 1 / (_topics.Count * Strangers.GeneralShare));
        row[Context] *= untargeted;
        row[General] = isNew.Value ? Math.Min(targeted * row[General], asAnyTopic) : untargeted * row[General];
        for (var source = FirstInterest; source < RetargetedSeen; source++)
        {
            row[source] *= targeted;
        }
    }

    private double[] WeightsFrom(double[] credits)
    {
        // The person's untargeted ads and the strangers' tell together how many follow the page.
        var context = credits[Context] + Strangers.ContextAds;
        var contextShare = context / (context + credits[General] + Strangers.GeneralAds);
        var untargeted = credits[Context] + credits[General] + UntargetedPrior;
        double[] counts = [.. credits.Zip(TargetedPrior, (credit, prior) => credit + prior)];
        (counts[Context], counts[General]) = (untargeted * contextShare, untargeted * (1 - contextShare));
        return Credits.Normalised(counts);
    }

    private void Fill(Span<double> row, in SeenAd ad, Reading reading, int leftOut)
    {
        var topics = ad.Sample.Topics;
        reading.AdvanceTo(ad.Sample.Visit);
        (row[Context], row[General]) = Strangers.LikelihoodOf(topics, ad.Sample.PageTopic);

        // Any ad can be misread, so a stray topic is never likelier for a targeted ad than for an untargeted one.
        var stray = double.Lerp(topics.Rest, 1, _misreadRate) / _topics.Count;
        row[General] = Math.Max(row[General], stray / Strangers.GeneralShare);
        row[FirstInterest..RetargetedSeen].Fill(stray);
        for (int index = 0, count = topics.Count; index < count; index++)
        {
            var (topic, chance) = topics[index];
            var asRead = chance * (1 - _misreadRate);
            for (var memory = 0; memory < Reading.Memories.Length; memory++)
            {
                row[FirstInterest + (2 * memory)] += asRead * reading.Share(memory, topic);
                row[FirstInterest + (2 * memory) + 1] += asRead * reading.ShareOfFamily(memory, topic) / _topics.FamilySizeOf(topic);
            }
        }

        if (ad.Visited != AdvertiserVisit.Never)
        {
            FillForVisited(row, ad, leftOut);
        }
    }

    /// <summary>Turns the likelihoods of the topic into those of this very advertiser.</summary>
    private void FillForVisited(Span<double> row, in SeenAd ad, int leftOut)
    {
        var share = Advertisers.ShareOf(ad.Sample.Advertiser);
        var (context, general) = Strangers.LikelihoodOf(ad.Sample.Topics, TopicIndex.None);
        var onAnyPage = double.Lerp(context, general, Strangers.GeneralShare);
        var shareOfTopic = Math.Min(1, share / onAnyPage);
        for (var source = 0; source < RetargetedSeen; source++)
        {
            row[source] *= shareOfTopic;
        }

        // However the topic was read, the advertiser has the share that strangers were shown.
        row[General] = Math.Max(row[General], share / Strangers.GeneralShare);
        row[RetargetedSeen] = ad.Visited == AdvertiserVisit.RecentAndSeen ? Advertisers.AmongSeen(ad.Sample.Advertiser, leftOut) : 0;
        row[RetargetedAny] = Advertisers.AmongVisited;
    }
}
