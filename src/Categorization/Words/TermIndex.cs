using System.Text.RegularExpressions;

namespace MyAdChoices.Categorization.Words;

/// <summary>
/// Finds listed words and phrases in folded text, the longest first and none twice. A singular also finds its plural, a number or
/// a single letter may stand between a phrase's words ("lose 20 pounds"), and a star stands for any start or end of a word.
/// </summary>
internal sealed partial class TermIndex<T>
{
    private readonly Dictionary<string, List<T>> _terms = [];
    private readonly HashSet<string> _beginnings = [];
    private readonly List<(string Part, bool IsStart, T Value)> _starred = [];

    public void Add(string term, T value)
    {
        if (term is ['*', ..] or [.., '*'])
        {
            _starred.Add((term.Trim('*'), IsStart: term[0] != '*', value));
            return;
        }

        for (var space = term.IndexOf(' '); space > 0; space = term.IndexOf(' ', space + 1))
        {
            _beginnings.Add(term[..space]);
        }

        _terms.TryAdd(term, []);
        _terms[term].Add(value);
    }

    /// <summary>Where each term stands in the text, and what was listed for it.</summary>
    public IEnumerable<(Range Place, List<T> Values)> Find(string folded)
    {
        var words = Word().Matches(folded).ToArray();
        for (var first = 0; first < words.Length; first++)
        {
            var (last, values) = Longest(words, first, "") ?? (first, Starred(words[first].Value));
            if (values.Count > 0)
            {
                yield return (words[first].Index..(words[last].Index + words[last].Length), values);
                first = last;
            }
        }
    }

    private static string[] WithSingulars(string word) => word switch
    {
        [_, _, .., 'i', 'e', 's'] => [word, word[..^1], word[..^3] + 'y'],
        [_, _, _, .., 'e', 's'] => [word, word[..^1], word[..^2]],
        [_, _, _, .., 's'] or [_, .., 'e' or 'a', 'u', 'x'] => [word, word[..^1]],
        _ => [word],
    };

    private (int Last, List<T> Values)? Longest(Match[] words, int next, string before, bool maySkip = true)
    {
        if (next == words.Length)
        {
            return null;
        }

        var word = words[next].Value;
        var isFiller = before.Length > 0 && (word.Length == 1 || word.All(char.IsAsciiDigit));
        var best = isFiller && maySkip ? Longest(words, next + 1, before, maySkip: false) : null;
        foreach (var phrase in WithSingulars(word).Select(form => before + form))
        {
            var found = (_beginnings.Contains(phrase) ? Longest(words, next + 1, phrase + ' ') : null)
                ?? (_terms.TryGetValue(phrase, out var values) ? (next, values) : null);
            best = found?.Last > (best?.Last ?? -1) ? found : best;
        }

        return best;
    }

    private List<T> Starred(string word)
    {
        List<T> found = [];
        foreach (var (part, isStart, value) in _starred)
        {
            if (isStart ? word.StartsWith(part, StringComparison.Ordinal) : word.EndsWith(part, StringComparison.Ordinal))
            {
                found.Add(value);
            }
        }

        return found;
    }

    [GeneratedRegex(@"[\p{L}\d]+")]
    private static partial Regex Word();
}
