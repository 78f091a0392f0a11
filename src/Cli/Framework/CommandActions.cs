using System.CommandLine;
using System.Runtime.InteropServices;

namespace MyAdChoices.Cli.Framework;

/// <summary>Gives a command its work. Ctrl+C, SIGTERM and closing the terminal cancel the token of the asynchronous form.</summary>
internal static class CommandActions
{
    public static readonly TimeSpan StopLimit = TimeSpan.FromSeconds(15);

    public static Command Runs(this Command command, Func<CommandContext, CancellationToken, Task<int>> action)
    {
        command.SetAction(async (arguments, cancellation) =>
        {
            using var stopping = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            var ended = new TaskCompletionSource();

            // Windows ends the process as soon as the handler returns.
            using var hangUp = PosixSignalRegistration.Create(
                PosixSignal.SIGHUP, _ => Task.WaitAny([Task.WhenAll(stopping.CancelAsync(), ended.Task)], StopLimit));
            try
            {
                return await action(new CommandContext(arguments), stopping.Token);
            }
            finally
            {
                ended.SetResult();
            }
        });
        return command;
    }

    public static Command Runs(this Command command, Func<CommandContext, int> action, bool despiteSettingsFile = false)
    {
        command.SetAction(arguments => action(new CommandContext(arguments, despiteSettingsFile)));
        return command;
    }
}
