namespace MyAdChoices.Detection;

/// <summary>
/// What one company shows a stranger: ads that follow the page, and ads for anyone. Each is a blend of sources, weighted to
/// predict every revisit ad from all the others. So a company with few revisit ads leans on the prior and on the other companies.
/// </summary>
internal sealed class Strangers
{
    private const int Rounds = 15;
    private const int SourceCount = 8;
    private const int ContextSources = 2;

    // A family's ads are counted on the pages of other families alone. This bounds the correction for that.
    private const double MaxExposure = 4;

    // In ads, in the order of Source.
    private static readonly double[] Prior = [1.2, 0.4, 0.15, 0.15, 0.8, 0.4, 0.8, 1.1];

    private readonly TopicIndex _topics;
    private readonly Reading _reading;
    private readonly Tally _own;
    private readonly Tally _others;
    private readonly Tally?[] _byPageFamily;
    private readonly double[] _exposure;
    private readonly double[] _weights;

    /// <param name="others">The other companies' revisit ads.</param>
    public Strangers(TopicIndex topics, AdSample[] own, AdSample[] others, Reading reading)
    {
        (_topics, _reading) = (topics, reading);
        (_own, _others, _byPageFamily) = (new Tally(topics), new Tally(topics), new Tally[topics.TopLevelIds.Length]);
        var pages = new double[topics.TopLevelIds.Length];
        foreach (var ad in own)
        {
            if (ad.PageTopic != TopicIndex.None)
            {
                pages[topics.ParentOf(ad.PageTopic)]++;
            }
        }

        _exposure = Array.ConvertAll(pages, count => Math.Min(MaxExposure, (own.Length + 2) / (own.Length - count + 2)));
        Count(own, others);

        var rows = new double[own.Length * SourceCount];
        for (var ad = 0; ad < own.Length; ad++)
        {
            Fill(rows.AsSpan(ad * SourceCount, SourceCount), own[ad].Topics, own[ad].PageTopic, leftOut: true);
        }

        var counts = Prior;
        for (var round = 0; round < Rounds; round++)
        {
            counts = [.. Credits.Of(rows, Credits.Normalised(counts)).Zip(Prior, (credit, prior) => credit + prior)];
        }

        (ContextAds, GeneralAds) = (counts[..ContextSources].Sum(), counts[ContextSources..].Sum());
        _weights = [.. counts.Select((count, source) => count / (source < ContextSources ? ContextAds : GeneralAds))];
    }

    private enum Source
    {
        /// <summary>The page's own sub-topic.</summary>
        Page,

        /// <summary>Any sub-topic under the page's top-level topic.</summary>
        PageFamily,

        /// <summary>Whatever the person reads, since a page can be about more than its one topic.</summary>
        AnyPage,

        /// <summary>The ads on other pages of the same top-level topic.</summary>
        LikePages,
        OwnAds,
        OwnAdsFamilies,
        OtherCompanies,
        Anything,
    }

    /// <summary>How many of the revisit ads followed their page, the prior's included.</summary>
    public double ContextAds { get; }

    public double GeneralAds { get; }

    public double GeneralShare => GeneralAds / (ContextAds + GeneralAds);

    /// <summary>The ad's likelihood if it follows the page, and if it is for anyone.</summary>
    public (double Context, double General) LikelihoodOf(in TopicMix ad, short page)
    {
        Span<double> row = stackalloc double[SourceCount];
        Fill(row, ad, page, leftOut: false);
        return (Credits.Mix(row[..ContextSources], _weights), Credits.Mix(row[ContextSources..], _weights.AsSpan(ContextSources)));
    }

    public bool IsOfFamily(short page, int topic) => page != TopicIndex.None && _topics.ParentOf(page) == _topics.ParentOf(topic);

    private void Count(AdSample[] own, AdSample[] others)
    {
        foreach (var ad in own)
        {
            for (int index = 0, count = ad.Topics.Count; index < count; index++)
            {
                var (topic, chance) = ad.Topics[index];
                if (!IsOfFamily(ad.PageTopic, topic))
                {
                    _own.Add(topic, chance * _exposure[_topics.ParentOf(topic)]);
                }

                if (ad.PageTopic != TopicIndex.None && ad.PageTopic != topic)
                {
                    (_byPageFamily[_topics.ParentOf(ad.PageTopic)] ??= new Tally(_topics)).Add(topic, chance);
                }
            }
        }

        foreach (var ad in others)
        {
            for (int index = 0, count = ad.Topics.Count; index < count; index++)
            {
                var (topic, chance) = ad.Topics[index];
                _others.Add(topic, IsOfFamily(ad.PageTopic, topic) ? 0 : chance);
            }
        }
    }

    /// <param name="leftOut">The ad is one of the counted ones: treat it as unseen.</param>
    private void Fill(Span<double> row, in TopicMix ad, short page, bool leftOut)
    {
        var (anything, trust) = (1.0 / _topics.Count, _reading.TrustIn(page));
        var likePages = page == TopicIndex.None ? null : _byPageFamily[_topics.ParentOf(page)];
        row.Fill(ad.Rest * anything);
        for (int index = 0, count = ad.Count; index < count; index++)
        {
            var (topic, chance) = ad[index];
            var (isOfFamily, evenInFamily) = (IsOfFamily(page, topic), 1.0 / _topics.FamilySizeOf(topic));
            var counted = leftOut && !isOfFamily ? chance * _exposure[_topics.ParentOf(topic)] : 0;
            var own = _own.Share(topic, counted, anything);

            row[(int)Source.Page] += chance * double.Lerp(_reading.Overall(topic), page == topic ? 1 : 0, trust);
            row[(int)Source.PageFamily] += chance * evenInFamily * double.Lerp(_reading.OverallOfFamily(topic), isOfFamily ? 1 : 0, trust);
            row[(int)Source.AnyPage] += chance * _reading.Overall(topic);
            row[(int)Source.LikePages] += chance * (likePages?.Share(topic, leftOut && page != topic ? chance : 0, own) ?? own);
            row[(int)Source.OwnAds] += chance * own;
            row[(int)Source.OwnAdsFamilies] += chance * evenInFamily * _own.ShareOfFamily(topic, counted, anything / evenInFamily);
            row[(int)Source.OtherCompanies] += chance * _others.Share(topic, 0, anything);
            row[(int)Source.Anything] += chance * anything;
        }
    }

    /// <summary>Ads by topic. Its shares add one imagined ad of the fallback, so that an empty tally has some.</summary>
    private sealed class Tally(TopicIndex topics)
    {
        private readonly double[] _ads = new double[topics.Count];
        private readonly double[] _adsByParent = new double[topics.TopLevelIds.Length];
        private double _total;

        public void Add(int topic, double weight)
        {
            _ads[topic] += weight;
            _adsByParent[topics.ParentOf(topic)] += weight;
            _total += weight;
        }

        public double Share(int topic, double leftOut, double fallback) => Of(_ads[topic], leftOut, fallback);

        public double ShareOfFamily(int topic, double leftOut, double fallback) => Of(_adsByParent[topics.ParentOf(topic)], leftOut, fallback);

        private double Of(double ads, double leftOut, double fallback) => (Math.Max(ads - leftOut, 0) + fallback) / (_total - leftOut + 1);
    }
}
