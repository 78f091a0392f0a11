using System.CommandLine;
using MyAdChoices.Cli.Framework;

namespace MyAdChoices.Cli.Commands.Completion;

/// <summary>Each script asks this program for the words, through the <c>[suggest]</c> directive, so it never goes out of date.</summary>
internal sealed class CompletionCommand : ICommandGroup
{
    public IEnumerable<Command> Commands()
    {
        var shell = new Argument<string>("SHELL") { Description = "bash, zsh, fish or powershell.", HelpName = "SHELL" };
        shell.AcceptOnlyFromAmong("bash", "zsh", "fish", "powershell");
        var command = new Command("completion", "Print a script that completes commands, options, topics and classes with Tab.") { shell }
            .WithExamples(
                "completion bash > ~/.local/share/bash-completion/completions/myadchoices",
                "completion zsh > ~/.zfunc/_myadchoices",
                "completion fish > ~/.config/fish/completions/myadchoices.fish",
                "completion powershell >> $PROFILE");

        // No settings are read: a shell's start-up must not fail over a broken settings file.
        command.SetAction(arguments =>
        {
            using var script = new StreamReader(typeof(CompletionCommand).Assembly.GetManifestResourceStream($"completion.{arguments.GetRequiredValue(shell)}")!);
            Console.Out.Write(script.ReadToEnd().ReplaceLineEndings("\n"));
        });
        return [command];
    }
}
