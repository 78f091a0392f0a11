using System.CommandLine;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Cli.Hosting;
using MyAdChoices.Dashboard;
using MyAdChoices.DemoWeb;
using MyAdChoices.Engine.Configuration;
using MyAdChoices.Platform;
using MyAdChoices.Storage;

namespace MyAdChoices.Cli.Browsing;

internal sealed class DemoCommand : ICommandGroup
{
    public IEnumerable<Command> Commands() =>
    [
        new Command("demo", "Try it on a simulated web, with a throwaway history. Your own data folder is not used.")
            .WithExamples("demo", "demo --set Detection:Model=paper")
            .Runs(RunAsync),
    ];

    private static async Task<int> RunAsync(CommandContext context, CancellationToken cancellation)
    {
        var throwaway = Directory.CreateTempSubdirectory("myadchoices-demo-");
        List<DirectoryInfo> leftovers = [throwaway];
        try
        {
            await ShowAsync(DataFolder.Open(throwaway.FullName), context.Overrides, leftovers, cancellation);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            // Ctrl+C is how the demo ends, at any stage.
        }
        finally
        {
            foreach (var folder in leftovers.Where(folder => Directory.Exists(folder.FullName)))
            {
                await DeleteAsync(folder);
            }
        }

        return ExitCode.Done;
    }

    /// <param name="leftovers">Gains the browser's profile, which for a snap is outside <paramref name="folder"/>.</param>
    private static async Task ShowAsync(DataFolder folder, IReadOnlyList<string> typed, List<DirectoryInfo> leftovers, CancellationToken cancellation)
    {
        await using var web = await DemoWebServer.StartAsync(new DemoWebOptions { HasUntargetedNetwork = true });
        var onDemoWeb = web.WriteSettings(folder.Path);

        // Free ports, so that the demo neither collides with the person's service nor receives their real browsing.
        var settings = Settings.Load(null, ["Proxy:Port=0", "Dashboard:Port=0", .. typed, .. onDemoWeb]);
        var whileLearning = Settings.Load(null, [.. typed, .. onDemoWeb, .. DemoHistory.Overrides(folder)]);

        Output.Line($"Reading {DemoHistory.Pages} pages of a simulated web through the proxy, to have a history to judge ads by.");
        await DemoHistory.CreateAsync(web, folder, whileLearning, ShowProgress, cancellation);
        await using var service = await RunningService.StartAsync(folder, settings, cancellation);
        await service.Engine.Loaded;
        service.Engine.Categorizer.WarmUp();

        var address = service.Address;
        var executable = BrowserLocator.Find(settings.RevisitBrowser);
        var profile = new BrowserProfile(folder, address.ProxyPort, executable);
        leftovers.Add(new DirectoryInfo(profile.Path));
        profile.AllowTracking();
        Explain(folder, address);

        if (executable is null || !BrowserLocator.HasDisplay)
        {
            ExplainHowToConnect(executable, profile, web.TourUrl, SignInUrl());
            await Task.Delay(Timeout.Infinite, cancellation);
            return;
        }

        using var window = await BrowserWindow.OpenAsync(executable, profile, [web.TourUrl, profile.PageLeadingTo(SignInUrl())], cancellation);
        Output.Line("Close the browser or press Ctrl+C to stop. The demo's history is then deleted.");
        await window.KeepOpenAsync(cancellation);

        string SignInUrl() => DashboardServer.SignInUrl(address.DashboardPort, folder.Token);
    }

    private static void ShowProgress(int pages)
    {
        if (!Console.IsOutputRedirected)
        {
            Console.Out.Write($"\r  {pages} of {DemoHistory.Pages}{(pages == DemoHistory.Pages ? Environment.NewLine : "")}");
        }
    }

    private static void Explain(DataFolder folder, ServiceAddress address)
    {
        Output.Line();
        Output.Line("In this history you read mostly about trains, baking and fitness, and once visited a shoe shop.");
        Output.Line("  Red badge     chosen from your reading, or retargeted by a site that you visited");
        Output.Line("  Green badge   anyone might have got it");
        Output.Line("  Orange badge  undecided");
        Output.Line($"  Dark mask     blocked by the demo's one rule, on {DemoHistory.BlockedTopic}");
        Output.Line();
        Output.Line($"Proxy:     127.0.0.1:{address.ProxyPort}");
        Output.Line($"Dashboard: http://127.0.0.1:{address.DashboardPort}/");
        Output.Line($"Commands:  myadchoices ads --data-dir {Quoted(folder.Path)}");
        Output.Line();
    }

    private static void ExplainHowToConnect(string? executable, BrowserProfile profile, string tourUrl, string signInUrl)
    {
        Output.Line(executable is null
            ? "No Chrome, Edge or Chromium was found. With one installed, connect like this:"
            : "There is no display. From a desktop on this machine, connect like this:");
        string[] command = [executable ?? "chromium", .. profile.Switches, tourUrl];
        Output.Line($"  {string.Join(' ', command.Select(Quoted))}");
        Output.Line("From another machine, forward both ports with `ssh -L` first, and give --user-data-dir an empty folder there.");
        Output.Line($"Sign in to the dashboard: {signInUrl}");
        Output.Line("Press Ctrl+C to stop. The demo's history is then deleted.");
    }

    private static string Quoted(string argument) =>
        argument.All(letter => char.IsAsciiLetterOrDigit(letter) || "-_=+:/.,".Contains(letter)) ? argument
        : OperatingSystem.IsWindows() ? $"\"{argument}\""
        : $"'{argument.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    // A browser's helper processes go on writing for a moment after it has closed.
    private static async Task DeleteAsync(DirectoryInfo folder)
    {
        for (var attempt = 0; attempt < 10; attempt++)
        {
            try
            {
                folder.Delete(recursive: true);
                return;
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
            {
                await Task.Delay(200);
            }
        }

        Output.Warning($"{folder.FullName} is still in use. Delete it once the demo's browser is closed.");
    }
}
