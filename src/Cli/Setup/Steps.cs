using System.CommandLine;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Platform;

namespace MyAdChoices.Cli.Setup;

/// <summary>Shows, confirms and applies the steps of one command, and reports how each ended.</summary>
internal sealed class Steps(CommandContext context)
{
    private readonly List<SetupStep> _ended = [];

    public static Option<bool> Yes { get; } = new("--yes", "-y") { Description = "Do not ask." };

    public static Option<bool> DryRun { get; } = new("--dry-run") { Description = "Only show what would change." };

    public static Option<bool> UserOnly { get; } = new("--user-only") { Description = "Leave Linux's system store, which needs sudo, as it is." };

    /// <summary>A command that names one change, and so makes it without asking.</summary>
    /// <param name="needsFolder">Whether the data folder is made before the steps are applied.</param>
    /// <param name="undoes">A way out must stay open when the settings file is broken.</param>
    public static Command Part(
        string name, string description, Func<CommandContext, Installation, IEnumerable<SetupStep>> plan,
        bool needsFolder = false, string? afterwards = null, bool undoes = false) =>
        new Command(name, description) { Yes, DryRun }.Runs(context =>
        {
            var (installation, steps) = (new Installation(context), new Steps(context));
            var planned = plan(context, installation).ToList();
            if (!steps.MayGoOn(planned, ask: false))
            {
                return ExitCode.Done;
            }

            if (needsFolder)
            {
                installation.CreateFolder();
            }

            steps.Apply(planned);
            return steps.Finish(afterwards);
        }, despiteSettingsFile: undoes);

    /// <summary>False for a dry run.</summary>
    /// <exception cref="SetupException">The person did not agree.</exception>
    public bool MayGoOn(IReadOnlyList<SetupStep> planned, bool ask)
    {
        var dryRun = context.Arguments.GetValue(DryRun);
        if (dryRun || (ask && planned.Any(step => step.State == StepState.Pending)))
        {
            foreach (var step in planned)
            {
                Show(step, step.State == StepState.Failed ? "cannot" : Word(step.State));
            }

            Output.Line(dryRun ? "Dry run: nothing was changed." : "");
            if (!dryRun && !context.Arguments.GetValue(Yes))
            {
                Ask();
            }
        }

        return !dryRun;
    }

    /// <summary>True when none of them failed.</summary>
    public bool Apply(params IEnumerable<SetupStep> planned)
    {
        var before = _ended.Count;
        foreach (var step in planned.Select(step => step.Apply()))
        {
            Show(step, Word(step.State));
            _ended.Add(step);
        }

        return _ended.Skip(before).All(step => step.State != StepState.Failed);
    }

    /// <param name="afterwards">What the person should do next, if anything changed.</param>
    /// <exception cref="SetupException">A step failed.</exception>
    public int Finish(string? afterwards)
    {
        if (afterwards is not null && _ended.Any(step => step.State == StepState.Done))
        {
            Output.Line(afterwards);
        }

        var failed = _ended.FindAll(step => step.State == StepState.Failed);
        var count = failed.Count > 1 ? $"{failed.Count} steps failed. The first" : "A step failed";
        return failed is [var first, ..] ? throw new SetupException($"{count}: {first.Title}. {first.Detail}") : ExitCode.Done;
    }

    private static void Ask()
    {
        Console.Out.Write("Make these changes? [y/N] ");
        var answer = Console.In.ReadLine();
        Output.Line();
        if (answer?.Trim().ToUpperInvariant() is not ("Y" or "YES"))
        {
            throw new SetupException(
                answer is null ? "Nothing was changed, because no answer came. Add --yes to go on without asking." : "Nothing was changed.");
        }
    }

    private static string Word(StepState state) => state switch
    {
        StepState.Pending => "to do",
        StepState.Done => "done",
        StepState.Unchanged => "already",
        StepState.Manual => "by hand",
        _ => "failed",
    };

    private static void Show(SetupStep step, string word)
    {
        Output.Line($"{word,-8} {step.Title}");
        if (step.Detail is not null)
        {
            Output.Line($"{"",-8} {step.Detail}");
        }
    }
}
