using System.Globalization;

namespace MyAdChoices.Ads;

/// <summary>Sites are stored in ASCII, and shown as people write them.</summary>
public static class SiteNames
{
    /// <summary>münchen.de for xn--mnchen-3ya.de. A name that could pass for another one stays as it is stored.</summary>
    public static string Readable(string site)
    {
        if (!site.Contains("xn--", StringComparison.Ordinal))
        {
            return site;
        }

        try
        {
            var name = new IdnMapping().GetUnicode(site);
            var labels = name.Split('.');
            return labels.All(label => IsUnmistakable(label, hasLatinEnding: labels[^1].All(char.IsAscii))) ? name : site;
        }
        catch (ArgumentException)
        {
            return site;
        }
    }

    // Greek, Cyrillic and Armenian have twins of Latin letters.
    private static bool IsUnmistakable(string label, bool hasLatinEnding) =>
        label.All(letter => letter == '-' || char.IsLetterOrDigit(letter))
        && (label.All(letter => letter <= '\u017F')
            || !label.Any(letter => char.IsAsciiLetter(letter) || (hasLatinEnding && letter is >= '\u0180' and <= '\u058F')));
}
