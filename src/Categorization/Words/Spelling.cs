using System.Text;
using System.Text.RegularExpressions;

namespace MyAdChoices.Categorization.Words;

/// <summary>Reduces text to one spelling, so that case, accents and a wrong charset cannot change a topic.</summary>
internal static partial class Spelling
{
    private const string Accented = "àáâãäåāăąçćčďđèéêëēėęěğìíîïīıİłñńňòóôõöøōőřśşšșţťțùúûüūůűýÿźżž’‘´`“”«»–—";
    private const string Plain = "aaaaaaaaacccddeeeeeeeegiiiiiiilnnnoooooooorsssstttuuuuuuuyyzzz''''\"\"\"\"--";

    private static readonly Encoding Western = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>Lower case, no accents, single spaces, and no symbols but ASCII's.</summary>
    public static string Fold(string text)
    {
        var folded = new StringBuilder(text.Length);
        foreach (var original in Ascii.IsValid(text) ? text : Utf8ReadAsWestern().Replace(text, Reread))
        {
            var letter = char.ToLowerInvariant(original);
            _ = letter switch
            {
                > ' ' and <= '~' => folded.Append(letter),
                'œ' => folded.Append("oe"),
                'æ' => folded.Append("ae"),
                'ß' => folded.Append("ss"),
                // Combining accents, soft hyphens and zero-width characters sit inside words.
                (>= '\u0300' and <= '\u036F') or '\u00AD' or (>= '\u200B' and <= '\u200D') or '\uFEFF' => folded,
                _ when Accented.IndexOf(letter) is >= 0 and var index => folded.Append(Plain[index]),
                _ when char.IsLetter(letter) => folded.Append(letter),
                _ => folded is [.., not ' '] ? folded.Append(' ') : folded,
            };
        }

        return folded.ToString().TrimEnd();
    }

    /// <summary>The words of folded text. Single letters and bare numbers say nothing and are left out.</summary>
    public static List<string> Split(string folded)
    {
        var words = new List<string>();
        for (int start = 0, end = 0; end <= folded.Length; end++)
        {
            if (end == folded.Length || !char.IsLetterOrDigit(folded[end]))
            {
                if (end - start > 1 && folded.AsSpan(start, end - start).ContainsAnyExceptInRange('0', '9'))
                {
                    words.Add(folded[start..end]);
                }

                start = end + 1;
            }
        }

        return words;
    }

    private static string Reread(Match garbled) =>
        Encoding.UTF8.GetString([.. garbled.Value.Select(letter => letter <= '\u00FF' ? (byte)letter : Western.GetBytes([letter])[0])]);

    [GeneratedRegex(@"(?:[ÂÃÅ]|â[€\u0080])[\u0080-\u00BF€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ]")]
    private static partial Regex Utf8ReadAsWestern();
}
