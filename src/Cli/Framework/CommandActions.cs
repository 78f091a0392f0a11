using System.CommandLine;

namespace MyAdChoices.Cli.Framework;

/// <summary>Gives a command its work. Ctrl+C and SIGTERM cancel the token of the asynchronous form.</summary>
internal static class CommandActions
{
    public static Command Runs(this Command command, Func<CommandContext, CancellationToken, Task<int>> action)
    {
        command.SetAction((arguments, cancellation) => action(new CommandContext(arguments), cancellation));
        return command;
    }

    public static Command Runs(this Command command, Func<CommandContext, int> action, bool despiteSettingsFile = false)
    {
        command.SetAction(arguments => action(new CommandContext(arguments, despiteSettingsFile)));
        return command;
    }
}
