using MyAdChoices.Categorization.Words;

namespace MyAdChoices.Categorization.Model;

/// <summary>How well a text fits each topic. Scores are log-odds, in the order of <see cref="TopicIndex"/>.</summary>
internal sealed class TopicScores(Language? language, float[] scores, List<TermMatch> matches, float nearestExample, float[]? embedding)
{
    private const int WordsShown = 5;
    private const int TopicsKept = 5;
    private const double LeastProbability = 0.4;
    private const float CloseExample = 0.45f;
    private const float TellingWord = 0.2f;

    private readonly int[] _ranking = [.. Enumerable.Range(0, TopicIndex.TopCount).OrderByDescending(top => scores[top])];

    /// <summary>Null when the language is not covered, which makes the scores a guess.</summary>
    public Language? Language => language;

    /// <summary>The best sub-topic of each top-level topic, best first.</summary>
    public IEnumerable<string> Ranked => _ranking.Select(top => TopicIndex.IdOf(TopicIndex.SubTopicsOf(top).MaxBy(sub => scores[sub])));

    /// <summary>Whether the first topic stands out from the rest, and has a telling word or a close example behind it.</summary>
    public bool IsSure => ChanceOf(_ranking[0]) >= LeastProbability && HasSupport;

    public bool HasSupport => nearestExample >= CloseExample || matches.Exists(match => match.SupportFor(_ranking[0]) >= TellingWord);

    /// <summary>Null when the model could not load.</summary>
    public float[]? Embedding => embedding;

    /// <summary>Each top-level topic's chance, given to its best sub-topic.</summary>
    public Chances Chances => new(Ranked.Zip(_ranking, (id, top) => KeyValuePair.Create(id, ChanceOf(top))).Take(TopicsKept));

    public float[] CopyScores() => [.. scores];

    public float Of(string topic) => scores[TopicIndex.Of(topic)];

    /// <summary>The words of the text that point most to this sub-topic's top-level topic.</summary>
    public IEnumerable<string> WordsFor(string topic)
    {
        var top = TopicIndex.TopOf(TopicIndex.Of(topic));
        return matches.Where(match => match.SupportFor(top) >= TellingWord)
            .OrderByDescending(match => match.SupportFor(top)).Take(WordsShown).Select(match => match.Written);
    }

    private double ChanceOf(int top) => 1 / _ranking.Append(TopicIndex.None).Sum(other => Math.Exp(scores[other] - scores[top]));
}
