using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using MyAdChoices.Dashboard.Api;
using MyAdChoices.Engine;
using static MyAdChoices.Dashboard.Rendering.Wording;

namespace MyAdChoices.Dashboard.Actions;

/// <summary>The forms that share or erase the history.</summary>
internal sealed class HistoryActions(AdEngine engine)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapForm("/population/join", JoinAsync);
        routes.MapForm("/population/leave", (_, _) => LeaveAsync());
        routes.MapForm("/forget/site", (form, _) => ForgetSiteAsync(form));
        routes.MapForm("/forget/everything", (form, _) => ForgetEverythingAsync(form));
    }

    private async Task<Notice> JoinAsync(IFormCollection form, CancellationToken cancellation)
    {
        if (!Uri.TryCreate(form.Text("server"), UriKind.Absolute, out var server))
        {
            return new Notice("That is no address. Write it like https://population.example.", "danger");
        }

        await engine.Population.JoinAsync(server, form["shown"].FirstOrDefault(), cancellation);
        return engine.Population.Status switch
        {
            { HasSentLatest: true } => new Notice("Joined, and your summary was sent."),
            { Problem: { } problem } => new Notice($"Joined. The server has not confirmed any summary. {problem}", "warning"),
            _ => new Notice($"Joined. No summary was sent: one follows daily once you have read {Count(engine.Queries.Options.MinPages, "page")}."),
        };
    }

    // Not cancelled with the request, which a second click ends.
    private async Task<Notice> LeaveAsync()
    {
        var before = engine.Population.Status;
        await engine.Population.LeaveAsync();
        return before.Server is null
            ? Notice.Unchanged("You had left already, and nothing is sent.")
            : new Notice("You have left, and the server has deleted your summary.");
    }

    private async Task<Notice> ForgetSiteAsync(IFormCollection form)
    {
        // Once forgotten, a name without a dot is no longer known, and would be refused at the second click.
        var typed = form.Text("site");
        var site = !typed.Contains('.') && Uri.CheckHostName(typed) == UriHostNameType.Dns && !engine.Queries.Knows(typed.ToLowerInvariant())
            ? null
            : TypedValues.Site(engine, typed);
        if (site is null)
        {
            return new Notice("That is no domain that your history mentions. Write it like example.com.", "danger") { ChangedNothing = true };
        }

        // A notice outlives the request, so it does not name the site.
        var changed = await engine.ForgetAsync(site);
        return changed == 0
            ? Notice.Unchanged("Your history does not mention that site.")
            : new Notice($"The site was erased from {Count(changed, "record")}.") { IsAnonymous = true };
    }

    private async Task<Notice> ForgetEverythingAsync(IFormCollection form)
    {
        const string Erased = "Your history was erased. Your rules, settings and corrections were kept.";
        if (!form.ContainsKey("sure"))
        {
            return new Notice("Nothing was erased. Tick the box first.", "warning");
        }

        await engine.ForgetAsync(site: null);
        return engine.Population.Status switch
        {
            { Server: null } => new Notice(Erased),
            { LastSent: null, Problem: null } => new Notice($"{Erased} The population server holds no summary of yours any more."),
            var status => new Notice($"{Erased} The population server may still hold your summary, and is asked again hourly. {status.Problem}", "warning"),
        };
    }
}
