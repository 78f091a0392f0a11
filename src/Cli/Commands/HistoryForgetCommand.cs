using System.CommandLine;
using MyAdChoices.Cli.Browsing;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Cli.Hosting;
using MyAdChoices.Dashboard.Api;

namespace MyAdChoices.Cli.Commands;

internal sealed class HistoryForgetCommand : ICommandGroup
{
    private readonly Argument<string?> _site = new("SITE")
    {
        Description = "A domain, a host or a pasted address. Default: all history.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string?> _siteOption = PolicyOptions.Domain<string?>("--site", "The same as SITE.");
    private readonly Option<bool> _all = new("--all") { Description = "All history, as with no site." };
    private readonly Option<bool> _yes = new("--yes", "-y") { Description = "Do not ask first." };

    public string Parent => "history";

    public IEnumerable<Command> Commands() =>
    [
        new Command("forget", "Erase one site, or everything, from your history. Rules and settings are kept.")
            {
                _site, _siteOption, _all, _yes, CommonOptions.Json,
            }
            .WithExamples("history forget example.com", "history forget --all --yes")
            .Runs(RunAsync),
    ];

    // On standard error, so that the question shows even when the output is piped.
    private static async Task<bool> AgreesAsync(string? site, CancellationToken cancellation)
    {
        await Console.Error.WriteAsync(Output.Plain(site is null
            ? "Erase all your history? Learning starts again, and this cannot be undone. [y/N] "
            : $"Erase the whole site of {site} from your history? This cannot be undone. [y/N] "));
        return (await Task.Run(Console.ReadLine, cancellation).WaitAsync(cancellation))?.Trim().ToLowerInvariant() is "y" or "yes";
    }

    private async Task<int> RunAsync(CommandContext context, CancellationToken cancellation)
    {
        var arguments = context.Arguments;
        var site = (arguments.GetValue(_site), arguments.GetValue(_siteOption), arguments.GetValue(_all)) switch
        {
            (var named, null, false) => named,
            (null, var named, false) => named,
            (null, null, true) => null,
            _ => throw new UsageException("Give one site or --all, not several. Nothing was erased."),
        };
        if (!arguments.GetValue(_yes) && !Console.IsInputRedirected && !await AgreesAsync(site, cancellation))
        {
            throw new OperationCanceledException("Nothing was erased.");
        }

        await using var service = await ServiceClient.ConnectAsync(context, cancellation);
        var answer = await service.CallAsync<Forgotten>(HttpMethod.Post, "history/forget", new { site, all = site is null }, cancellation);
        var profile = BrowserProfile.PathFor(context.Folder, Platform.BrowserLocator.Find(context.Settings.RevisitBrowser));
        var leftAlone = Directory.Exists(profile) ? $" The browser that `browse` opens keeps a history of its own: clear it there, or delete {profile}." : "";
        return context.Print(answer, forgotten => Output.Line(forgotten switch
        {
            { Site: null } => $"Erased your history: {Words.Count(forgotten.Records, "record")}. Your rules and settings were kept.",
            { Records: 0 } => $"Your history did not mention {forgotten.Site}.",
            _ => $"Erased {forgotten.Site} from {Words.Count(forgotten.Records, "record")}.",
        } + leftAlone));
    }
}
