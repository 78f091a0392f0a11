using System.Text.Json;
using System.Text.Json.Nodes;
using MyAdChoices.Detection;

namespace MyAdChoices.Policies.Json;

/// <summary>The policy as JSON: in its file, in exports and in the API.</summary>
public static class PolicyJson
{
    public const int Version = 1;
    public const int MaxBytes = 1024 * 1024;

    private static readonly JsonSerializerOptions Readable = new() { WriteIndented = true, NewLine = "\n" };

    /// <summary>Accepts comments and trailing commas. Gives the whole policy or nothing.</summary>
    /// <exception cref="PolicyException">The message starts with the line at fault.</exception>
    public static Policy Parse(string text, RuleValues values) =>
        string.IsNullOrWhiteSpace(text)
            ? throw new PolicyException("""Line 1: The file is empty. The least policy is { "default": "allow" }.""")
            : new PolicyReader(values).Read(LocatedJson.Parse(text));

    public static string Write(Policy policy) => ToJson(policy).ToJsonString(Readable) + "\n";

    /// <param name="nameOfTopic">When given, each rule also gets a "description", which reading ignores.</param>
    public static JsonObject ToJson(Policy policy, Func<string, string>? nameOfTopic = null) => new()
    {
        ["version"] = Version,
        ["default"] = RuleValues.NameOf(policy.Default),
        ["rules"] = new JsonArray([.. policy.Rules.Select(rule => ToJson(rule, nameOfTopic))]),
    };

    public static JsonObject ToJson(Rule rule, Func<string, string>? nameOfTopic = null)
    {
        KeyValuePair<string, JsonNode?>[] members =
        [
            new("id", rule.Id),
            new("action", RuleValues.NameOf(rule.Action)),
            new("topics", List(rule.Topics)),
            new("subjects", List(rule.Subjects)),
            new("about", List(rule.About)),
            new("classes", List([.. rule.Classes.Select(AdClassNames.ToName)])),
            new("selectors", List(rule.Selectors)),
            new("advertisers", List(rule.Advertisers)),
            new("sites", List(rule.Sites)),
            new("minBits", rule.MinBits),
            new("minPercentile", rule.MinPercentile),
            new("description", nameOfTopic is null ? null : rule.Describe(nameOfTopic)),
        ];
        return new JsonObject(members.Where(member => member.Value is not null));
    }

    private static JsonArray? List(IReadOnlyList<string> values) =>
        values.Count == 0 ? null : new JsonArray([.. values.Select(value => (JsonNode)value)]);
}
