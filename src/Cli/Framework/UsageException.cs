using System.CommandLine;
using System.CommandLine.Parsing;

namespace MyAdChoices.Cli.Framework;

/// <summary>The command was typed wrongly: exit code 2.</summary>
internal sealed class UsageException(string message) : Exception(message)
{
    public static UsageException Of(ParseResult parsed)
    {
        var path = new List<string>();
        for (var result = parsed.CommandResult; result.Parent is CommandResult parent; result = parent)
        {
            path.Insert(0, result.Command.Name);
        }

        var command = parsed.CommandResult.Command;
        var cause = parsed.UnmatchedTokens.Count > 0 ? $"\"{parsed.UnmatchedTokens[0]}\" is not a command or option here."
            : command.Action is null && path.Count > 0 ? $"Say which: {string.Join(", ", command.Subcommands.Select(subcommand => subcommand.Name))}."
            : parsed.Errors[0].Message.TrimEnd('.') + ".";
        return new UsageException($"{cause} See `{string.Join(' ', ["myadchoices", .. path])} --help`.");
    }
}
