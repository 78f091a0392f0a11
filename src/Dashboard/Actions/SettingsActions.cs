using System.Globalization;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using MyAdChoices.Categorization;
using MyAdChoices.Dashboard.Api;
using MyAdChoices.Engine;
using MyAdChoices.Engine.Reports;
using static MyAdChoices.Dashboard.Rendering.Wording;

namespace MyAdChoices.Dashboard.Actions;

/// <summary>The forms of the Settings page.</summary>
internal sealed class SettingsActions(AdEngine engine)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapForm("/settings/detection", SetDetection);
        routes.MapForm("/settings/consent", SetConsent);
        routes.MapForm("/pause", Pause);
        routes.MapForm("/resume", Resume);
        routes.MapForm("/tunnels/add", AddTunnel);
        routes.MapForm("/tunnels/remove", RemoveTunnel);
        routes.MapForm("/corrections/set", (form, _) => CorrectAsync(form));
        routes.MapForm("/corrections/remove", (form, _) => WithdrawCorrectionAsync(form));
        routes.MapForm("/lists/update", (_, cancellation) => UpdateListsAsync(cancellation));
        routes.MapForm("/population/join", JoinAsync);
        routes.MapForm("/population/leave", (_, cancellation) => LeaveAsync(cancellation));
        routes.MapForm("/forget/site", (form, _) => ForgetSiteAsync(form));
        routes.MapForm("/forget/everything", (form, _) => ForgetEverythingAsync(form));
    }

    private Notice SetDetection(IFormCollection form)
    {
        // Checked first, so that a mistake in it leaves the scenario as it was too.
        if (!decimal.TryParse(form.Text("percent"), NumberStyles.Float, CultureInfo.InvariantCulture, out var percent) || percent is < 0 or > 100)
        {
            return new Notice("The share of pages to revisit must be a number from 0 to 100. Nothing was changed.", "danger");
        }

        engine.ChangeSetting("Detection:Scenario", form.Text("scenario"));
        engine.ChangeSetting("Revisit:Ratio", (percent / 100).ToString(CultureInfo.InvariantCulture));
        return new Notice("Saved. It applies from the next ad.");
    }

    private Notice SetConsent(IFormCollection form)
    {
        engine.ChangeSetting("Revisit:Consent", form.Text("consent"));
        return new Notice("Saved. It applies from the next revisit.");
    }

    private Notice Pause(IFormCollection form)
    {
        var site = OptionalSite(form);
        engine.Pauses.Start(site, int.TryParse(form.Text("minutes"), out var minutes) && minutes is > 0 and <= 1440 ? TimeSpan.FromMinutes(minutes) : null);
        return new Notice(site is null ? "Paused." : $"Paused on {site}.");
    }

    private Notice Resume(IFormCollection form)
    {
        var site = form.Text("site") is { Length: > 0 } paused ? paused : null;
        engine.Pauses.End(site);
        return new Notice(site is null ? "Resumed." : $"Resumed on {site}.");
    }

    private Notice AddTunnel(IFormCollection form)
    {
        engine.Tunnels.Add(form.Text("site"));
        return new Notice($"New connections to {form.Text("site")} are passed on unread.");
    }

    private Notice RemoveTunnel(IFormCollection form)
    {
        var site = form.Text("site");
        return engine.Tunnels.Remove(site)
            ? new Notice($"{site} is no longer tunnelled.") { Undo = () => engine.Tunnels.Add(site) }
            : new Notice($"{site} was not tunnelled.", "warning");
    }

    private async Task<Notice> CorrectAsync(IFormCollection form)
    {
        var (site, topic) = (TypedValues.Site(engine, form.Text("site")), PolicyReport.Values.Topic(form.Text("topic")));
        if (Taxonomy.TopOf(topic) == topic)
        {
            return new Notice($"{NameOf(topic)} is a top-level topic. Choose one of its sub-topics.", "danger");
        }

        await engine.CorrectTopicAsync(site, topic);
        return new Notice($"From now on, pages and ads of {site} are about {NameOf(topic)}. Past ones keep their topic.");
    }

    private async Task<Notice> WithdrawCorrectionAsync(IFormCollection form)
    {
        await engine.CorrectTopicAsync(form.Text("site"), topic: null);
        return new Notice($"The topic of {form.Text("site")} is read from its pages again.");
    }

    private async Task<Notice> UpdateListsAsync(CancellationToken cancellation)
    {
        var failed = (await engine.Lists.UpdateAsync(cancellation)).Where(update => update.Problem is not null).ToList();
        return failed.Count == 0
            ? new Notice("The lists are up to date.")
            : new Notice($"Not updated: {string.Join(", ", failed.Select(update => update.Name))}. {failed[0].Problem}", "warning");
    }

    private async Task<Notice> JoinAsync(IFormCollection form, CancellationToken cancellation)
    {
        if (!Uri.TryCreate(form.Text("server"), UriKind.Absolute, out var server))
        {
            return new Notice("That is no address. Write it like https://population.example.", "danger");
        }

        await engine.Population.JoinAsync(server, cancellation);
        return engine.Population.Status.Problem is { } problem ? new Notice($"Joined, but nothing was sent. {problem}", "warning") : new Notice("Joined.");
    }

    private async Task<Notice> LeaveAsync(CancellationToken cancellation)
    {
        await engine.Population.LeaveAsync(cancellation);
        return new Notice("You have left, and the server has deleted your summary.");
    }

    private async Task<Notice> ForgetSiteAsync(IFormCollection form)
    {
        // A notice outlives the request, so it does not name the site.
        var changed = await engine.ForgetAsync(TypedValues.Site(engine, form.Text("site")));
        return changed == 0 ? new Notice("Your history did not mention that site.", "warning") : new Notice($"The site was erased from {Count(changed, "record")}.");
    }

    private async Task<Notice> ForgetEverythingAsync(IFormCollection form)
    {
        if (!form.ContainsKey("sure"))
        {
            return new Notice("Nothing was erased. Tick the box first.", "warning");
        }

        await engine.ForgetAsync(site: null);
        return new Notice("Your history was erased. Your rules and settings were kept.");
    }

    private string? OptionalSite(IFormCollection form) => form.Text("site") is { Length: > 0 } site ? TypedValues.Site(engine, site) : null;
}
