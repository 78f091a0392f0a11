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
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapForm("/policy/add", Save);
        routes.MapForm("/policy/remove", Remove);
        routes.MapForm("/policy/default", SetDefault);
        routes.MapForm("/policy/import", Import);
        routes.MapPost("/policy/rule", SaveFromEditorAsync);
        routes.MapPost("/policy/rule/preview", http => Html.WriteAsync<RuleEditorPage>(http));
    }

    // A mistake brings the editor back with everything that was typed.
    private async Task SaveFromEditorAsync(HttpContext http)
    {
        try
        {
            Forms.GoBack(http, Save(http.Request.Form));
        }
        catch (Exception failure) when (Forms.IsExpected(failure))
        {
            http.Response.StatusCode = StatusCodes.Status400BadRequest;
            await Html.WriteAsync<RuleEditorPage>(http, (nameof(RuleEditorPage.Problem), failure.Message));
        }
    }

    private Notice Save(IFormCollection form)
    {
        var rule = RuleForm.Read(field => form[field]).ToRule(PolicyReport.Values);
        var notice = Change(
            policy => policy.Find(form.Text("id")) is { } edited ? policy.Replace(edited.Id, rule) : policy.Add(rule),
            _ => $"Rule saved: {Sentence(rule)}. It applies when a page is next loaded.");
        var saved = engine.Policy.Current.FindSame(rule);
        return PolicyReport.Warnings(engine.Policy.Current, engine.Folder).FirstOrDefault(warning => warning.Rule == saved) is { } idle
            ? notice with { Text = $"Rule saved: {Sentence(rule)}. {idle.Message}", Tone = "warning" }
            : notice;
    }

    private Notice Remove(IFormCollection form) =>
        Change(policy => policy.Remove(form.Text("id")), before => $"Rule removed: {Sentence(before.Find(form.Text("id"))!)}.");

    private Notice SetDefault(IFormCollection form)
    {
        var action = RuleValues.Action(form.Text("action"));
        return Change(policy => policy.WithDefault(action), _ => $"An ad that no rule matches is now {(action == RuleAction.Block ? "masked" : "shown")}.");
    }

    private Notice Import(IFormCollection form)
    {
        var upload = form.Files["file"] ?? throw new PolicyException("No file was chosen. Choose a policy file, then import it.");
        using var content = upload.OpenReadStream();
        var imported = PolicyFile.Import(content, upload.FileName, PolicyReport.Values);
        var text = $"Imported {Count(imported.Rules.Count, "rule")}.";
        if (form.ContainsKey("merge"))
        {
            return Change(policy => policy.Merge(imported), _ => text);
        }

        engine.Policy.Refresh();
        var before = engine.Policy.Current;
        return Undoable(text, before, engine.Policy.Replace(imported));
    }

    private Notice Change(Func<Policy, Policy> change, Func<Policy, string> describeFromBefore)
    {
        var before = Policy.Empty;
        var after = engine.Policy.Update(policy => change(before = policy));
        return Undoable(describeFromBefore(before), before, after);
    }

    private Notice Undoable(string text, Policy before, Policy after) => new(text)
    {
        Undo = () => engine.Policy.Update(now => now.Default == after.Default && now.Rules.SequenceEqual(after.Rules)
            ? before
            : throw new PolicyException("The policy has changed again since, so this cannot be undone. Edit it on the Policy page.")),
    };
}
