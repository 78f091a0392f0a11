using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using MyAdChoices.Dashboard.Pages.Rules;
using MyAdChoices.Dashboard.Rendering;
using MyAdChoices.Engine;
using MyAdChoices.Engine.Reports;
using MyAdChoices.Policies;
using MyAdChoices.Storage;
using static MyAdChoices.Dashboard.Rendering.Wording;

namespace MyAdChoices.Dashboard.Actions;

/// <summary>The forms that change the policy. Each change can be undone from its notice.</summary>
internal sealed class PolicyActions(AdEngine engine)
{
    public const string ImportPath = "/policy/import";

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapForm("/policy/add", Save);
        routes.MapForm("/policy/remove", Remove);
        routes.MapForm("/policy/default", SetDefault);
        routes.MapForm(ImportPath, Import);
        routes.MapPost("/policy/rule", SaveFromEditorAsync);
        routes.MapPost("/policy/rule/preview", http => Html.WriteAsync<RuleEditorPage>(http));
    }

    // A mistake brings the editor back with everything that was typed.
    private async Task SaveFromEditorAsync(HttpContext http)
    {
        try
        {
            Forms.GoBack(http, await Forms.RunOnceAsync(http, () => Task.FromResult(Save(http.Request.Form))));
        }
        catch (Exception failure) when (Forms.IsExpected(failure))
        {
            http.Response.StatusCode = StatusCodes.Status400BadRequest;
            await Html.WriteAsync<RuleEditorPage>(http, (nameof(RuleEditorPage.Problem), failure.Message));
        }
    }

    private Notice Save(IFormCollection form)
    {
        var (rule, id) = (RuleForm.Read(field => form[field]).ToRule(PolicyReport.Values), form.Text("id"));
        var change = PolicyChange.Make(engine, policy => policy.Find(id) is null ? policy.Add(rule) : policy.Edit(id, rule));
        var done = $"{(change.ChangedNothing ? "You already have this rule" : "Rule saved")}: {Sentence(rule)}.";
        var saved = change.After.FindSame(rule)!;
        var idle = PolicyReport.Warnings(change.After, engine.Folder).FirstOrDefault(warning => warning.Rule == saved)?.Message;
        return (idle ?? Overruled(saved, change.After, form.Text("ad"))) is { } warning
            ? change.Say($"{done} {warning}", "warning")
            : change.Say($"{done} {PolicyChange.WhenItApplies}");
    }

    /// <summary>Names the block that still masks the ad on whose page an allow was made, or else a recent ad that the allow matches.</summary>
    private string? Overruled(Rule allow, Policy policy, string adId)
    {
        if (allow.Action != RuleAction.Allow || policy.Rules.All(rule => rule.Action == RuleAction.Allow))
        {
            return null;
        }

        var replay = AdReplay.For(policy.Rules, engine.Categorizer, engine.Settings.Strictness);
        var own = engine.Queries.FindAd(adId);
        var ads = own is null ? RulePreview.Matching(allow, engine.Queries.Ads(), replay) : [own];
        return ads.Select(ad => replay.Decide(policy, ad)).FirstOrDefault(decision => decision.Masked)?.Rule is { } block
            ? $"{(own is null ? "Some such ads stay" : "This ad stays")} masked, because a block wins: {Sentence(block)}. Narrow or remove that rule."
            : null;
    }

    private Notice Remove(IFormCollection form)
    {
        var id = form.Text("id");
        var change = PolicyChange.Make(engine, policy => policy.Find(id) is null ? policy : policy.Remove(id));
        return change.Before.Find(id) is { } removed
            ? change.Say($"Rule removed: {Sentence(removed)}.")
            : Notice.Unchanged("That rule is gone already. No rule has the id that this page knew it by.");
    }

    private Notice SetDefault(IFormCollection form)
    {
        var action = RuleValues.Action(form.Text("action"));
        return PolicyChange.Make(engine, policy => policy.WithDefault(action))
            .Say($"An ad that no rule matches is now {(action == RuleAction.Block ? "masked" : "shown")}.");
    }

    private Notice Import(IFormCollection form)
    {
        var upload = form.Files["file"] ?? throw new PolicyException("No file was chosen. Choose a policy file, then import it.");
        using var content = upload.OpenReadStream();
        var (imported, merges) = (PolicyFile.Import(content, upload.FileName, PolicyReport.Values), form.ContainsKey("merge"));

        // Only a replacement may take the place of a broken file.
        engine.Policy.Refresh();
        var change = merges
            ? PolicyChange.Make(engine, policy => policy.Merge(imported))
            : new PolicyChange(engine, engine.Policy.Current, engine.Policy.Replace(imported));
        var text = PolicyReport.DescribeImport(imported, change.Before, change.After, merges);
        return change.Say(text, change.Before.Default == change.After.Default ? "good" : "warning");
    }
}
