using System.CommandLine;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Cli.Hosting;
using MyAdChoices.Dashboard;
using MyAdChoices.Platform;

namespace MyAdChoices.Cli.Browsing;

internal sealed class BrowseCommand : ICommandGroup
{
    private readonly Argument<string?> _url = new("URL") { Description = "A page to open.", Arity = ArgumentArity.ZeroOrOne };

    public IEnumerable<Command> Commands() =>
    [
        new Command("browse", "Open a separate browser profile that uses the proxy. Changes nothing on the system.") { _url }
            .WithExamples("browse", "browse https://example.com")
            .Runs(RunAsync),
    ];

    /// <summary>As an address bar reads it. Anything else might reach the browser as a switch.</summary>
    private static string WebAddress(string typed) =>
        Uri.TryCreate(typed.Contains("://", StringComparison.Ordinal) ? typed : $"https://{typed}", UriKind.Absolute, out var url)
        && url.Scheme is "http" or "https" && !url.Host.StartsWith('-')
            ? url.AbsoluteUri
            : throw new UsageException($"\"{typed}\" is not a web address. Write one such as https://example.com.");

    private async Task<int> RunAsync(CommandContext context, CancellationToken cancellation)
    {
        string[] pages = context.Arguments.GetValue(_url) is { } typed ? [WebAddress(typed.Trim())] : [];
        var configured = context.Settings.RevisitBrowser;
        var executable = BrowserLocator.Find(configured) ?? throw new IOException(configured is null
            ? "No Chrome, Edge or Chromium was found. Install one or name it in Revisit:Browser; for any other browser, use `myadchoices setup`."
            : $"Revisit:Browser is {configured}, which was not found. Set it to Chrome, Edge or Chromium.");

        var (folderLock, running) = await ServiceAddress.LockOrFindAsync(context.Folder, cancellation);
        folderLock?.Dispose();
        await using var own = running is null ? await RunningService.StartAsync(context.Folder, context.Settings, cancellation) : null;
        var service = running ?? own!.Address;

        var profile = new BrowserProfile(context.Folder, service.ProxyPort, executable);
        var dashboard = profile.PageLeadingTo(DashboardServer.SignInUrl(service.DashboardPort, context.Folder.Token));
        using var window = await BrowserWindow.OpenAsync(executable, profile, [.. pages, dashboard], cancellation);
        Output.Line($"Opened a browser that uses the proxy at 127.0.0.1:{service.ProxyPort}. Your other browsers are as they were.");
        Output.Line("Its notice about a command-line flag is expected: by that flag, this profile alone trusts the proxy.");
        if (own is not null)
        {
            Output.Line("Close the browser or press Ctrl+C to stop.");
            await window.KeepOpenAsync(cancellation);
        }

        return ExitCode.Done;
    }
}
