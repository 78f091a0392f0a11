using System.Text.RegularExpressions;

namespace MyAdChoices.Categorization.Words;

/// <summary>Puts back the spaces that a host name leaves out, or that OCR missed: "bestdogfood" becomes "best dog food".</summary>
/// <param name="rankOf">A word's place in a list that starts with the commonest, or null when it is unknown.</param>
internal sealed partial class WordSplitter(Func<string, int?> rankOf)
{
    private const int LongestWord = 20;

    // Nearly any letters can be spelt with rare short words, so a split into those proves nothing.
    private const int RarestOfTwoLetters = 2300;
    private const int RarestOfThreeLetters = 12_000;

    public string Split(string folded, Func<string, bool> isWord) =>
        LongRun().Replace(folded, run => rankOf(run.Value) is not null || isWord(run.Value) ? run.Value : Separate(run.Value));

    /// <summary>The likeliest words that spell the whole run, or the run itself.</summary>
    private string Separate(string run)
    {
        var best = new (double Cost, string Words)?[run.Length + 1];
        best[0] = (0, "");
        for (var end = 2; end <= run.Length; end++)
        {
            for (var start = Math.Max(0, end - LongestWord); start <= end - 2; start++)
            {
                if (best[start] is var (cost, words) && CostOf(run[start..end]) is { } own && !(best[end]?.Cost <= cost + own))
                {
                    best[end] = (cost + own, $"{words} {run[start..end]}");
                }
            }
        }

        return best[^1]?.Words[1..] ?? run;
    }

    private double? CostOf(string word) => (word.Length, rankOf(word)) switch
    {
        (_, null) or (2, > RarestOfTwoLetters) or (3, > RarestOfThreeLetters) => null,
        (_, { } rank) => Math.Log(rank + 1),
    };

    [GeneratedRegex("[a-z]{7,60}")]
    private static partial Regex LongRun();
}
