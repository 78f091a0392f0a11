using System.CommandLine;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Platform;

namespace MyAdChoices.Cli.Setup;

internal sealed class SetupCommands : ICommandGroup
{
    public IEnumerable<Command> Commands() =>
    [
        new Command("setup", "Trust the CA, install the service and set the system proxy, after showing what will change.")
            { Steps.Yes, Steps.DryRun, Steps.UserOnly }
            .WithExamples("setup", "setup --dry-run", "setup --yes --user-only")
            .Runs(SetUp),
        new Command("uninstall", "Undo `setup`. Your history and policy stay.") { Steps.Yes, Steps.DryRun, Steps.UserOnly }
            .WithExamples("uninstall", "uninstall --dry-run")
            .Runs(Uninstall),
        new Command("system-proxy", "Send this desktop's browsers through the proxy, or stop doing so.")
        {
            Steps.Part("on", "Point the system's proxy settings at the PAC file.", PlanProxyOn, needsFolder: true)
                .WithExamples("system-proxy on"),
            Steps.Part("off", "Put back the settings from before `on`.",
                (_, installation) => installation.Proxy(installation.DashboardPort).PlanOff())
                .WithExamples("system-proxy off"),
        },
    ];

    private static List<SetupStep> PlanProxyOn(CommandContext context, Installation installation)
    {
        var steps = installation.PlanProxyOn(installation.DashboardPort);
        if (installation.PlanBrowserTrust().Any(step => step.State == StepState.Pending))
        {
            steps.Add(new("Trust the CA", StepState.Manual, "Run `myadchoices ca trust`, or browsers will refuse HTTPS pages while the proxy runs."));
        }

        return steps;
    }

    private static int SetUp(CommandContext context)
    {
        var (installation, steps) = (new Installation(context), new Steps(context));
        if (installation.Machine.IsPrivileged && Environment.GetEnvironmentVariable("SUDO_USER") is not (null or "" or "root"))
        {
            throw new SetupException("Under sudo this would set up root's browsers and not yours. Run it without sudo: it asks where it needs to.");
        }

        var (browsers, system) = (installation.PlanBrowserTrust(), installation.PlanSystemTrust());
        var (service, proxy) = (installation.PlanServiceInstall(), installation.PlanProxyOn(context.Settings.DashboardPort));
        Output.Line($"The CA lets the proxy read your HTTPS pages. Its key stays in {installation.FolderPath}.");
        if (!steps.MayGoOn([.. browsers, .. system, service, .. proxy], ask: true))
        {
            return ExitCode.Done;
        }

        installation.CreateFolder();
        var trusted = steps.Apply(browsers);
        steps.Apply([.. system, service]);
        steps.Apply(trusted || installation.Running is null ? proxy : proxy.Select(Withheld));
        return steps.Finish("Restart your browsers. `myadchoices doctor` checks the result, and `myadchoices uninstall` undoes it.");
    }

    private static SetupStep Withheld(SetupStep step) => step.State != StepState.Pending ? step : new(step.Title, StepState.Manual,
        "Left off, because a browser that does not trust the CA would refuse HTTPS pages. Mend that, then run `myadchoices system-proxy on`.");

    // Browsers are sent direct first, and lose the CA last, so that no page fails in between.
    private static int Uninstall(CommandContext context)
    {
        var (installation, steps) = (new Installation(context), new Steps(context));
        List<SetupStep> planned =
        [
            .. installation.Proxy(installation.DashboardPort).PlanOff(),
            installation.Service.PlanUninstall(),
            .. installation.Trust.PlanUntrust(installation.ReadableAuthority),
        ];
        if (!steps.MayGoOn(planned, ask: true))
        {
            return ExitCode.Done;
        }

        steps.Apply(planned);
        return steps.Finish(
            installation.FolderExists ? $"Your history, policy and CA are still in {installation.FolderPath}. Delete it to be rid of them." : null);
    }
}
