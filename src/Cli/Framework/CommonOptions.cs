using System.CommandLine;

namespace MyAdChoices.Cli.Framework;

internal static class CommonOptions
{
    public static Option<string?> DataDir { get; } = new("--data-dir")
    {
        Description = "The folder of the history, policy and CA. Default: MYADCHOICES_DATA_DIR, or your user data folder.",
        HelpName = "DIR",
        Recursive = true,
    };

    public static Option<string[]> Set { get; } = new("--set")
    {
        Description = "Change a setting for this command. Repeatable.",
        HelpName = "Key=Value",
        Arity = ArgumentArity.OneOrMore,
        Recursive = true,
    };

    /// <summary>Add it to each command that reports.</summary>
    public static Option<bool> Json { get; } = new("--json") { Description = "Print JSON." };
}
