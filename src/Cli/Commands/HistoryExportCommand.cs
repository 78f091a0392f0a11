using System.CommandLine;
using System.Text;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Cli.Hosting;

namespace MyAdChoices.Cli.Commands;

internal sealed class HistoryExportCommand : ICommandGroup
{
    private readonly Argument<string?> _file = new("FILE")
    {
        Description = "Where to write it, readable only by you. Default: standard output.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string?> _format = new("--format") { Description = "Default: csv for a FILE that ends in .csv, otherwise json." };
    private readonly Option<bool> _visits = new("--visits") { Description = "In CSV, a row for each visit in place of each ad." };

    public HistoryExportCommand() => _format.AcceptOnlyFromAmong("json", "csv");

    public string Parent => "history";

    public IEnumerable<Command> Commands() =>
    [
        new Command("export", "Write your visits and ads as JSON, or as CSV for a spreadsheet.") { _file, _format, _visits, CommonOptions.Json }
            .WithExamples("history export history.json", "history export ads.csv", "history export --format csv --visits")
            .Runs(RunAsync),
    ];

    private async Task<int> RunAsync(CommandContext context, CancellationToken cancellation)
    {
        var file = context.Arguments.GetValue(_file);
        var target = ExportFile.Named(file, context.Folder.Path, "history export");
        var isCsv = context.Arguments.GetValue(_format) is { } format ? format == "csv"
            : !context.Json && file?.EndsWith(".csv", StringComparison.OrdinalIgnoreCase) == true;
        var route = (isCsv, context.Arguments.GetValue(_visits)) switch
        {
            (true, _) when context.Json => throw new UsageException("--json and --format csv exclude each other. Give one."),
            (true, true) => "history/visits.csv",
            (true, false) => "history/ads.csv",
            (false, true) => throw new UsageException("--visits is for CSV; the JSON always holds the visits. Add --format csv."),
            (false, false) => "history",
        };

        byte[] content;
        await using (var service = await ServiceClient.ConnectAsync(context, cancellation))
        {
            using var response = await service.SendAsync(HttpMethod.Get, route, null, cancellation);
            content = await response.Content.ReadAsByteArrayAsync(cancellation);
        }

        if (target is not null)
        {
            // Without the mark, Excel reads UTF-8 as a legacy code page.
            target.Save(isCsv ? [.. Encoding.UTF8.Preamble, .. content] : [.. content, (byte)'\n']);
            Output.Line($"Wrote {target.Path}. It shows your browsing, so take care where you share it.");
        }
        else if (isCsv && !Console.IsOutputRedirected)
        {
            Array.ForEach(Encoding.UTF8.GetString(content).TrimEnd().Split("\r\n"), Output.Line);
        }
        else
        {
            await using var output = Console.OpenStandardOutput();
            await output.WriteAsync(content, cancellation);
            output.Write(isCsv ? [] : "\n"u8);
        }

        return ExitCode.Done;
    }
}
