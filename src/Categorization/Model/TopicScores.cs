using MyAdChoices.Categorization.Words;

namespace MyAdChoices.Categorization.Model;

/// <summary>How well a text fits each topic. Scores are log-odds, in the order of <see cref="TopicIndex"/>.</summary>
internal sealed class TopicScores(Language language, float[] scores, List<TermMatch> matches)
{
    private const int WordsShown = 5;
    private const float WeakestWordShown = 0.3f;

    private readonly int[] _ranking = [.. Enumerable.Range(0, TopicIndex.TopCount).OrderByDescending(top => scores[top])];

    public Language Language => language;

    /// <summary>The best sub-topic of each top-level topic, best first.</summary>
    public IEnumerable<string> Ranked => _ranking.Select(top => TopicIndex.Ids[TopicIndex.SubTopicsOf(top).MaxBy(sub => scores[sub])]);

    /// <summary>The probability of the first top-level topic.</summary>
    public double Confidence => 1 / _ranking.Sum(top => Math.Exp(scores[top] - scores[_ranking[0]]));

    public float Of(string topic) => scores[TopicIndex.Of(topic)];

    /// <summary>The words of the text that point most to this sub-topic's top-level topic.</summary>
    public IEnumerable<string> WordsFor(string topic)
    {
        var top = TopicIndex.TopOf(TopicIndex.Of(topic));
        return matches.Where(match => match.SupportFor(top) >= WeakestWordShown)
            .OrderByDescending(match => match.SupportFor(top)).Take(WordsShown).Select(match => match.Written);
    }
}
