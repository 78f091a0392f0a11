using System.CommandLine;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Cli.Hosting;
using MyAdChoices.Dashboard;
using MyAdChoices.Platform;

namespace MyAdChoices.Cli.Commands;

internal sealed class DashboardCommand : ICommandGroup
{
    private readonly Option<bool> _print = new("--print") { Description = "Print the link in place of opening it." };

    public IEnumerable<Command> Commands() =>
    [
        new Command("dashboard", "Open the dashboard in your browser, signed in.") { _print, CommonOptions.Json }
            .WithExamples("dashboard", "dashboard --print")
            .Runs(RunAsync),
    ];

    private static bool TryOpen(string url)
    {
        try
        {
            BrowserLocator.OpenInDefaultBrowser(url);
            return true;
        }
        catch (InvalidOperationException failure)
        {
            Output.Warning(failure.Message);
            return false;
        }
    }

    private async Task<int> RunAsync(CommandContext context, CancellationToken cancellation)
    {
        var (held, service) = await ServiceAddress.LockOrFindAsync(context.Folder, cancellation);
        held?.Dispose();
        if (service is null)
        {
            throw new IOException("MyAdChoices is not running. Start it with `myadchoices browse`, `myadchoices run` or `myadchoices service start`.");
        }

        var url = DashboardServer.SignInUrl(service.DashboardPort, context.Folder.Token);
        return context.Print(new { url }, _ =>
        {
            if (!context.Arguments.GetValue(_print) && BrowserLocator.HasDisplay && TryOpen(url))
            {
                Output.Line("Opening the dashboard in your browser. If nothing appears, `myadchoices dashboard --print` gives the link.");
                return;
            }

            Output.Line(url);
            Report.Note("Open this link on this machine within ten minutes. It signs one browser in.");
        });
    }
}
