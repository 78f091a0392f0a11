using System.Text.RegularExpressions;
using MyAdChoices.Ads;

namespace MyAdChoices.Policies;

/// <summary>A rule as typed into a form or a command, not yet checked.</summary>
public sealed partial record RuleDraft(string Action)
{
    public IReadOnlyList<string> Topics { get; init; } = [];

    public IReadOnlyList<string> Subjects { get; init; } = [];

    public IReadOnlyList<string> About { get; init; } = [];

    public IReadOnlyList<string> Classes { get; init; } = [];

    /// <summary>Like advertisers and sites, each entry may be a list set apart by commas or spaces.</summary>
    public IReadOnlyList<string> Selectors { get; init; } = [];

    public IReadOnlyList<string> Advertisers { get; init; } = [];

    public IReadOnlyList<string> Sites { get; init; } = [];

    public string? MinBits { get; init; }

    public string? MinPercentile { get; init; }

    /// <exception cref="PolicyException">A value is wrong, or there is no condition.</exception>
    public Rule ToRule(RuleValues values)
    {
        var rule = new Rule
        {
            Action = RuleValues.Action(Action),
            Topics = [.. Topics.Select(values.Topic).Distinct()],
            Subjects = [.. Subjects.Select(RuleValues.Subject).Distinct()],
            About = [.. About.Select(RuleValues.Phrase).Distinct(StringComparer.OrdinalIgnoreCase)],
            Classes = [.. Classes.Select(RuleValues.Class).Distinct()],
            Selectors = Domains(Selectors),
            Advertisers = Domains(Advertisers),
            Sites = Domains(Sites),
            MinBits = MinBits is null ? null : RuleValues.Bits(MinBits),
            MinPercentile = MinPercentile is null ? null : RuleValues.Percentile(MinPercentile),
        };
        return Policy.Check(rule);
    }

    // A blank entry is kept, and so refused: dropping the condition would widen the rule.
    private static string[] Domains(IEnumerable<string> entries) =>
    [
        .. entries.SelectMany(entry => ListedName().Matches(entry).Select(name => name.Value).DefaultIfEmpty(entry))
            .Select(entry => RuleValues.OneSite(entry, PublicSuffixList.Bundled)).Distinct(),
    ];

    // A name ends at a comma or a semicolon. Those in a pasted address's path or query are its own, unless another address begins.
    [GeneratedRegex(@"(\w+://)?[^\s,;/?#]+(/(?=[,;])|(/((?![,;]\w+://)[^\s?#])*)?([?#]\S*)?)", RegexOptions.ExplicitCapture)]
    private static partial Regex ListedName();
}
