namespace MyAdChoices.Ads;

/// <summary>How many of a list's lines became rules, and how many were neither rules nor comments.</summary>
public sealed record ListCount(int Rules, int Skipped);

/// <summary>Sorts the lines of Adblock Plus lists into rules.</summary>
internal sealed class ListReader(string text)
{
    public const int MaxRegexes = 500;

    private readonly HashSet<string> _cancelled = [];

    public List<NetworkRule> Network { get; } = new(text.AsSpan().Count('\n'));

    public List<HidingRule> Hiding { get; } = [];

    public Dictionary<int, RegexPattern> Regexes { get; } = [];

    /// <param name="list">A span of the reader's text.</param>
    public ListCount Read(ReadOnlySpan<char> list)
    {
        int rules = 0, skipped = 0;
        foreach (var rawLine in list.EnumerateLines())
        {
            var line = rawLine.TrimStart('\uFEFF').Trim();
            if (line is not ([] or ['!', ..] or ['[', .., ']'] or ['#'] or ['#', ' ', ..]))
            {
                (Add(line) ? ref rules : ref skipped)++;
            }
        }

        return new ListCount(rules, skipped);
    }

    /// <summary>Drops the rules that a "$badfilter" rule names.</summary>
    public void RemoveCancelled()
    {
        if (_cancelled.Count > 0)
        {
            var cancelled = _cancelled.GetAlternateLookup<ReadOnlySpan<char>>();
            Network.RemoveAll(rule => cancelled.Contains(rule.Line.In(text)));
        }
    }

    private bool Add(ReadOnlySpan<char> line)
    {
        if (HidingRule.MarkerIn(line) is >= 0 and var marker)
        {
            if (HidingRule.Parse(text, line, marker) is not { } hiding)
            {
                return false;
            }

            Hiding.Add(hiding);
            return true;
        }

        if (NetworkRule.Parse(text, line) is not { } rule)
        {
            return false;
        }

        if (rule.Has(RuleTraits.Cancels))
        {
            _cancelled.Add(line.ToString().Replace(",badfilter", "").Replace("badfilter,", "").Replace("$badfilter", ""));
            return true;
        }

        if (rule.Has(RuleTraits.Regex))
        {
            if (Regexes.Count == MaxRegexes
                || RegexPattern.Parse(rule.Pattern.In(text).ToString(), rule.Has(RuleTraits.MatchCase)) is not { } regex)
            {
                return false;
            }

            Regexes[rule.Line.Start] = regex;
        }

        Network.Add(rule);
        return true;
    }
}
