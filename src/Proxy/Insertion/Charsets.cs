using System.Text.RegularExpressions;

namespace MyAdChoices.Proxy;

/// <summary>Reads charset labels. A browser skips one that it does not know, so only the common, certain ones count as known here.</summary>
internal static partial class Charsets
{
    /// <summary>The label in a Content-Type; empty if there is none.</summary>
    public static string In(string contentType) => Parameter().Match(contentType).Groups[1].Value;

    public static bool IsKnown(string label) => Known().IsMatch(label);

    /// <summary>Whether inserted ASCII bytes would be read as something else.</summary>
    public static bool IsWide(string label) => Wide().IsMatch(label);

    [GeneratedRegex("""charset\s*=\s*["']?([^\s"';,]*)""", RegexOptions.IgnoreCase)]
    private static partial Regex Parameter();

    [GeneratedRegex(
        @"^\s*(utf-?8|(us-)?ascii|latin[1-6]|iso-?8859-([1-9]|1[013-5])|(windows-|cp)125[0-8]|windows-(874|31j|949)|tis-620|koi8-[ru]|(ibm|cp)866"
        + @"|shift[-_]jis|(x-)?sjis|euc-(jp|kr)|iso-2022-jp|ks_c_5601-1987|gb(k|2312|18030)|big5(-hkscs)?|macintosh)\s*$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Known();

    [GeneratedRegex("^(utf-?(16|32)|(cs)?unicode(feff|fffe)?$|(iso-10646-)?ucs-)", RegexOptions.IgnoreCase)]
    private static partial Regex Wide();
}
