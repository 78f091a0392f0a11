using System.Buffers;

namespace MyAdChoices.Ads;

/// <summary>An element-hiding rule: "domains##selector", or "domains#@#selector" for an exception.</summary>
internal readonly record struct HidingRule(Slice Domains, Slice Selector, bool IsException)
{
    public const int MaxSelectorLength = 1000;

    private static readonly SearchValues<char> NameEnds = SearchValues.Create(" .#[:>+~");

    /// <summary>Blockers' own extensions, and anything that could end a selector and start a style or a comment.</summary>
    private static readonly SearchValues<string> NotPlainCss = SearchValues.Create(
        [
            "{", "}", "/*", ":-abp-", "[-ext-", ":has-text(", ":contains(", ":xpath(", ":matches-", ":upward(", ":remove", ":style(",
            ":min-text-length(", ":watch-attr(", ":nth-ancestor(", ":others(", ":if(", ":if-not(", "::",
        ],
        StringComparison.Ordinal);

    /// <summary>Where the "##", "#@#", "#?#" or the like starts, or -1 when the line is about requests.</summary>
    public static int MarkerIn(ReadOnlySpan<char> line)
    {
        var hash = line.IndexOf('#');
        return hash >= 0 && line[(hash + 1)..].TrimStart("@?$%") is ['#', ..] && !line[..hash].ContainsAny("/|@\"") ? hash : -1;
    }

    public static HidingRule? Parse(string text, ReadOnlySpan<char> line, int marker)
    {
        var isException = line[marker..].StartsWith("#@#");
        if (!isException && !line[marker..].StartsWith("##"))
        {
            return null;
        }

        var selector = line[(marker + (isException ? 3 : 2))..];
        return selector is [] or ['+' or '^' or '@' or ' ', ..] or ['#', '#', ..] or ['#' or '.'] or { Length: > MaxSelectorLength }
            || selector.ContainsAny(NotPlainCss) || selector.ContainsAnyInRange('\0', '\x1F') || !IsBalanced(selector)
            ? null
            : new HidingRule(Slice.Within(text, line[..marker]), Slice.Within(text, selector), isException);
    }

    /// <summary>The "#id" or ".class" that a page must hold for the selector to match, or nothing.</summary>
    public static ReadOnlySpan<char> KeyOf(ReadOnlySpan<char> selector)
    {
        if (selector is not ['#' or '.', ..] || selector.ContainsAny(',', '\\'))
        {
            return default;
        }

        return selector[1..].IndexOfAny(NameEnds) is >= 0 and var end ? selector[..(end + 1)] : selector;
    }

    /// <summary>An open bracket or quote would swallow the selectors joined after it.</summary>
    private static bool IsBalanced(ReadOnlySpan<char> selector) =>
        !selector.ContainsAny("[]()\"")
        || (selector.Count('[') == selector.Count(']') && selector.Count('(') == selector.Count(')') && selector.Count('"') % 2 == 0);
}
