using System.Globalization;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using MyAdChoices.Categorization;
using MyAdChoices.Dashboard.Api;
using MyAdChoices.Engine;
using MyAdChoices.Engine.Reports;
using static MyAdChoices.Ads.SiteNames;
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
        var duration = int.TryParse(form.Text("minutes"), out var minutes) && minutes is > 0 and <= 1440 ? TimeSpan.FromMinutes(minutes) : (TimeSpan?)null;
        try
        {
            engine.Pauses.Start(site, duration);
            return new Notice(site is null ? "Paused." : $"Paused on {Readable(site)}.");
        }
        catch (InvalidOperationException tooMany)
        {
            return new Notice(tooMany.Message, "danger");
        }
    }

    private Notice Resume(IFormCollection form)
    {
        var site = form.Text("site") is { Length: > 0 } paused ? paused : null;
        engine.Pauses.End(site);
        return (site, engine.Pauses.Current.Count) switch
        {
            (null, 0) => new Notice("Resumed."),
            (null, var left) => new Notice($"Resumed, except on the {Count(left, "site")} that you paused one by one."),
            _ when engine.Pauses.Covers(null) => new Notice($"The pause on {Readable(site)} has ended, but every site is still paused.", "warning"),
            _ => new Notice($"Resumed on {Readable(site)}."),
        };
    }

    private Notice AddTunnel(IFormCollection form)
    {
        var name = TypedValues.NewTunnel(engine, form.Text("site"));
        engine.Tunnels.Add(name);
        return new Notice($"New connections to {Readable(name)} and its subdomains are passed on unread.");
    }

    private Notice RemoveTunnel(IFormCollection form)
    {
        var name = TypedValues.SavedTunnel(engine, form.Text("site"));
        return engine.Tunnels.Remove(name)
            ? new Notice($"{Readable(name)} is no longer tunnelled.") { Undo = () => engine.Tunnels.Add(name) }
            : Notice.Unchanged($"{Readable(name)} is not tunnelled.");
    }

    private async Task<Notice> CorrectAsync(IFormCollection form)
    {
        var (site, topic) = (TypedValues.Site(engine, form.Text("site")), PolicyReport.Values.Topic(form.Text("topic")));
        if (Taxonomy.TopOf(topic) == topic)
        {
            return new Notice($"{NameOf(topic)} is a top-level topic. Choose one of its sub-topics.", "danger");
        }

        await engine.CorrectTopicAsync(site, topic);
        return new Notice($"From now on, pages and ads of {Readable(site)} are about {NameOf(topic)}. Past ones keep their topic.");
    }

    private async Task<Notice> WithdrawCorrectionAsync(IFormCollection form)
    {
        await engine.CorrectTopicAsync(form.Text("site"), topic: null);
        return new Notice($"The topic of {Readable(form.Text("site"))} is read from its pages again.");
    }

    private async Task<Notice> UpdateListsAsync(CancellationToken cancellation)
    {
        var failed = (await engine.Lists.UpdateAsync(cancellation)).Where(update => update.Problem is not null).ToList();
        return failed.Count == 0
            ? new Notice("The lists are up to date.")
            : new Notice($"Not updated: {string.Join(", ", failed.Select(update => update.Name))}. {failed[0].Problem}", "warning");
    }

    private string? OptionalSite(IFormCollection form) => form.Text("site") is { Length: > 0 } site ? TypedValues.Site(engine, site) : null;
}
