using System.Globalization;
using Microsoft.Extensions.Primitives;
using MyAdChoices.Detection;
using MyAdChoices.Policies;

namespace MyAdChoices.Dashboard.Actions;

/// <summary>A rule as the fields of a form or a link. They are named like the options of <c>policy add</c>.</summary>
internal static class RuleForm
{
    public static RuleDraft Read(Func<string, StringValues> field)
    {
        string[] Filled(string name) => [.. field(name).OfType<string>().Where(value => !string.IsNullOrWhiteSpace(value))];
        return new RuleDraft(Filled("action").FirstOrDefault("block"))
        {
            Topics = Filled("topic"),
            Subjects = Filled("subject"),
            About = Filled("about"),
            Classes = Filled("class"),
            Selectors = Filled("selector"),
            Advertisers = Filled("advertiser"),
            Sites = Filled("site"),
            MinBits = Filled("min-bits").FirstOrDefault(),
            MinPercentile = Filled("min-percentile").FirstOrDefault(),
        };
    }

    public static ILookup<string, string> Fields(Rule rule)
    {
        (string Name, IEnumerable<string?> Values)[] fields =
        [
            ("action", [RuleValues.NameOf(rule.Action)]),
            ("topic", rule.Topics),
            ("subject", rule.Subjects),
            ("about", rule.About),
            ("class", rule.Classes.Select(AdClassNames.ToName)),
            ("selector", rule.Selectors),
            ("advertiser", rule.Advertisers),
            ("site", rule.Sites),
            ("min-bits", [rule.MinBits?.ToString(CultureInfo.InvariantCulture)]),
            ("min-percentile", [rule.MinPercentile?.ToString(CultureInfo.InvariantCulture)]),
        ];
        return fields.SelectMany(field => field.Values.OfType<string>(), (field, value) => (field.Name, value)).ToLookup(pair => pair.Name, pair => pair.value);
    }
}
