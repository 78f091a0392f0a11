using MyAdChoices.Categorization.Model;

namespace MyAdChoices.Categorization;

/// <summary>A chance for every sub-topic, in the order of <see cref="TopicIndex"/>. A top-level topic's is the sum of its sub-topics'.</summary>
internal sealed class TopicSpread
{
    private const int TopsKept = 5;
    private const double LeastSubTopicKept = 0.05;

    // Chances are kept to three decimals, and a tie would leave the order to luck.
    private const double LeastLead = 0.002;

    private readonly double[] _chances = new double[TopicIndex.Count];

    public double this[int topic] => _chances[topic];

    public static IEnumerable<int> Tops => Enumerable.Range(0, TopicIndex.TopCount);

    /// <summary>A softmax among the top-level topics and "no topic", then another among the sub-topics of each.</summary>
    /// <param name="temperature">Above 1, it tempers scores that are surer than they prove to be.</param>
    /// <param name="trust">The most that the chances may add up to.</param>
    public static TopicSpread OfScores(float[] scores, double temperature, double trust)
    {
        var spread = new TopicSpread();
        foreach (var (top, chance) in Softmax([.. Tops, TopicIndex.None], scores, temperature).SkipLast(1))
        {
            foreach (var (sub, share) in Softmax(TopicIndex.SubTopicsOf(top), scores, 1))
            {
                spread.Add(sub, trust * chance * share);
            }
        }

        return spread;
    }

    /// <summary>Ids that are no sub-topics of this release are left out.</summary>
    public static TopicSpread Of(IEnumerable<KeyValuePair<string, double>> chances, double weight = 1)
    {
        var spread = new TopicSpread();
        foreach (var (id, chance) in chances)
        {
            if (TopicIndex.FindSubTopic(id) is { } sub)
            {
                spread.Add(sub, weight * chance);
            }
        }

        return spread;
    }

    public void Add(int sub, double chance)
    {
        _chances[sub] += chance;
        _chances[TopicIndex.TopOf(sub)] += chance;
    }

    /// <summary>The chance of a topic whose every ad has this subject.</summary>
    public double Implying(Subject subject) => subject.Topics.Sum(id => _chances[TopicIndex.Of(id)]);

    /// <summary>
    /// The likeliest few, with each top-level topic's sum kept whole: its unlikely sub-topics count toward its best one.
    /// The first is always under the likeliest top-level topic, even if that is spread over many sub-topics.
    /// </summary>
    public Chances ToChances()
    {
        var kept = new List<KeyValuePair<string, double>>();
        foreach (var top in Tops.OrderByDescending(top => _chances[top]).Take(TopsKept).Reverse())
        {
            var subs = TopicIndex.SubTopicsOf(top).OrderByDescending(sub => _chances[sub]).ToList();
            var (best, rival) = (_chances[top], kept.Select(entry => entry.Value).DefaultIfEmpty().Max());
            foreach (var sub in subs.Skip(1).Take(2).TakeWhile(sub => _chances[sub] >= LeastSubTopicKept))
            {
                if (best - _chances[sub] >= rival + LeastLead)
                {
                    kept.Add(new(TopicIndex.IdOf(sub), _chances[sub]));
                    best -= _chances[sub];
                }
            }

            kept.Insert(0, new(TopicIndex.IdOf(subs[0]), best));
        }

        return new(kept);
    }

    private static IEnumerable<(int Topic, double Chance)> Softmax(IReadOnlyList<int> topics, float[] scores, double temperature)
    {
        var highest = topics.Max(topic => scores[topic]);
        double[] odds = [.. topics.Select(topic => Math.Exp((scores[topic] - highest) / temperature))];
        var total = odds.Sum();
        return topics.Select((topic, index) => (topic, odds[index] / total));
    }
}
