using System.CommandLine;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Cli.Hosting;
using MyAdChoices.Engine.Import;
using Spectre.Console;

namespace MyAdChoices.Cli.Commands;

internal sealed class HistoryImportCommand : ICommandGroup
{
    private readonly Argument<string[]> _files = new("FILE")
    {
        Description = "A History or places.sqlite file, or a browser's profile folder. Default: every profile that can be found.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    public string Parent => "history";

    public IEnumerable<Command> Commands() =>
    [
        new Command("import", "Learn your interests from Chrome, Edge and Firefox history. No page is fetched.") { _files, CommonOptions.Json }
            .WithExamples("history import", "history import ~/.config/chromium/Default/History")
            .Runs(RunAsync),
    ];

    private static IReadOnlyList<string> FilesAt(string path) =>
        !Directory.Exists(path) ? [path]
        : BrowserHistoryLocator.FindIn(path) is { Count: > 0 } files ? files
        : throw new HistoryImportException($"{path} holds no History or places.sqlite file. Give a browser's profile folder, or the file itself.");

    private static async Task<ImportCounts> SendAsync(ServiceClient service, List<BrowserVisit> pages, ProgressTask? bar, CancellationToken cancellation)
    {
        var counts = new ImportCounts();
        try
        {
            // The empty batch tells the service that no more follow.
            foreach (var batch in pages.Chunk(HistoryImporter.BatchSize).Append([]))
            {
                counts = counts.Plus(await service.CallAsync<ImportCounts>(HttpMethod.Post, "history/import", batch, cancellation));
                bar?.Increment(batch.Length);
            }

            return counts;
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            throw new HistoryImportException($"Stopped after importing {Visits(counts.Added)}. Run the command again to go on.");
        }
    }

    private static string Visits(int count) => count == 1 ? "1 visit" : $"{count:N0} visits";

    private static void Report(ImportCounts counts, int days)
    {
        Output.Line($"Imported {Visits(counts.Added)} from the last {days} days, {counts.WithTopic:N0} with a topic.");
        if (counts.Known + counts.Private > 0)
        {
            Output.Line($"Left out: {counts.Known:N0} already in the history, and {counts.Private:N0} on tunnelled, paused or local sites.");
        }

        if (counts.Added > 0)
        {
            Output.Line("They count for your profile, retargeting and the paranoid scenario. `myadchoices status` shows what is still to learn.");
        }
    }

    private async Task<int> RunAsync(CommandContext context, CancellationToken cancellation)
    {
        var files = context.Arguments.GetValue(_files) is { Length: > 0 } given ? [.. given.SelectMany(FilesAt)] : BrowserHistoryLocator.FindAll();
        if (files.Count == 0)
        {
            throw new HistoryImportException("No Chrome, Edge or Firefox history was found. Give its file: `myadchoices history import FILE`.");
        }

        // One unreadable profile does not hold up the others.
        var now = TimeProvider.System.GetUtcNow();
        var (found, problems) = (new List<BrowserVisit>(), new List<string>());
        foreach (var file in files)
        {
            try
            {
                var visits = BrowserHistoryReader.Read(file, now - context.Settings.KeepHistory, now);
                found.AddRange(visits);
                if (!context.Json)
                {
                    Output.Line($"{file}: {Visits(visits.Count)}");
                }
            }
            catch (HistoryImportException failure) when (files.Count > 1)
            {
                problems.Add(failure.Message);
                Output.Warning(failure.Message);
            }
        }

        var pages = found.OrderByDescending(page => page.Time).Take(BrowserHistoryReader.MaxVisits).ToList();
        if (pages.Count == BrowserHistoryReader.MaxVisits)
        {
            Output.Warning($"Only the newest {pages.Count:N0} pages are imported.");
        }

        await using var service = await ServiceClient.ConnectAsync(context, cancellation);
        var counts = context.Json || Console.IsOutputRedirected || pages.Count == 0
            ? await SendAsync(service, pages, null, cancellation)
            : await AnsiConsole.Progress().AutoClear(true)
                .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
                .StartAsync(progress => SendAsync(service, pages, progress.AddTask("Reading topics", maxValue: pages.Count), cancellation));
        if (context.Json)
        {
            Output.Json(new { files, counts.Added, counts.WithTopic, counts.Known, counts.Private, problems });
        }
        else
        {
            Report(counts, context.Settings.KeepHistory.Days);
        }

        return problems.Count == 0 ? ExitCode.Done : ExitCode.Failed;
    }
}
