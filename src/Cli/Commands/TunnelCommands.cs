using System.CommandLine;
using MyAdChoices.Ads;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Cli.Hosting;
using MyAdChoices.Dashboard.Api;
using MyAdChoices.Proxy;
using Serilog.Core;

namespace MyAdChoices.Cli.Commands;

internal sealed class TunnelCommands : ICommandGroup
{
    private readonly Argument<string> _site = new("SITE") { Description = "A name, which covers its subdomains. A pasted address stands for its whole site." };
    private readonly Option<bool> _all = new("--all") { Description = "Also the bundled sensitive sites, which --json always includes." };

    public IEnumerable<Command> Commands() =>
    [
        new Command("tunnels", "Choose the sites whose HTTPS is passed on unread, such as your bank's.")
        {
            new Command("list", "List the sites that you added, and those learned because reading them failed.") { _all, CommonOptions.Json }
                .WithExamples("tunnels list", "tunnels list --all")
                .Runs(ListAsync),
            new Command("add", "Never decrypt a site.") { _site, CommonOptions.Json }
                .WithExamples("tunnels add bank.example")
                .Runs((context, cancellation) => ChangeAsync(context, "tunnels/add", DescribeAdding, cancellation)),
            new Command("remove", "Read a site again, whichever list named it.") { _site, CommonOptions.Json }
                .WithExamples("tunnels remove bank.example")
                .Runs((context, cancellation) => ChangeAsync(context, "tunnels/remove", DescribeRemoving, cancellation)),
        },
    ];

    private static string DescribeAdding(TunnelChange change) => change.Added is [var added, ..]
        ? $"New connections to {SiteNames.Readable(added.Pattern)} and its subdomains are passed on unread."
        : "That site was tunnelled already.";

    private static string DescribeRemoving(TunnelChange change) =>
        $"New connections to {(change.Removed is [var removed, ..] ? SiteNames.Readable(removed.Pattern) : "that site")} are read again.";

    private async Task<int> ChangeAsync(CommandContext context, string route, Func<TunnelChange, string> describe, CancellationToken cancellation)
    {
        var site = context.Arguments.GetRequiredValue(_site);
        if (site.StartsWith('-'))
        {
            throw new UsageException($"\"{site}\" is not an option here. Give a site, such as bank.example.");
        }

        await using var service = await ServiceClient.ConnectAsync(context, cancellation);
        return context.Print(await service.CallAsync<TunnelChange>(HttpMethod.Post, route, new { site }, cancellation), change => Output.Line(describe(change)));
    }

    private async Task<int> ListAsync(CommandContext context, CancellationToken cancellation)
    {
        await using var service = await ServiceClient.ConnectAsync(context, cancellation);
        if (new TunnelList(context.Folder.Path, TimeProvider.System, Logger.None).Problem is { } problem)
        {
            Output.Warning(problem);
        }

        return context.Print(await service.GetAsync<TunnelEntry[]>("tunnels", cancellation), entries =>
        {
            var shown = entries.Where(entry => entry.Origin != TunnelOrigin.Bundled || context.Arguments.GetValue(_all)).ToList();
            if (shown.Count == 0)
            {
                Report.Note("You have added no site, and none was learned. `myadchoices tunnels add SITE` adds one.");
            }
            else
            {
                Output.Table(["Site", "Why", "Until"], shown.Select(entry => new[] { SiteNames.Readable(entry.Pattern), entry.Reason, entry.Expires is { } end ? Words.Time(end) : "" }));
            }

            if (shown.Count < entries.Length)
            {
                Report.Note($"{entries.Length - shown.Count:N0} bundled sensitive sites are passed on unread too. --all lists them.");
            }
        });
    }
}
