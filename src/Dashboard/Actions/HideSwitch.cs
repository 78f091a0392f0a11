using Microsoft.AspNetCore.Http;
using MyAdChoices.Categorization;
using MyAdChoices.Detection;
using MyAdChoices.Policies;

namespace MyAdChoices.Dashboard.Actions;

/// <summary>
/// One thing that the first screen can hide: a subject, a phrase or a class. It is on when a block rule has it and no other kind of
/// condition, so a rule from a preset or the command line counts too.
/// </summary>
/// <param name="Field">The condition, named as in <see cref="RuleForm"/>.</param>
internal sealed record HideSwitch(string Field, string Value)
{
    private static readonly string[] Fields = ["subject", "about", "class"];

    public static HideSwitch Retargeted { get; } = new("class", AdClass.Retargeted.ToName());

    public static HideSwitch Targeted { get; } = new("class", AdClass.InterestBased.ToName());

    public Rule Rule => Blocking([Value]);

    /// <summary>The ads that it hides, as the object of a sentence.</summary>
    public string Ads => Field switch
    {
        "subject" => $"ads about {Subjects.NameOf(Value)}",
        "about" => $"ads about \"{Value}\"",
        _ => this == Targeted ? "targeted ads" : $"{Value} ads",
    };

    /// <exception cref="PolicyException">The form names nothing, or nothing that can be hidden.</exception>
    public static HideSwitch Read(IFormCollection form)
    {
        var field = Fields.FirstOrDefault(form.ContainsKey, "about");
        var rule = new HideSwitch(field, form.Text(field) is { Length: > 0 } value
            ? value
            : throw new PolicyException("Name what the ads are about, such as \"hair loss\".")).Rule;
        return new HideSwitch(field, RuleForm.Fields(rule)[field].Single());
    }

    public static IReadOnlyList<HideSwitch> AllOn(Policy policy) => [.. policy.Rules.SelectMany(In).Distinct()];

    public Policy TurnOn(Policy policy) => AllOn(policy).Any(IsSame) ? policy : policy.Add(Rule);

    /// <summary>A rule that has other values keeps those.</summary>
    public Policy TurnOff(Policy policy) => policy.Rules.Where(rule => In(rule).Any(IsSame)).Aggregate(policy, (changed, rule) =>
        In(rule).Where(other => !IsSame(other)).Select(other => other.Value).ToArray() is { Length: > 0 } rest
            ? changed.Edit(rule.Id, Blocking(rest))
            : changed.Remove(rule.Id));

    private static IEnumerable<HideSwitch> In(Rule rule) =>
        rule.Action == RuleAction.Block && RuleForm.Fields(rule).Where(field => field.Key != "action").ToList() is [var only] && Fields.Contains(only.Key)
            ? only.Select(value => new HideSwitch(only.Key, value))
            : [];

    private bool IsSame(HideSwitch other) => Field == other.Field && Value.Equals(other.Value, StringComparison.OrdinalIgnoreCase);

    private Rule Blocking(string[] values) =>
        RuleForm.Read(name => name == Field ? values : []).ToRule(Engine.Reports.PolicyReport.Values);
}
