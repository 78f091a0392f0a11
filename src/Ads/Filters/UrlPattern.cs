namespace MyAdChoices.Ads;

/// <summary>Matches patterns with anchors, "*" and "^". Each piece takes its first fit, so no number of wildcards causes backtracking.</summary>
internal static class UrlPattern
{
    public static bool Matches(ReadOnlySpan<char> pattern, RuleTraits traits, ReadOnlySpan<char> url, Range host)
    {
        var exactCase = (traits & RuleTraits.MatchCase) != 0;
        var toEnd = (traits & RuleTraits.EndAnchor) != 0;
        if ((traits & RuleTraits.HostAnchor) == 0)
        {
            return Matches(pattern, url, fromStart: (traits & RuleTraits.StartAnchor) != 0, toEnd, exactCase);
        }

        for (var name = url[host]; !name.IsEmpty; name = Hosts.Parent(name))
        {
            var rest = url[(host.End.Value - name.Length)..];
            if (FitAt(pattern[..(pattern.IndexOf('*') is >= 0 and var star ? star : pattern.Length)], rest, 0, exactCase) >= 0
                && Matches(pattern, rest, fromStart: true, toEnd, exactCase))
            {
                return true;
            }
        }

        return false;
    }

    private static bool Matches(ReadOnlySpan<char> pattern, ReadOnlySpan<char> url, bool fromStart, bool toEnd, bool exactCase)
    {
        for (var position = 0; ; fromStart = false)
        {
            var star = pattern.IndexOf('*');
            var piece = star < 0 ? pattern : pattern[..star];
            if (star < 0 && toEnd && !fromStart)
            {
                return FitsEnd(piece, url[position..], exactCase);
            }

            position = fromStart ? FitAt(piece, url, 0, exactCase) : FirstFit(piece, url, position, exactCase);
            if (position < 0 || star < 0)
            {
                return position >= 0 && (!toEnd || position == url.Length);
            }

            pattern = pattern[(star + 1)..];
        }
    }

    /// <summary>A closing "^" matches the end of the URL too, so the piece may overhang.</summary>
    private static bool FitsEnd(ReadOnlySpan<char> piece, ReadOnlySpan<char> url, bool exactCase)
    {
        for (var start = Math.Max(url.Length - piece.Length, 0); start <= url.Length - piece.TrimEnd('^').Length; start++)
        {
            if (FitAt(piece, url, start, exactCase) >= 0)
            {
                return true;
            }
        }

        return false;
    }

    private static int FirstFit(ReadOnlySpan<char> piece, ReadOnlySpan<char> url, int from, bool exactCase)
    {
        var literal = piece.IndexOf('^') is >= 0 and var separator ? piece[..separator] : piece;
        for (; from <= url.Length; from++)
        {
            var offset = url[from..].IndexOf(literal, exactCase ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);
            if (offset < 0)
            {
                break;
            }

            from += offset;
            if (FitAt(piece, url, from, exactCase) is >= 0 and var end)
            {
                return end;
            }
        }

        return -1;
    }

    /// <summary>Where the piece ends if it fits at <paramref name="position"/>, or -1.</summary>
    private static int FitAt(ReadOnlySpan<char> piece, ReadOnlySpan<char> url, int position, bool exactCase)
    {
        for (var i = 0; i < piece.Length; i++, position++)
        {
            if (position == url.Length)
            {
                return piece[i..].ContainsAnyExcept('^') ? -1 : position;
            }

            var (wanted, found) = (piece[i], url[position]);
            if (wanted == '^' ? !IsSeparator(found) : wanted != found && (exactCase || !char.IsAsciiLetter(found) || (wanted ^ found) != 0x20))
            {
                return -1;
            }
        }

        return position;
    }

    private static bool IsSeparator(char character) => !char.IsAsciiLetterOrDigit(character) && character is not ('_' or '-' or '.' or '%');
}
