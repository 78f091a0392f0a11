using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace MyAdChoices.Categorization.Pages;

/// <summary>Decodes a page by what its bytes are, since what it declares is often wrong.</summary>
internal static partial class PageDecoder
{
    private const int DeclarationWindow = 4096;
    private const int Windows1252 = 1252;
    private const int MacRoman = 10000;
    private const int DosLatin1 = 850;

    private static readonly SearchValues<char> WesternCharacters = SearchValues.Create("àáâçèéêëìíîïñòóôùúûüœÀÁÇÈÉÊÌÍÑÒÓÙÚŒ’“”«»–—…€¿¡©\u00A0");

    public static string Decode(ReadOnlySpan<byte> html, string? contentType) => (html switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => Encoding.UTF32.GetString(html),
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false).GetString(html),
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode.GetString(html),
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode.GetString(html),
        _ when Utf8.IsValid(html) => Encoding.UTF8.GetString(html),
        _ => DecodeLegacy(html, contentType),
    }).TrimStart('\uFEFF');

    private static string DecodeLegacy(ReadOnlySpan<byte> html, string? contentType)
    {
        // UTF-8 that was cut in mid-letter, or that has a few stray bytes.
        var utf8 = Encoding.UTF8.GetString(html);
        var strays = utf8.AsSpan(0, utf8.Length - 1).Count('\uFFFD');
        if (strays * 4 < utf8.Count(letter => !char.IsAscii(letter)) - 1)
        {
            return utf8;
        }

        var declared = Declared(contentType) ?? Declared(Encoding.Latin1.GetString(html[..Math.Min(html.Length, DeclarationWindow)]));
        if (declared is not null && IsAnotherScript(html))
        {
            return declared.GetString(html);
        }

        var (best, bestScore) = (utf8, int.MinValue);
        Encoding?[] candidates = [declared, CodePage(Windows1252), CodePage(MacRoman), CodePage(DosLatin1)];
        foreach (var encoding in candidates.OfType<Encoding>().Distinct())
        {
            var text = encoding.GetString(html);
            var score = Plausibility(text);
            (best, bestScore) = score > bestScore ? (text, score) : (best, bestScore);
        }

        return best;
    }

    /// <summary>Counts the characters that the covered languages use. A wrong code page also puts capitals inside words.</summary>
    private static int Plausibility(string text)
    {
        var score = 0;
        for (var i = 1; i < text.Length; i++)
        {
            if (WesternCharacters.Contains(text[i]) && !(char.IsUpper(text[i]) && char.IsLower(text[i - 1])))
            {
                score += char.IsLetter(text[i]) ? 3 : 2;
            }
        }

        return score;
    }

    /// <summary>Western accents stand alone among ASCII letters, while Cyrillic, Greek and CJK come in runs.</summary>
    private static bool IsAnotherScript(ReadOnlySpan<byte> html)
    {
        var (high, inRuns, run) = (0, 0, 0);
        foreach (var value in html)
        {
            run = value < 0x80 ? 0 : run + 1;
            high += run > 0 ? 1 : 0;
            inRuns += run > 2 ? 1 : 0;
        }

        return inRuns * 5 > high;
    }

    private static Encoding? Declared(string? text) =>
        Charset().Match(text ?? "") is { Success: true } match ? CodePagesEncodingProvider.Instance.GetEncoding(match.Groups[1].Value) : null;

    private static Encoding? CodePage(int number) => CodePagesEncodingProvider.Instance.GetEncoding(number);

    [GeneratedRegex("""charset\s*=\s*["']?([\w-]{1,40})""", RegexOptions.IgnoreCase)]
    private static partial Regex Charset();
}
