namespace MyAdChoices.Detection;

/// <summary>
/// q: what one selector shows a stranger, as a mixture of the <see cref="Source"/>s of an ad's topic. The weights are those that
/// best predict each revisit ad from all the others, so a small sample is smoothed much and a large one little.
/// </summary>
internal sealed class UntargetedAds
{
    private const int Rounds = 40;
    private const double PriorAdsPerSource = 0.25;
    private static readonly int SourceCount = Enum.GetValues<Source>().Length;

    private readonly TopicIndex _topics;

    // Ads by how they relate to their page, then by their own topic; and the same by top-level topic.
    private readonly double[][] _ads;
    private readonly double[][] _adsByParent;
    private readonly double[] _pages;
    private readonly double _pageCount;

    // The number of ads that could have been of a top-level topic without their page being of it.
    private readonly double[] _chancesByParent;
    private readonly double _totalRate;
    private readonly double[] _weights;

    /// <param name="usePages">False fits the unconditional q, for pages with no topic.</param>
    public UntargetedAds(TopicIndex topics, RevisitAd[] ads, bool usePages)
    {
        _topics = topics;
        _ads = [.. Enum.GetValues<Relation>().Select(_ => new double[topics.Count])];
        _pages = new double[topics.Count];
        foreach (var ad in ads)
        {
            var page = usePages ? ad.PageTopic : TopicIndex.None;
            _ads[(int)RelationOf(page, ad.Topic)][ad.Topic]++;
            if (page != TopicIndex.None)
            {
                _pages[page]++;
            }
        }

        _pageCount = _pages.Sum();
        _adsByParent = Array.ConvertAll(_ads, topics.SumByParent);
        _chancesByParent = Array.ConvertAll(topics.SumByParent(_pages), pages => ads.Length - pages + 1);
        _totalRate = _chancesByParent.Select((chances, parent) => Unrelated(_adsByParent, parent) / chances).Sum();
        SampleSize = usePages ? (int)_pageCount : ads.Length;
        _weights = Fit(usePages ? [Relation.Same, Relation.Sibling, Relation.Unrelated] : [Relation.NoPage]);
    }

    private enum Relation { Same, Sibling, Unrelated, NoPage }

    private enum Source
    {
        /// <summary>The page's own sub-topic.</summary>
        Page,

        /// <summary>Any sub-topic under the page's top-level topic, evenly.</summary>
        Family,

        /// <summary>The same, as often as each was advertised beside its siblings.</summary>
        FamilyAsSeen,

        /// <summary>The ads that had nothing to do with their page.</summary>
        OtherAds,

        /// <summary>Their top-level topics, spread evenly over the sub-topics.</summary>
        OtherAdsFamilies,

        /// <summary>The topics of the revisited pages: a contextual ad on a misread page matches one of these.</summary>
        AnyPage,

        /// <summary>Any sub-topic, evenly.</summary>
        Anything,
    }

    /// <summary>The number of ads that the weights rest on.</summary>
    public int SampleSize { get; }

    /// <summary>The paper's q: plain shares.</summary>
    public static double[] Shares(TopicIndex topics, RevisitAd[] ads)
    {
        var counts = new double[topics.Count];
        foreach (var ad in ads)
        {
            counts[ad.Topic]++;
        }

        return Array.ConvertAll(counts, count => count / Math.Max(ads.Length, 1));
    }

    public double[] On(short pageTopic)
    {
        var q = new double[_topics.Count];
        Span<double> chances = stackalloc double[SourceCount];
        for (var topic = 0; topic < q.Length; topic++)
        {
            ChancesOf(topic, RelationOf(pageTopic, topic), leftOut: 0, chances);
            q[topic] = Mix(_weights, chances);
        }

        var total = q.Sum();
        return Array.ConvertAll(q, share => share / total);
    }

    private static double Unrelated(double[][] ads, int index) => ads[(int)Relation.Unrelated][index] + ads[(int)Relation.NoPage][index];

    private static double Mix(double[] weights, ReadOnlySpan<double> chances)
    {
        var mixed = 0.0;
        for (var source = 0; source < weights.Length; source++)
        {
            mixed += weights[source] * chances[source];
        }

        return mixed;
    }

    private Relation RelationOf(int page, int topic) =>
        page == TopicIndex.None ? Relation.NoPage
        : page == topic ? Relation.Same
        : _topics.ParentOf(page) == _topics.ParentOf(topic) ? Relation.Sibling
        : Relation.Unrelated;

    /// <summary>The chance of an ad under each source. With <paramref name="leftOut"/> 1, as if that ad had not been seen.</summary>
    private void ChancesOf(int topic, Relation relation, int leftOut, Span<double> chances)
    {
        var parent = _topics.ParentOf(topic);
        var evenInFamily = 1.0 / _topics.FamilySizeOf(topic);
        var inFamily = relation is Relation.Same or Relation.Sibling;
        var siblingsOut = relation == Relation.Sibling ? leftOut : 0;
        var unrelatedOut = inFamily ? 0 : leftOut;
        var otherAds = (_totalRate * _chancesByParent[parent]) - unrelatedOut;
        var perOtherAd = otherAds > 1e-9 ? 1 / otherAds : 0;
        var pagesOut = relation == Relation.Same ? leftOut : 0;

        chances[(int)Source.Page] = relation == Relation.Same ? 1 : 0;
        chances[(int)Source.Family] = inFamily ? evenInFamily : 0;
        chances[(int)Source.FamilyAsSeen] = !inFamily ? 0
            : (_ads[(int)Relation.Sibling][topic] - siblingsOut + evenInFamily) / (_adsByParent[(int)Relation.Sibling][parent] - siblingsOut + 1);
        chances[(int)Source.OtherAds] = (Unrelated(_ads, topic) - unrelatedOut) * perOtherAd;
        chances[(int)Source.OtherAdsFamilies] = (Unrelated(_adsByParent, parent) - unrelatedOut) * perOtherAd * evenInFamily;
        chances[(int)Source.AnyPage] = (_pages[topic] - pagesOut) / Math.Max(_pageCount - leftOut, 1);
        chances[(int)Source.Anything] = 1.0 / _topics.Count;
    }

    // Expectation-maximisation. Ads of one topic and relation are alike, so its cost does not grow with their number.
    private double[] Fit(Relation[] relations)
    {
        var kinds = new List<(double Count, double[] Chances)>();
        foreach (var relation in relations)
        {
            for (var topic = 0; topic < _topics.Count; topic++)
            {
                if (_ads[(int)relation][topic] is > 0 and var count)
                {
                    kinds.Add((count, new double[SourceCount]));
                    ChancesOf(topic, relation, leftOut: 1, kinds[^1].Chances);
                }
            }
        }

        var weights = Enumerable.Repeat(1.0 / SourceCount, SourceCount).ToArray();
        for (var round = 0; round < Rounds; round++)
        {
            var credit = new double[SourceCount];
            foreach (var (count, chances) in kinds)
            {
                var scale = count / Mix(weights, chances);
                for (var source = 0; source < credit.Length; source++)
                {
                    credit[source] += scale * chances[source];
                }
            }

            for (var source = 0; source < credit.Length; source++)
            {
                weights[source] = ((weights[source] * credit[source]) + PriorAdsPerSource) / (SampleSize + (PriorAdsPerSource * SourceCount));
            }
        }

        return weights;
    }
}
