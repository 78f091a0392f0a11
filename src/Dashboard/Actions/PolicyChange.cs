using MyAdChoices.Engine;
using MyAdChoices.Policies;

namespace MyAdChoices.Dashboard.Actions;

/// <summary>One change of the policy, from which its notice is made.</summary>
internal sealed record PolicyChange(AdEngine Engine, Policy Before, Policy After)
{
    public const string WhenItApplies = "Open pages follow when you return to them.";

    public static PolicyChange Make(AdEngine engine, Func<Policy, Policy> change)
    {
        var before = Policy.Empty;
        var after = engine.Policy.Update(policy => change(before = policy));
        return new PolicyChange(engine, before, after);
    }

    public bool ChangedNothing => AreAlike(Before, After);

    /// <summary>With Undo, if there is anything to undo.</summary>
    public Notice Say(string text, string tone = "good") => new(text, tone) { ChangedNothing = ChangedNothing, Undo = ChangedNothing ? null : Undo };

    private static bool AreAlike(Policy one, Policy other) => one.Default == other.Default && one.Rules.SequenceEqual(other.Rules);

    private void Undo() => Engine.Policy.Update(now => AreAlike(now, After) || AreAlike(now, Before)
        ? Before
        : throw new PolicyException("The policy has changed again since, so this cannot be undone. Edit it on the Policy page."));
}
