namespace MyAdChoices.Detection;

/// <summary>
/// What one company saw the person read, as it would remember it. It starts before the first page and only moves forward,
/// so one pass serves all the ads of a fit.
/// </summary>
internal sealed class Reading
{
    /// <summary>Weights grow with each page instead of fading, and this many keep them within a double.</summary>
    public const int MaxPages = 6000;

    /// <summary>In pages: a page's weight falls to 1/e after so many.</summary>
    public static readonly int[] Memories = [20, 100, 600];

    // The company may or may not have been on an imported page.
    private const double ImportedWeight = 0.5;

    // How readily a person takes up a new topic, in pages; and the least trust in a topic that they have hardly read.
    private const double Curiosity = 15;
    private const double LeastTrust = 0.1;

    private static readonly double[] Growth = Array.ConvertAll(Memories, pages => Math.Exp(1.0 / pages));

    private readonly TopicIndex _topics;
    private readonly ReadPage[] _pages;
    private readonly double[] _trust;
    private readonly double[] _overall;
    private readonly double[] _overallByParent;
    private readonly double[][] _weights;
    private readonly double[][] _weightsByParent;
    private readonly double[] _totals = new double[Memories.Length];
    private readonly double[] _scales = Array.ConvertAll(Memories, _ => 1.0);

    public Reading(TopicIndex topics, ReadPage[] pages, double misreadRate)
    {
        (_topics, _pages) = (topics, pages);
        _weights = Array.ConvertAll(Memories, _ => new double[topics.Count]);
        _weightsByParent = Array.ConvertAll(Memories, _ => new double[topics.TopLevelIds.Length]);
        var counts = new double[topics.Count];
        foreach (var page in pages)
        {
            counts[page.Topic]++;
        }

        var straysPerTopic = misreadRate * pages.Length / topics.Count;
        _trust = Array.ConvertAll(counts, count =>
        {
            var likeTheOthers = (Math.Max(count - 1 - straysPerTopic, 0) + (Curiosity / topics.Count)) / (pages.Length + Curiosity);
            var asRead = (1 - misreadRate) * likeTheOthers;
            return Math.Max(LeastTrust, asRead / (asRead + (misreadRate / topics.Count)));
        });
        _overall = [.. counts.Zip(_trust, (count, trust) => (count * trust) + (1.0 / topics.Count))];
        var total = _overall.Sum();
        _overall = Array.ConvertAll(_overall, weight => weight / total);
        _overallByParent = topics.SumByParent(_overall);
    }

    /// <summary>How many pages it has passed.</summary>
    public int Pages { get; private set; }

    /// <summary>The chance that a page read as this topic is really about it. Misreadings scatter, and interests repeat.</summary>
    public double TrustIn(short topic) => topic == TopicIndex.None ? 0 : _trust[topic];

    /// <summary>The topic's share of all the pages: the best guess at a page whose own topic is unknown.</summary>
    public double Overall(int topic) => _overall[topic];

    public double OverallOfFamily(int topic) => _overallByParent[_topics.ParentOf(topic)];

    public double Share(int memory, int topic) => Pages == 0 ? 1.0 / _topics.Count : _weights[memory][topic] / _totals[memory];

    public double ShareOfFamily(int memory, int topic) => Pages == 0
        ? (double)_topics.FamilySizeOf(topic) / _topics.Count
        : _weightsByParent[memory][_topics.ParentOf(topic)] / _totals[memory];

    public void AdvanceTo(int visit)
    {
        for (; Pages < _pages.Length && _pages[Pages].Visit <= visit; Pages++)
        {
            var (_, topic, imported) = _pages[Pages];
            var (weight, parent) = (_trust[topic] * (imported ? ImportedWeight : 1), _topics.ParentOf(topic));
            for (var memory = 0; memory < Memories.Length; memory++)
            {
                var scaled = weight * (_scales[memory] *= Growth[memory]);
                _weights[memory][topic] += scaled;
                _weightsByParent[memory][parent] += scaled;
                _totals[memory] += scaled;
            }
        }
    }

    /// <summary>A plain count that a person could check: the share of the last pages that are of the topic, or of its family.</summary>
    public (double Share, bool HasImported) Counted(int lastPages, int topic, bool wholeFamily)
    {
        var pages = _pages.AsSpan(0, Pages)[Math.Max(0, Pages - lastPages)..];
        var (count, hasImported) = (0, false);
        foreach (var page in pages)
        {
            count += page.Topic == topic || (wholeFamily && _topics.ParentOf(page.Topic) == _topics.ParentOf(topic)) ? 1 : 0;
            hasImported |= page.Imported;
        }

        return ((double)count / Math.Max(pages.Length, 1), hasImported);
    }
}
