using System.Text;
using MyAdChoices.Ads;
using MyAdChoices.Categorization;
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
        IEnumerable<string>[] content = [rule.Topics.Select(nameOfTopic), rule.Subjects.Select(Subjects.NameOf), rule.About.Select(Quoted)];
        foreach (var (index, values) in content.Where(values => values.Any()).Index())
        {
            AppendCondition(text, index == 0 ? "about" : "and also about", values);
        }

        AppendCondition(text, "from", rule.Advertisers.Select(SiteNames.Readable));
        AppendCondition(text, "chosen by", rule.Selectors.Select(SiteNames.Readable));
        AppendCondition(text, "on", rule.Sites.Select(SiteNames.Readable));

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

    public static string Describe(Ground ground)
    {
        var what = ground.Kind switch
        {
            GroundKind.Topic => Taxonomy.Bundled.NameOf(ground.Value),
            GroundKind.Subject => Subjects.NameOf(ground.Value),
            _ => Quoted(ground.Value),
        };
        var source = ground.Source switch
        {
            EvidenceSource.Correction => ", from your correction",
            EvidenceSource.Landing => ", from the page that it leads to",
            EvidenceSource.Words => ", from its words and its advertiser's name",
            EvidenceSource.Picture => ", from the words in its picture",
            EvidenceSource.Bid => ", from the categories in its bid",
            _ => "",
        };
        return Invariant($"{what}: {ground.Chance * 100:F0}% likely{source}");
    }

    private static string Quoted(string phrase) => $"\"{phrase}\"";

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
