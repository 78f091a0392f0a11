using MyAdChoices.Categorization.Words;

namespace MyAdChoices.Categorization;

/// <summary>A person's own words in a rule, made ready by <see cref="AdCategorizer.PhrasesOf"/>. Trying it on an ad runs no model.</summary>
public sealed class Phrase
{
    private const double ByWord = 0.97;
    private const double MostByMeaning = 0.95;

    // The cosine at which an ad is as likely about the phrase as not, and how much more of it multiplies the odds by e.
    private const double EvenCosine = 0.4;
    private const double CosineStep = 0.05;

    // "diabetes" finds "diabetic": words this long may differ in their last letters.
    private const int ShortestRoot = 6;
    private const int LongestEnding = 2;

    private readonly string[] _stems;
    private readonly float[]? _embedding;

    internal Phrase(string text, float[]? embedding)
    {
        (Text, _embedding) = (text, embedding);
        var words = WordsOf(Spelling.Fold(text));
        var telling = Array.FindAll(words, word => !Language.English.IsFunctionWord(word) && !IsForeignParticle(word));
        _stems = telling.Length > 0 ? telling : words;
    }

    public string Text { get; }

    /// <summary>The chance that the ad is about this, and the source that says so most.</summary>
    /// <param name="storedWords">What is kept of the ad's words, for sources that were stored and so lost theirs.</param>
    public (double Chance, EvidenceSource Source) Match(IReadOnlyList<SourceReading> sources, string? storedWords) =>
        Match(Said(sources, storedWords));

    internal static Chances ChancesOf(IReadOnlyList<Phrase> phrases, IReadOnlyList<SourceReading> sources, string? storedWords)
    {
        var said = phrases.Count == 0 ? [] : Said(sources, storedWords);
        return new(phrases.Select(phrase => KeyValuePair.Create(phrase.Text, phrase.Match(said).Chance)));
    }

    private static List<(EvidenceSource Source, string[] Words, Gist? Gist)> Said(IReadOnlyList<SourceReading> sources, string? storedWords) =>
    [
        .. sources.Select(source => (source.Source, WordsOf(source.Gist?.Text ?? ""), source.Gist)),
        (EvidenceSource.Words, WordsOf(Spelling.Fold(storedWords ?? "")), null),
    ];

    private static string[] WordsOf(string folded) =>
    [
        .. string.Concat(folded.Replace("'s", "", StringComparison.Ordinal).Select(letter => char.IsLetterOrDigit(letter) ? letter : ' '))
            .Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(Language.English.Stem),
    ];

    // Not all function words of the other languages, since "car", "ai" and "ed" are English too.
    private static bool IsForeignParticle(string word) => word is "de" or "du" or "des" or "di" or "del" or "la" or "le" or "el" or "il";

    private static bool IsFormOf(string stem, string word)
    {
        var shared = stem.AsSpan().CommonPrefixLength(word);

        // Chinese and Japanese are written without spaces.
        return stem[0] >= '\u2E80' ? word.Contains(stem, StringComparison.Ordinal)
            : stem == word || (shared >= ShortestRoot && Math.Max(stem.Length, word.Length) - shared <= LongestEnding);
    }

    private (double Chance, EvidenceSource Source) Match(List<(EvidenceSource Source, string[] Words, Gist? Gist)> said) =>
        said.Select(one => (Chance: IsIn(one.Words) ? ByWord : ByMeaning(one.Gist), one.Source)).MaxBy(match => match.Chance);

    private bool IsIn(string[] words) => _stems.Length > 0 && _stems.All(stem => words.Any(word => IsFormOf(stem, word)));

    private double ByMeaning(Gist? gist) => gist is null ? 0 : MostByMeaning / (1 + Math.Exp((EvenCosine - gist.CosineTo(_embedding)) / CosineStep));
}
