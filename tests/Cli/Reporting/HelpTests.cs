using System.CommandLine;
using System.CommandLine.Parsing;
using MyAdChoices.Cli.Framework;

namespace MyAdChoices.Cli.Tests.Reporting;

internal sealed class HelpTests
{
    private static IEnumerable<string> Commands() => PathsBelow(CommandTree.Build());

    private static IEnumerable<string> PathsBelow(Command parent) => parent.Subcommands.Where(command => !command.Hidden)
        .SelectMany(command => PathsBelow(command).Select(path => $"{command.Name} {path}").Prepend(command.Name));

    [TestCaseSource(nameof(Commands))]
    public void Every_command_has_a_description_and_examples_that_parse(string path)
    {
        var root = CommandTree.Build();
        var command = root.Parse(path).CommandResult.Command;

        // What follows a redirection or a pipe is the shell's.
        var examples = HelpExamples.Of(command).Select(example => root.Parse([.. CommandLineParser.SplitCommandLine(example.Split('<', '>', '|')[0])])).ToList();

        Assert.That(command.Description, Is.Not.Null.And.Not.Empty);
        Assert.That(examples.SelectMany(parsed => parsed.Errors).Select(error => error.Message), Is.Empty);
        Assert.That(examples.Select(parsed => parsed.CommandResult.Command), command.Action is null ? Is.Not.Empty : Has.Member(command));
    }

    [TestCaseSource(nameof(Commands))]
    public void Every_command_takes_the_common_options_after_its_name(string path)
    {
        var parsed = CommandTree.Build().Parse($"{path} --data-dir here --set Revisit:Ratio=0 --help");

        Assert.That(parsed.GetResult(CommonOptions.DataDir)?.Tokens.Select(token => token.Value), Is.EqualTo(["here"]));
        Assert.That(parsed.GetResult(CommonOptions.Set)?.Tokens.Select(token => token.Value), Is.EqualTo(["Revisit:Ratio=0"]));
        Assert.That(parsed.Errors, Is.Empty);
    }

    [TestCase("sel", "selectors")]
    [TestCase("history ", "export forget import")]
    [TestCase("ads --cl", "--class")]
    [TestCase("ads --class ", "interest-based not-interest-based retargeted undecided")]
    [TestCase("policy add block --topic travel/tra", "travel/trains")]
    [TestCase("topics correct shop.test travel/hot", "travel/hotels")]
    [TestCase("history export /h", "")]
    [Platform("Linux")]
    public async Task Bash_completes(string typed, string expected)
    {
        await using var terminal = new Terminal();
        const string PressTab = """
            source <("$1" completion bash)
            COMP_LINE="$1 $2" COMP_POINT=$((${#1} + 1 + ${#2}))
            _myadchoices "$1" "${2##* }"
            printf '%s\n' "${COMPREPLY[@]}"
            """;
        var outcome = await terminal.RunProgramAsync("bash", ["-c", PressTab, "bash", Terminal.Executable, typed]);

        Assert.That(outcome.Error, Is.Empty);
        Assert.That(outcome.Lines, Is.EquivalentTo(expected.Split(' ', StringSplitOptions.RemoveEmptyEntries)));
    }

    [Test]
    public async Task Each_shell_gets_its_script_even_when_the_settings_are_broken([Values("zsh", "fish", "powershell")] string shell)
    {
        await using var terminal = new Terminal();
        await File.WriteAllTextAsync(terminal.Folder.SettingsFile, "{ broken");

        Assert.That((await terminal.RunAsync("completion", shell)).Output, Does.Contain($"completion {shell}").And.Contain("[suggest:"));
    }
}
