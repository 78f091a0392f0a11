using System.CommandLine;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Platform;

namespace MyAdChoices.Cli.Setup;

internal sealed class DoctorCommand : ICommandGroup
{
    public IEnumerable<Command> Commands() =>
    [
        new Command("doctor", "Check the installation, and say how to mend what is wrong.") { CommonOptions.Json }
            .WithExamples("doctor", "doctor --json")
            .Runs(Examine, despiteSettingsFile: true),
    ];

    private static int Examine(CommandContext context)
    {
        var installation = new Installation(context);
        var running = installation.Running;
        var data = new DataChecks(context.Folder, context.Settings);

        // These two wait for other processes, so they run beside the rest.
        var browser = Task.Run(() => MachineChecks.RevisitBrowserAsync(context.Settings, context.Folder));
        var traffic = running is null ? null : Task.Run(() => ServiceChecks.ExamineAsync(context));
        var libraries = MachineChecks.NativeLibraries().Append(MachineChecks.TopicModel()).ToList();
        List<Finding> findings =
        [
            context.SettingsProblem is { } problem
                ? new("Settings", Health.Problem, problem.TrimEnd('.'), "Until it is mended, the other checks use the defaults.")
                : new("Settings", Health.Ok, "all are valid"),
            MachineChecks.Port("Proxy", context.Settings.ProxyPort, running?.ProxyPort),
            MachineChecks.Port("Dashboard", context.Settings.DashboardPort, running?.DashboardPort),
            installation.Service.Examine(),
            data.Authority(),
            .. installation.Trust.Examine(installation.ReadableAuthority),
            .. installation.Proxy(installation.DashboardPort).Examine(running is not null),
            .. traffic is null ? [] : traffic.Result,
            browser.Result,
            .. libraries,
            PictureCheck.Examine(),
            data.Lists(),
            data.Tunnels(),
            data.Policy(),
            data.History(),
            data.Disk(),
        ];

        if (context.Json)
        {
            Output.Json(findings);
        }
        else
        {
            findings.ForEach(Show);
        }

        var problems = findings.FindAll(finding => finding.Status == Health.Problem);
        var count = problems.Count > 1 ? $"{problems.Count} problems. The first is " : "";
        return problems is [var first, ..] ? throw new SetupException($"{count}{first.Check}: {first.Detail}. {first.Remedy}") : ExitCode.Done;
    }

    private static void Show(Finding finding)
    {
        Output.Line($"{finding.Status.ToString().ToLowerInvariant(),-8} {finding.Check}: {finding.Detail}");
        if (finding.Remedy is not null)
        {
            Output.Line($"{"",-8} {finding.Remedy}");
        }
    }
}
