using MyAdChoices.Categorization.Words;

namespace MyAdChoices.Categorization.Model;

/// <summary>Tells a text's language from its words. The lang attribute is ignored: templates often leave it at "en".</summary>
internal static class LanguageGuesser
{
    private const int WordsRead = 200;
    private const int WordsToJudgeCoverage = 15;
    private const double LeastKnownShare = 0.2;

    private static readonly HashSet<string> ForeignWords = Language.FunctionWordsOf("other");

    /// <summary>The lexicon of the text's language, the first on a tie, or null when the language is not covered.</summary>
    public static Lexicon? Choose(IReadOnlyList<Lexicon> lexicons, string folded)
    {
        if (folded.Count(letter => !char.IsAscii(letter)) > folded.Count(char.IsAsciiLetter) / 2)
        {
            return null;
        }

        var words = Spelling.Split(folded).Take(WordsRead).ToList();
        var best = lexicons.MaxBy(lexicon => words.Sum(word => lexicon.Language.IsFunctionWord(word) ? 2 : lexicon.Knows(word) ? 1 : 0))!;
        var own = words.Where(best.Language.IsFunctionWord).Except(ForeignWords).Count();
        var foreign = words.Intersect(ForeignWords).Count(word => !best.Language.IsFunctionWord(word));
        var known = words.Count(word => best.Language.IsFunctionWord(word) || best.Knows(word));
        var isForeign = (foreign >= 2 && foreign > own && known < 0.6 * words.Count)
            || (words.Count >= WordsToJudgeCoverage && known < LeastKnownShare * words.Count);
        return isForeign ? null : best;
    }
}
