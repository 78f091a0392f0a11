using MyAdChoices.Categorization.Model;

namespace MyAdChoices.Categorization;

/// <summary>Combines what the sources say of one ad. Sources that agree make it surer; none can silence another that is sure.</summary>
internal static class Evidence
{
    private const double LeastToStandOut = 0.4;
    private const double Likelier = 0.5;

    // The odds, before looking, that all sources speak of the same thing. A landing can be a shop's front page, and a bid can lie.
    private const double OddsOfOneTopic = 4;

    // Two unrelated ads share a top-level topic about once in this many.
    private const double TopicsInUse = 12;

    public static bool StandsOut(Chances topics) => topics.Likeliest is { } first && topics.Of(Taxonomy.TopOf(first)) >= LeastToStandOut;

    public static AdReading Combine(IReadOnlyList<SourceReading> all)
    {
        var sources = all.Where(source => source.Source != EvidenceSource.Correction).ToList();
        if (sources.Exists(source => !source.IsPortal && source.Topics.Count + source.Subjects.Count > 0))
        {
            sources.RemoveAll(source => source.IsPortal);
        }

        if (all.FirstOrDefault(source => source.Source == EvidenceSource.Correction) is { } correction)
        {
            return new(correction.Topics.Likeliest, correction.Topics, Corrected(correction, sources));
        }

        var withTopics = sources.FindAll(source => source.Topics.Count > 0);
        var topics = withTopics.Count > 1 ? Pool(withTopics).ToChances() : withTopics.FirstOrDefault()?.Topics ?? Chances.None;
        var isSure = StandsOut(topics) && withTopics.Exists(source => source.IsSure);
        return new(isSure ? topics.Likeliest : null, topics, SubjectsOf(sources));
    }

    /// <summary>A source counts by its kind, and by how much it has to say.</summary>
    private static double WeightOf(SourceReading source) =>
        (source.Source == EvidenceSource.Bid ? 0.7 : 1) * (source.Topics.Likeliest is { } first ? source.Topics.Of(Taxonomy.TopOf(first)) : 0.1);

    /// <summary>If the sources speak of one thing, their chances multiply. If not, the ad is about one of theirs, and they average.</summary>
    private static TopicSpread Pool(List<SourceReading> sources)
    {
        var product = TopicSpread.Tops.Select(_ => 1 / TopicsInUse).ToArray();
        foreach (var source in sources)
        {
            var (own, unlisted) = (TopicSpread.Of(source.Topics), Math.Max(0.01, 1 - source.Topics.Values.Sum()) / TopicIndex.TopCount);
            for (var top = 0; top < product.Length; top++)
            {
                product[top] = product[top] * TopicsInUse * (own[top] + unlisted);
            }
        }

        var (agreement, weight) = (product.Sum(), sources.Sum(WeightOf));
        var oneTopic = OddsOfOneTopic * agreement / (1 + (OddsOfOneTopic * agreement));
        var mean = TopicSpread.Of(
            from source in sources
            let own = WeightOf(source)
            from entry in source.Topics
            select KeyValuePair.Create(entry.Key, entry.Value * own / weight));

        var pooled = new TopicSpread();
        foreach (var sub in sources.SelectMany(source => source.Topics.Keys).Distinct().Select(TopicIndex.FindSubTopic).OfType<int>())
        {
            var top = TopicIndex.TopOf(sub);
            pooled.Add(sub, (oneTopic * product[top] / agreement * mean[sub] / mean[top]) + ((1 - oneTopic) * mean[sub]));
        }

        return pooled;
    }

    /// <summary>A subject that any source finds likelier than not keeps that chance. A doubtful one is averaged over the sources.</summary>
    private static Chances SubjectsOf(List<SourceReading> sources) => new(
        from subject in sources.SelectMany(source => source.Subjects.Keys).Distinct()
        let highest = sources.Max(source => source.Subjects.Of(subject))
        let mean = sources.Sum(source => WeightOf(source) * source.Subjects.Of(subject)) / sources.Sum(WeightOf)
        select KeyValuePair.Create(subject, highest >= Likelier ? highest : mean));

    /// <summary>The subjects that went with the topic that the person overruled go too. A wine tour corrected to travel is still alcohol.</summary>
    private static Chances Corrected(SourceReading correction, List<SourceReading> sources)
    {
        var kept =
            from source in sources
            from subject in source.Subjects
            where subject.Value >= Likelier && !Subjects.OfTopic(source.Topics.Likeliest ?? "").Contains(subject.Key)
            select subject;
        return new(correction.Subjects.Concat(kept).OrderByDescending(subject => subject.Value).DistinctBy(subject => subject.Key));
    }
}
