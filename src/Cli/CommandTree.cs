using System.CommandLine;
using MyAdChoices.Cli.Framework;

namespace MyAdChoices.Cli;

/// <summary>Puts the commands together, and turns every failure into one line and an exit code.</summary>
internal static class CommandTree
{
    // The order of `--help`: what a newcomer needs comes first.
    private static readonly string[] Order =
    [
        "demo", "browse", "run", "setup", "uninstall", "status", "dashboard", "doctor", "pause", "resume",
        "policy", "ads", "selectors", "topics", "tunnels", "history", "lists", "population", "ca", "system-proxy", "service", "inspect",
    ];

    public static RootCommand Build()
    {
        var root = new RootCommand("See why each ad reached you, and hide only the kinds that you object to.") { CommonOptions.DataDir, CommonOptions.Set };
        List<Command> topLevel =
        [
            new("history", "Import your browsers' history, export what was recorded, or erase it."),
            new("inspect", "Explain what the product makes of an input, with no network and no history."),
        ];
        var groups = typeof(CommandTree).Assembly.GetTypes()
            .Where(type => type.IsClass && type.IsAssignableTo(typeof(ICommandGroup)))
            .OrderBy(type => type.Name, StringComparer.Ordinal)
            .Select(type => (ICommandGroup)Activator.CreateInstance(type)!);
        foreach (var group in groups)
        {
            var siblings = group.Parent is null ? topLevel : topLevel.Single(command => command.Name == group.Parent).Subcommands;
            foreach (var command in group.Commands())
            {
                siblings.Add(command);
            }
        }

        foreach (var command in topLevel.OrderBy(command => (uint)Array.IndexOf(Order, command.Name)))
        {
            root.Add(command);
        }

        HelpExamples.AddTo(root);
        return root;
    }

    public static async Task<int> RunAsync(string[] arguments)
    {
        // No response files: an argument that starts with @ is only text.
        var parsed = Build().Parse(arguments.Length == 0 ? ["--help"] : arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        try
        {
            if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
            {
                throw UsageException.Of(parsed);
            }

            return await parsed.InvokeAsync(new InvocationConfiguration
            {
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = CommandActions.StopLimit,
            });
        }
        catch (Exception failure)
        {
            await Console.Error.WriteLineAsync($"myadchoices: {Output.Plain(failure.Unwrapped().Message)}");
            return ExitCode.Of(failure);
        }
    }

    private static Exception Unwrapped(this Exception failure) =>
        failure is AggregateException or TypeInitializationException ? failure.GetBaseException() : failure;
}
