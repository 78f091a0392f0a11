using System.CommandLine;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Engine.Lists;
using MyAdChoices.Proxy;
using Serilog.Core;

namespace MyAdChoices.Cli.Commands;

/// <summary><c>lists update</c> and <c>lists show</c>. They work on the files, which a running service watches.</summary>
internal sealed class ListCommands : ICommandGroup
{
    public IEnumerable<Command> Commands() =>
    [
        new Command("lists", "The lists that say what is an ad, a tracker and a site.")
        {
            new Command("update", "Download EasyList, EasyPrivacy and the public suffix list, if they have changed.") { CommonOptions.Json }
                .WithExamples("lists update")
                .Runs((context, cancellation) => RunAsync(context, store => store.UpdateAsync(cancellation))),
            new Command("show", "Show the lists in use, with how many rules each gave and how many lines were skipped.") { CommonOptions.Json }
                .WithExamples("lists show")
                .Runs((context, _) => RunAsync(context, _ => Task.FromResult<IReadOnlyList<ListUpdate>>([]))),
        },
    ];

    private static async Task<int> RunAsync(CommandContext context, Func<ListStore, Task<IReadOnlyList<ListUpdate>>> update)
    {
        using var handler = new Upstream(context.Settings.Upstream).CreateHandler(AddressPolicy.Any);
        var store = new ListStore(context.Folder.ListsFolder, context.Settings.ListFiles, handler, TimeProvider.System, Logger.None);
        var updates = await update(store);
        if (context.Json)
        {
            Output.Json(new { updates, lists = store.Status });
        }
        else
        {
            foreach (var done in updates.Where(done => done.Outcome != ListOutcome.Failed))
            {
                Output.Line($"{done.Name} {(done.Outcome == ListOutcome.Updated ? "was updated" : "is up to date")}.");
            }

            Output.Table(
                ["List", "Rules", "Skipped", "Updated", "Source"],
                store.Status.Select(list => new[] { list.Name, $"{list.Rules:N0}", $"{list.Skipped:N0}", $"{list.Updated?.ToLocalTime():yyyy-MM-dd HH:mm}", list.Source }));
        }

        var failures = updates.Where(done => done.Outcome == ListOutcome.Failed).GroupBy(done => done.Problem, done => done.Name)
            .Select(names => $"{string.Join(" and ", names)} ({names.Key})").ToList();
        return failures.Count == 0
            ? ExitCode.Done
            : throw new IOException($"Could not update {string.Join(", ", failures)}. The lists you have stay in use; check the connection or Upstream:Proxy, and try again.");
    }
}
