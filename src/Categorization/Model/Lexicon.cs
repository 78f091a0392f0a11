using System.Runtime.InteropServices;
using MyAdChoices.Categorization.Words;

namespace MyAdChoices.Categorization.Model;

/// <summary>One language's TF-IDF index, in which each topic is a document made of its keywords and examples.</summary>
internal sealed class Lexicon
{
    private const float KeywordCount = 3;

    private readonly Dictionary<string, (int Topic, float Weight)[]> _postings;

    public Lexicon(Language language)
    {
        Language = language;
        var counts = new Dictionary<string, List<(int Topic, float Count)>>();
        foreach (var (id, keyword) in language.Keywords())
        {
            Count(language.TermOf(language.ContentWords(Spelling.Fold(keyword))), TopicIndex.Of(id), KeywordCount);
        }

        foreach (var (id, example) in language.Examples())
        {
            foreach (var stem in language.ContentWords(Spelling.Fold(example)).Select(language.Stem).Distinct())
            {
                Count(stem, TopicIndex.Of(id), 1);
            }
        }

        _postings = counts.ToDictionary(term => term.Key, term => Weigh(term.Value));

        void Count(string term, int topic, float count)
        {
            var topics = CollectionsMarshal.GetValueRefOrAddDefault(counts, term, out _) ??= [];
            Add(topics, topic, count);
            if (TopicIndex.TopOf(topic) != topic)
            {
                Add(topics, TopicIndex.TopOf(topic), count);
            }
        }
    }

    public Language Language { get; }

    public bool Knows(string word) => _postings.ContainsKey(Language.Stem(word));

    /// <summary>The known terms of the passages. A repeat counts for less each time.</summary>
    public List<TermMatch> Match(IEnumerable<Passage> passages)
    {
        var found = new Dictionary<string, TermMatch>();
        foreach (var passage in passages)
        {
            foreach (var (term, words) in Language.Terms(passage.Text))
            {
                if (_postings.TryGetValue(term, out var topics))
                {
                    var match = found.GetValueOrDefault(term) ?? new(string.Join(' ', words.AsSpan()), 0, topics);
                    found[term] = match with { Count = match.Count + passage.Weight };
                }
            }
        }

        return [.. found.Values];
    }

    private static void Add(List<(int Topic, float Count)> topics, int topic, float count)
    {
        foreach (ref var entry in CollectionsMarshal.AsSpan(topics))
        {
            if (entry.Topic == topic)
            {
                entry.Count += count;
                return;
            }
        }

        topics.Add((topic, count));
    }

    private static (int Topic, float Weight)[] Weigh(List<(int Topic, float Count)> counts)
    {
        var total = counts.Where(entry => entry.Topic < TopicIndex.TopCount).Sum(entry => entry.Count);
        return [.. counts.Select(entry => (entry.Topic, entry.Count / (total + 2)))];
    }
}

/// <summary>Folded text, and how much each of its words counts.</summary>
internal readonly record struct Passage(string Text, float Weight);

/// <summary>A term found on a page, and the topics that it points to.</summary>
internal sealed record TermMatch(string Written, float Count, (int Topic, float Weight)[] Topics)
{
    public float Strength => MathF.Log2(1 + Count);

    public float SupportFor(int topic) => Strength * Array.Find(Topics, entry => entry.Topic == topic).Weight;
}
