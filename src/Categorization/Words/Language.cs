namespace MyAdChoices.Categorization.Words;

/// <summary>A language that has keywords and examples.</summary>
internal sealed class Language
{
    private const int LongestPhrase = 3;

    private readonly HashSet<string> _functionWords;

    private Language(string code, string name) => (Code, Name, _functionWords) = (code, name, FunctionWordsOf(code));

    public static Language English { get; } = new("en", "English");

    public static IReadOnlyList<Language> Covered { get; } = [English, new("fr", "French"), new("es", "Spanish"), new("it", "Italian")];

    public string Code { get; }

    public string Name { get; }

    public static HashSet<string> FunctionWordsOf(string code) =>
        [.. BundledData.Entries("function-words").Where(entry => entry.Id == code).SelectMany(entry => entry.Text.Split(' '))];

    public IEnumerable<(string Id, string Text)> Examples() => BundledData.Entries($"examples/{Code}");

    public IEnumerable<(string Id, string Text)> Keywords() => BundledData.Lists($"keywords/{Code}");

    public bool IsFunctionWord(string word) => _functionWords.Contains(word);

    public List<string> ContentWords(string folded) => Spelling.Split(folded).FindAll(word => !IsFunctionWord(word));

    /// <summary>The form in which a word or phrase is looked up.</summary>
    public string TermOf(IEnumerable<string> words) => string.Join(' ', words.Take(LongestPhrase).Select(Stem));

    /// <summary>Every run of one to three content words, as a term and as it was written.</summary>
    public IEnumerable<(string Term, ArraySegment<string> Words)> Terms(string folded)
    {
        string[] words = [.. ContentWords(folded)];
        var stems = Array.ConvertAll(words, Stem);
        for (var start = 0; start < words.Length; start++)
        {
            for (var count = 1; count <= LongestPhrase && start + count <= words.Length; count++)
            {
                yield return (string.Join(' ', stems, start, count), new(words, start, count));
            }
        }
    }

    /// <summary>Drops only the endings of number and gender: a full stemmer would merge "organ" with "organic".</summary>
    public string Stem(string word) => (Code, word) switch
    {
        (_, { Length: <= 3 }) or ("en", "news" or "aids" or "windows") => word,
        ("en", [_, _, .., 'i', 'e', 's']) => word[..^3] + 'y',
        ("en", [_, _, .., 'i', 'e']) => word[..^2] + 'y',
        ("en", [.., 's', 's', 'e', 's'] or [.., 'c' or 's', 'h', 'e', 's'] or [.., 'x', 'e', 's']) => word[..^2],
        ("en", [.., not ('s' or 'u' or 'i'), 's']) => word[..^1],
        ("fr", [_, _, .., not 'e', 'a', 'u', 'x']) => word[..^2] + 'l',
        ("fr" or "es", [.., 's' or 'x']) => WithoutVowel(word[..^1]),
        ("fr" or "es" or "it", _) => WithoutVowel(word),
        _ => word,
    };

    private string WithoutVowel(string word) => (Code, word) switch
    {
        ("it", [_, _, _, .., 'c' or 'g', 'h', 'e' or 'i']) => word[..^2],
        ("it", [_, _, _, _, .., 'i', 'a' or 'e' or 'o']) => word[..^2],
        (_, [_, _, _, _, .., 'e']) or ("es" or "it", [_, _, _, _, .., 'a' or 'o']) or ("it", [_, _, _, _, .., 'i']) => word[..^1],
        _ => word,
    };
}
