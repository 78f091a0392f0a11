using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Runtime.CompilerServices;

namespace MyAdChoices.Cli.Framework;

/// <summary>Ends a command's <c>--help</c> with examples.</summary>
internal static class HelpExamples
{
    private static readonly ConditionalWeakTable<Command, string[]> Examples = [];

    /// <param name="examples">Each without the leading <c>myadchoices</c>.</param>
    public static Command WithExamples(this Command command, params string[] examples)
    {
        Examples.AddOrUpdate(command, examples);
        return command;
    }

    /// <summary>A command with no examples of its own shows the first of each subcommand.</summary>
    public static IEnumerable<string> Of(Command command) =>
        Examples.TryGetValue(command, out var examples) ? examples : command.Subcommands.SelectMany(subcommand => Of(subcommand).Take(1));

    public static void AddTo(RootCommand root)
    {
        root.WithExamples("demo", "browse https://example.com", "policy add block --topic health-fitness", "ads");
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);
    }

    private sealed class HelpWithExamples(HelpAction plain) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            var exitCode = plain.Invoke(parseResult);
            if (Of(parseResult.CommandResult.Command).ToList() is { Count: > 0 } examples)
            {
                parseResult.InvocationConfiguration.Output.WriteLine(string.Join(Environment.NewLine, ["Examples:", .. examples.Select(example => $"  myadchoices {example}")]));
            }

            return exitCode;
        }
    }
}
