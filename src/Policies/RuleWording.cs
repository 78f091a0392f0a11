using System.Text;
using MyAdChoices.Detection;
using static System.FormattableString;

namespace MyAdChoices.Policies;

/// <summary>Puts a rule in plain words.</summary>
internal static class RuleWording
{
    public static string Describe(Rule rule, Func<string, string> nameOfTopic)
    {
        var text = new StringBuilder(rule.Action == RuleAction.Block ? "Block " : "Allow ");
        if (rule.Classes.Count > 0)
        {
            text.Append(AnyOf(rule.Classes.Append(AdClass.Retargeted).Where(rule.CoversClass).Distinct().Select(AdClassNames.ToName))).Append(' ');
        }

        text.Append("ads");
        AppendCondition(text, "about", rule.Topics.Select(nameOfTopic));
        AppendCondition(text, "from", rule.Advertisers);
        AppendCondition(text, "chosen by", rule.Selectors);
        AppendCondition(text, "on", rule.Sites);

        List<string> thresholds = [];
        if (rule.MinBits is { } bits)
        {
            thresholds.Add(Invariant($"{bits} {(bits == 1 ? "bit" : "bits")} or more"));
        }

        if (rule.MinPercentile is { } percentile)
        {
            thresholds.Add(Invariant($"at percentile {percentile} or above"));
        }

        return thresholds.Count == 0 ? text.ToString() : $"{text} when my profile's uniqueness is {string.Join(" and ", thresholds)}";
    }

    private static void AppendCondition(StringBuilder text, string preposition, IEnumerable<string> values)
    {
        if (AnyOf(values) is { Length: > 0 } list)
        {
            text.Append(' ').Append(preposition).Append(' ').Append(list);
        }
    }

    private static string AnyOf(IEnumerable<string> values) => values.ToArray() switch
    {
        [] => "",
        [var only] => only,
        [.. var rest, var last] => $"{string.Join(", ", rest)} or {last}",
    };
}
