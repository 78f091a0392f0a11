using System.Runtime.InteropServices;
using MyAdChoices.Categorization.Words;

namespace MyAdChoices.Categorization.Model;

/// <summary>
/// One language's index of words and phrases, in which each topic is a document made of its keywords and examples.
/// As in TF-IDF, a term weighs more for a topic the more often it stands there and the less often it stands elsewhere.
/// </summary>
internal sealed class Lexicon
{
    private const float KeywordCount = 3;

    // Added to each term's total, so that a word seen in one example proves little.
    private const float Doubt = 2;

    // A word this far into a passage counts half: pages say what they are about first.
    private const float HalfWeightPosition = 100;

    private readonly Dictionary<string, TopicWeight[]> _terms = [];

    public Lexicon(Language language)
        : this(language, language.Keywords(), language.Examples())
    {
    }

    public Lexicon(Language language, IEnumerable<(string Id, string Text)> keywords, IEnumerable<(string Id, string Text)> examples)
    {
        Language = language;
        foreach (var (id, keyword) in keywords)
        {
            Count(language.TermOf(language.ContentWords(Spelling.Fold(keyword))), TopicIndex.Of(id), KeywordCount);
        }

        foreach (var (id, example) in examples)
        {
            foreach (var stem in language.ContentWords(Spelling.Fold(example)).Select(language.Stem).Distinct())
            {
                Count(stem, TopicIndex.Of(id), 1);
            }
        }

        _terms.TrimExcess();
        foreach (var topics in _terms.Values)
        {
            var total = Doubt + topics.Sum(entry => TopicIndex.TopOf(entry.Topic) == entry.Topic ? entry.Weight : 0);
            foreach (ref var entry in topics.AsSpan())
            {
                // The power favours one telling word over several vague ones.
                entry = entry with { Weight = MathF.Pow(entry.Weight / total, 1.5f) };
            }
        }
    }

    public Language Language { get; }

    public bool Knows(string word) => _terms.ContainsKey(Language.Stem(word));

    /// <summary>The known terms of the passages. Names and loanwords that this language lacks are looked up in <paramref name="english"/>.</summary>
    public List<TermMatch> Match(IEnumerable<Passage> passages, Lexicon english)
    {
        var found = new Dictionary<string, TermMatch>();
        foreach (var passage in passages)
        {
            foreach (var (term, words) in Language.Terms(passage.Text))
            {
                var weight = passage.Weight / (1 + (words.Offset / HalfWeightPosition));
                if (!_terms.TryGetValue(term, out var topics) && this != english)
                {
                    (topics, weight) = (english._terms.GetValueOrDefault(english.Language.TermOf(words)), weight / 2);
                }

                if (topics is not null)
                {
                    var match = found.GetValueOrDefault(term) ?? new(string.Join(' ', words.AsSpan()), 0, topics);
                    found[term] = match with { Count = match.Count + weight };
                }
            }
        }

        return [.. found.Values];
    }

    private void Count(string term, int topic, float count)
    {
        ref var topics = ref CollectionsMarshal.GetValueRefOrAddDefault(_terms, term, out _);
        topics = With(topics ?? [], topic, count);
        topics = TopicIndex.TopOf(topic) == topic ? topics : With(topics, TopicIndex.TopOf(topic), count);
    }

    private static TopicWeight[] With(TopicWeight[] topics, int topic, float count)
    {
        foreach (ref var entry in topics.AsSpan())
        {
            if (entry.Topic == topic)
            {
                entry = entry with { Weight = entry.Weight + count };
                return topics;
            }
        }

        return [.. topics, new(topic, count)];
    }
}

internal readonly record struct TopicWeight(int Topic, float Weight);

/// <summary>Folded text, and how much each of its words counts.</summary>
internal readonly record struct Passage(string Text, float Weight);

/// <summary>A term found on a page, and the topics that it points to.</summary>
internal sealed record TermMatch(string Written, float Count, TopicWeight[] Topics)
{
    /// <summary>Each repeat counts for less.</summary>
    public float Strength => MathF.Log2(1 + Count);

    public float SupportFor(int topic) => Strength * Array.Find(Topics, entry => entry.Topic == topic).Weight;
}
