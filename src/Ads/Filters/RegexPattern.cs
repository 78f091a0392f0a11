using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;

namespace MyAdChoices.Ads;

/// <summary>
/// A list's regular expression. It starts on the backtracking engine, which is cheap to build; if that ever runs out of time it
/// moves to the linear engine, and if that fails too it matches nothing from then on.
/// </summary>
internal sealed class RegexPattern
{
    private static readonly TimeSpan TimeLimit = TimeSpan.FromMilliseconds(50);
    private static readonly SearchValues<char> RepeatCharacters = SearchValues.Create("{0123456789,");

    private volatile Regex? _regex;

    private RegexPattern(Regex regex) => _regex = regex;

    public static RegexPattern? Parse(string pattern, bool exactCase) =>
        Build(pattern, exactCase ? RegexOptions.None : RegexOptions.IgnoreCase) is { } regex ? new RegexPattern(regex) : null;

    /// <summary>The literal text that every match must hold, with "*" for all else: a wildcard pattern to take a token from.</summary>
    public static string Outline(ReadOnlySpan<char> pattern)
    {
        var outline = new StringBuilder("*");
        for (int i = 0, depth = 0; i < pattern.Length; i++)
        {
            var literal = '*';
            switch (pattern[i])
            {
                case '|' when depth == 0:
                case '\\' when i + 1 == pattern.Length || pattern[i + 1] is 'x' or 'u' or 'c' or 'k' or '<' or '\'' or (>= '0' and <= '9'):
                case '(' when pattern[i..] is ['(', '?', not (':' or '=' or '!'), ..]:
                    return "*";
                case '\\':
                    literal = char.IsAsciiLetter(pattern[++i]) ? '*' : pattern[i];
                    break;
                case '[':
                    i = EndOfClass(pattern, i);
                    break;
                case '(' or ')':
                    depth += pattern[i] == '(' ? 1 : -1;
                    break;
                case '?' or '*' or '{':
                    outline[^1] = '*';
                    i += pattern[i] == '{' ? Math.Max(pattern[i..].IndexOfAnyExcept(RepeatCharacters) - 1, 0) : 0;
                    break;
                case not ('.' or '+' or '^' or '$' or '}'):
                    literal = pattern[i];
                    break;
            }

            outline.Append(depth == 0 ? literal : '*');
        }

        return outline.Append('*').ToString();
    }

    public bool Matches(ReadOnlySpan<char> url)
    {
        while (_regex is { } regex)
        {
            try
            {
                return regex.IsMatch(url);
            }
            catch (RegexMatchTimeoutException)
            {
                _regex = regex.Options.HasFlag(RegexOptions.NonBacktracking)
                    ? null
                    : Build(regex.ToString(), regex.Options | RegexOptions.NonBacktracking);
            }
        }

        return false;
    }

    private static int EndOfClass(ReadOnlySpan<char> pattern, int start)
    {
        // A "]" that comes first is a member.
        var i = start + (pattern[start..] is ['[', '^', ..] ? 2 : 1);
        for (var first = i; i < pattern.Length && (pattern[i] != ']' || i == first); i++)
        {
            i += pattern[i] == '\\' ? 1 : 0;
        }

        return i;
    }

    private static Regex? Build(string pattern, RegexOptions options)
    {
        try
        {
            // The linear engine builds its states as it first meets them, so its first match is the slow one.
            return new Regex(pattern, options | RegexOptions.CultureInvariant,
                options.HasFlag(RegexOptions.NonBacktracking) ? TimeLimit * 10 : TimeLimit);
        }
        catch (Exception failure) when (failure is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }
}
