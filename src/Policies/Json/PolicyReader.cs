using System.Globalization;
using System.Text.Json;
using static MyAdChoices.Policies.PolicyException;

namespace MyAdChoices.Policies.Json;

/// <summary>Lenient about spelling and strict about meaning: a mistyped key that was skipped would silently widen its rule.</summary>
internal sealed class PolicyReader(RuleValues values)
{
    private const int MaxIdLength = 40;

    private readonly HashSet<string> _ids = new(StringComparer.OrdinalIgnoreCase);

    public Policy Read(LocatedJson root)
    {
        CheckVersion(root);
        var defaultAction = RuleAction.Allow;
        List<Rule> rules = [];
        var members = Members(root, """A policy looks like { "default": "allow", "rules": [] }.""");
        foreach (var (key, member) in members)
        {
            switch (key)
            {
                case "default":
                    defaultAction = member.Scalar(RuleValues.Action);
                    break;
                case "rules" when member.Kind == JsonTokenType.StartArray:
                    rules.AddRange(member.Children.Select(ReadRule));
                    break;
                case "rules":
                    throw member.Problem("The rules belong in square brackets.");
                case "version" or "warnings":
                    break;
                default:
                    throw member.Problem($"A policy has no key {Quote(member.Name)}. Use version, default or rules.");
            }
        }

        return members.ContainsKey("default") || members.ContainsKey("rules")
            ? root.Locate(() => new Policy(defaultAction, rules))
            : throw root.Problem("This holds no policy. Give it a default, rules or both.");
    }

    // Before all else: a later format may have keys that would read as mistakes.
    private static void CheckVersion(LocatedJson root)
    {
        if (root.Children.FirstOrDefault(member => Key(member) == "version") is not { } member)
        {
            return;
        }

        if (!double.TryParse(member.Text, CultureInfo.InvariantCulture, out var version) || !double.IsInteger(version) || version < 1)
        {
            throw member.Problem($"{Quote(member.Text)} is no format version. Use {PolicyJson.Version}.");
        }

        if (version > PolicyJson.Version)
        {
            throw new PolicyException($"Line {member.Line}: Format {member.Text} comes from a newer MyAdChoices. Update this one.")
            {
                IsNewerFormat = true,
            };
        }
    }

    private Rule ReadRule(LocatedJson json)
    {
        var members = Members(json, """A rule looks like { "action": "block", "topics": ["travel"] }.""");
        var rule = new Rule { Action = default };
        foreach (var (key, member) in members.Where(entry => entry.Value.Kind != JsonTokenType.Null))
        {
            rule = key switch
            {
                "id" => rule with { Id = member.Scalar(ClaimId) },
                "action" => rule with { Action = member.Scalar(RuleValues.Action) },
                "topics" => rule with { Topics = List(member, values.Topic) },
                "subjects" => rule with { Subjects = List(member, RuleValues.Subject) },
                "about" => rule with { About = List(member, RuleValues.Phrase) },
                "classes" => rule with { Classes = List(member, RuleValues.Class) },
                "selectors" => rule with { Selectors = List(member, values.SiteInFile) },
                "advertisers" => rule with { Advertisers = List(member, values.SiteInFile) },
                "sites" => rule with { Sites = List(member, values.SiteInFile) },
                "minbits" => rule with { MinBits = member.Scalar(RuleValues.Bits) },
                "minpercentile" => rule with { MinPercentile = member.Scalar(RuleValues.Percentile) },
                "description" => rule,
                _ => throw member.Problem(
                    $"A rule has no key {Quote(member.Name)}. "
                    + "Use id, action, topics, subjects, about, classes, selectors, advertisers, sites, minBits or minPercentile."),
            };
        }

        return members.GetValueOrDefault("action") is { Kind: not JsonTokenType.Null }
            ? json.Locate(() => Policy.Check(rule))
            : throw json.Problem("This rule has no action. Add \"action\": \"block\" or \"allow\".");
    }

    private string ClaimId(string text)
    {
        var id = text.Trim();
        if (id.Length > MaxIdLength || !id.All(character => char.IsAsciiLetterOrDigit(character) || character is '-' or '_'))
        {
            throw new PolicyException($"{Quote(id)} is no id. Use up to {MaxIdLength} letters, digits and hyphens, or leave it out.");
        }

        return id.Length == 0 || _ids.Add(id) ? id : throw new PolicyException($"Two rules have the id {Quote(id)}. Change one, or leave it out.");
    }

    private static T[] List<T>(LocatedJson json, Func<string, T> read) =>
        [.. (json.Kind == JsonTokenType.StartArray ? json.Children : [json]).Select(item => item.Scalar(read)).Distinct()];

    private static OrderedDictionary<string, LocatedJson> Members(LocatedJson json, string expectedShape)
    {
        if (json.Kind != JsonTokenType.StartObject)
        {
            throw json.Problem(expectedShape);
        }

        OrderedDictionary<string, LocatedJson> members = [];
        return json.Children.FirstOrDefault(member => !members.TryAdd(Key(member), member)) is { } repeat
            ? throw repeat.Problem($"{Quote(repeat.Name)} is given twice. Keep one; several values go in square brackets.")
            : members;
    }

    // The command line's spellings (topic, min-bits) are accepted too.
    private static string Key(LocatedJson member) => string.Concat(member.Name.Trim().ToLowerInvariant().Split('-', '_')) switch
    {
        "class" => "classes",
        var key and ("topic" or "subject" or "selector" or "advertiser" or "site") => key + "s",
        var key => key,
    };
}
