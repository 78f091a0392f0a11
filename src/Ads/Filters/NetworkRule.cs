using System.Buffers;

namespace MyAdChoices.Ads;

[Flags]
internal enum RuleTraits : ushort
{
    None = 0,
    Exception = 1,
    Important = 2,
    HostAnchor = 4,
    StartAnchor = 8,
    EndAnchor = 16,
    Regex = 32,
    MatchCase = 64,
    FirstPartyOnly = 128,
    ThirdPartyOnly = 256,
    NoGenericHiding = 512,
    NoHiding = 1024,
    Cancels = 2048,
}

/// <summary>One Adblock Plus rule about requests.</summary>
internal readonly record struct NetworkRule(Slice Line, Slice Pattern, Slice Domains, ushort Types, RuleTraits Traits)
{
    public const ushort AllTypes = (1 << ((int)RequestType.WebSocket + 1)) - 1;
    public const int MaxPatternLength = 2000;

    /// <summary>A bare fragment shorter than this would match much of the web, and is more likely a stray line than a rule.</summary>
    private const int MinPatternLength = 3;

    private static readonly SearchValues<char> HostCharacters =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._");

    public bool Has(RuleTraits traits) => (Traits & traits) != 0;

    /// <summary>The whole host name that the pattern starts with, or nothing.</summary>
    public ReadOnlySpan<char> HostIn(string text)
    {
        var pattern = Pattern.In(text);
        var end = Has(RuleTraits.HostAnchor) ? pattern.IndexOfAnyExcept(HostCharacters) : -1;
        return end > 0 && pattern[end] is '^' or '/' or ':' ? pattern[..end] : default;
    }

    /// <summary>Null when <paramref name="line"/>, a span of <paramref name="text"/>, is not a rule that can be honoured.</summary>
    public static NetworkRule? Parse(string text, ReadOnlySpan<char> line)
    {
        var rule = new NetworkRule(Slice.Within(text, line), default, default, AllTypes, RuleTraits.None);
        var traits = line.StartsWith("@@") ? RuleTraits.Exception : RuleTraits.None;
        var pattern = traits == RuleTraits.Exception ? line[2..] : line;
        if (pattern is not ['/', .., '/'] && pattern.LastIndexOf('$') is >= 0 and var dollar)
        {
            if (WithOptions(rule, text, pattern[(dollar + 1)..]) is not { } limited)
            {
                return null;
            }

            rule = limited;
            pattern = pattern[..dollar];
        }

        if (pattern is ['/', _, .., '/'])
        {
            traits |= RuleTraits.Regex;
            pattern = pattern[1..^1];
        }
        else
        {
            traits |= TakeAnchors(ref pattern);
        }

        rule = rule with { Pattern = Slice.Within(text, pattern), Traits = rule.Traits | traits };
        var tooWide = pattern.Trim("*^").Length < MinPatternLength && rule.Domains.Length == 0 && rule.Types == AllTypes;
        var hidesWrongly = rule.Has(RuleTraits.NoHiding | RuleTraits.NoGenericHiding) && !rule.Has(RuleTraits.Exception);

        // A URL on the wire is printable ASCII, so a pattern with anything else could never match.
        return tooWide || hidesWrongly || pattern.Length > MaxPatternLength || pattern.ContainsAnyExceptInRange('!', '~')
            || (!rule.Has(RuleTraits.Regex) && pattern.ContainsAny('<', '>', '"')) ? null : rule;
    }

    private static RuleTraits TakeAnchors(ref ReadOnlySpan<char> pattern)
    {
        var (traits, length) = pattern switch
        {
            ['|', '|', ..] => (RuleTraits.HostAnchor, 2),
            ['|', ..] => (RuleTraits.StartAnchor, 1),
            _ => (RuleTraits.None, 0),
        };
        pattern = pattern[length..];
        if (pattern is [.., '|'])
        {
            pattern = pattern[..^1];
            traits |= RuleTraits.EndAnchor;
        }

        return traits;
    }

    private static NetworkRule? WithOptions(NetworkRule rule, string text, ReadOnlySpan<char> options)
    {
        var (traits, included, excluded, namesOtherType) = (RuleTraits.None, 0, 0, false);
        foreach (var range in options.Split(','))
        {
            var option = options[range].Trim();
            var name = option.TrimStart('~');
            var negated = name.Length < option.Length;
            if (RequestTypes.FromName(name) is { } type)
            {
                (negated ? ref excluded : ref included) |= 1 << (int)type;
            }
            else if (name is "popup" or "popunder" or "webrtc")
            {
                // A proxy cannot tell these apart, but the rule's other types still hold.
                namesOtherType |= !negated;
            }
            else if (option.StartsWith("domain=") || option.StartsWith("from="))
            {
                var domains = option[(option.IndexOf('=') + 1)..];
                if (domains.Trim("|~").IsEmpty)
                {
                    return null;
                }

                rule = rule with { Domains = Slice.Within(text, domains) };
            }
            else if (TraitOf(option) is { } trait)
            {
                traits |= trait;
            }
            else
            {
                return null;
            }
        }

        var hiding = (traits & (RuleTraits.NoHiding | RuleTraits.NoGenericHiding)) != 0;
        var types = (included == 0 && !namesOtherType && !hiding ? AllTypes : included) & ~excluded;
        return types == 0 && !hiding ? null : rule with { Types = (ushort)types, Traits = traits };
    }

    private static RuleTraits? TraitOf(ReadOnlySpan<char> option) => option switch
    {
        "third-party" or "3p" or "~first-party" or "~1p" => RuleTraits.ThirdPartyOnly,
        "~third-party" or "~3p" or "first-party" or "1p" => RuleTraits.FirstPartyOnly,
        "important" => RuleTraits.Important,
        "match-case" => RuleTraits.MatchCase,
        "generichide" or "ghide" => RuleTraits.NoGenericHiding,
        "elemhide" or "ehide" => RuleTraits.NoHiding,
        "badfilter" => RuleTraits.Cancels,
        "all" => RuleTraits.None,

        // A blocker would answer these with a stand-in. The request is an ad all the same.
        _ when option.StartsWith("redirect=") || option.StartsWith("rewrite=") => RuleTraits.None,
        _ => null,
    };
}
