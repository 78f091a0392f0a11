using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using MyAdChoices.Engine;
using MyAdChoices.Policies;

namespace MyAdChoices.Dashboard.Actions;

/// <summary>The forms of the first screen. Each says which state it wants, so a second click or a stale tab cannot flip a switch back.</summary>
internal sealed class HideActions(AdEngine engine)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapForm("/hide/on", TurnOn);
        routes.MapForm("/hide/off", TurnOff);
        routes.MapForm("/hide/strictness", SetStrictness);
    }

    private Notice TurnOn(IFormCollection form)
    {
        var hidden = HideSwitch.Read(form);
        var change = PolicyChange.Make(engine, hidden.TurnOn);
        return change.Say(change.ChangedNothing ? $"You already hide {hidden.Ads}." : $"You now hide {hidden.Ads}. {PolicyChange.WhenItApplies}");
    }

    private Notice TurnOff(IFormCollection form)
    {
        var hidden = HideSwitch.Read(form);
        var change = PolicyChange.Make(engine, hidden.TurnOff);
        var rest = change.After.Default == RuleAction.Block ? " They stay masked, because your default masks every ad."
            : change.After.BlocksAnything ? " Your other rules still apply."
            : "";
        return change.Say($"The switch for {hidden.Ads} is off.{rest}");
    }

    private Notice SetStrictness(IFormCollection form)
    {
        engine.ChangeSetting("Policy:Strictness", form.Text("strictness"));
        return new Notice($"Strictness is now {engine.Settings.Strictness.ToString().ToLowerInvariant()}. {PolicyChange.WhenItApplies}");
    }
}
