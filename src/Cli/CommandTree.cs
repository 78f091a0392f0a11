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
        "policy", "ads", "selectors", "topics", "history", "lists", "population", "ca", "system-proxy", "service", "inspect",
    ];

    public static RootCommand Build()
    {
        var root = new RootCommand("See why each ad reached you, and hide only the kinds that you object to.") { CommonOptions.DataDir, CommonOptions.Set };
        var commands = typeof(CommandTree).Assembly.GetTypes()
            .Where(type => type.IsClass && type.IsAssignableTo(typeof(ICommandGroup)))
            .OrderBy(type => type.Name, StringComparer.Ordinal)
            .SelectMany(type => ((ICommandGroup)Activator.CreateInstance(type)!).Commands())
            .GroupBy(command => command.Name)
            .OrderBy(sameName => (uint)Array.IndexOf(Order, sameName.Key));
        foreach (var sameName in commands)
        {
            var parent = sameName.MaxBy(command => command.Description?.Length ?? 0)!;
            foreach (var subcommand in sameName.Where(command => command != parent).SelectMany(command => command.Subcommands))
            {
                parent.Add(subcommand);
            }

            root.Add(parent);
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
                ProcessTerminationTimeout = TimeSpan.FromSeconds(15),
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
