using MyAdChoices.Detection;

namespace MyAdChoices.Policies.Tests;

internal static class Examples
{
    public static readonly string[] Topics =
        ["travel", "travel/trains", "travel/theme-parks", "travel/hotels", "health-fitness", "health-fitness/cancer", "home", "home/gardening"];

    public static readonly RuleValues Values = new(text => Topics.FirstOrDefault(id => id.Equals(text, StringComparison.OrdinalIgnoreCase)));

    public static readonly Rule Block = new() { Action = RuleAction.Block };

    public static readonly Rule Allow = new() { Action = RuleAction.Allow };

    public static Policy With(params Rule[] rules) => new(RuleAction.Allow, rules);

    public static AdTraits Ad(string topic, AdClass adClass = AdClass.InterestBased, double? percentile = null) =>
        new(topic, adClass, "ads.test", "shop.test", "news.test", null, percentile);

    public static Rule RandomRule(Random random)
    {
        T[] Some<T>(params T[] values) => random.Next(2) == 0 ? [] : [.. random.GetItems(values, random.Next(1, 3)).Distinct()];
        var rule = new Rule
        {
            Action = (RuleAction)random.Next(2),
            Topics = Some("travel", "travel/trains", "home"),
            Classes = Some(Enum.GetValues<AdClass>()),
            Selectors = Some("a.test", "b.test"),
            MinBits = random.Next(4) == 0 ? random.Next(1, 3) : null,
        };
        return rule.HasCondition ? rule : RandomRule(random);
    }
}
