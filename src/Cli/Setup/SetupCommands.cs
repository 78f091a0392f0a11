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
            .Runs(Uninstall, despiteSettingsFile: true),
        new Command("system-proxy", "Send this desktop's browsers through the proxy, or stop doing so.")
        {
            Steps.Part("on", "Point the system's proxy settings at the PAC file.", PlanProxyOn, needsFolder: true)
                .WithExamples("system-proxy on"),
            Steps.Part("off", "Put back the settings from before `on`.", (_, installation) => installation.PlanProxyOff(), undoes: true)
                .WithExamples("system-proxy off"),
        },
    ];

    private static List<SetupStep> PlanProxyOn(CommandContext context, Installation installation)
    {
        var steps = installation.PlanProxyOn(installation.DashboardPort);
        if (installation.PortConflict(installation.DashboardPort) is { } conflict)
        {
            steps.Add(new("Keep browsers from another program's PAC file", StepState.Manual, conflict));
        }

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
        var obstacle = !trusted && installation.Running is not null
            ? "A browser that does not trust the CA would refuse HTTPS pages."
            : installation.PortConflict(context.Settings.DashboardPort);
        steps.Apply(obstacle is null ? proxy : Withheld(proxy, $"Left off. {obstacle} Once that is mended, run `myadchoices system-proxy on`."));
        return steps.Finish(
            "Restart your browsers. Then run `myadchoices dashboard`, and choose what you would rather not see. "
            + "`myadchoices doctor` checks the result, and `myadchoices uninstall` undoes it.");
    }

    private static IEnumerable<SetupStep> Withheld(IEnumerable<SetupStep> planned, string why) =>
        planned.Select(step => step.State == StepState.Pending ? new(step.Title, StepState.Manual, why) : step);

    // Browsers are sent direct first, and lose the CA last, so that no page fails in between.
    private static int Uninstall(CommandContext context)
    {
        var (installation, steps) = (new Installation(context), new Steps(context));
        var (proxy, service) = (installation.PlanProxyOff(), installation.Service.PlanUninstall());
        var trust = installation.Trust.PlanUntrust(installation.ReadableAuthority).ToList();
        if (!steps.MayGoOn([.. proxy, service, .. trust], ask: true))
        {
            return ExitCode.Done;
        }

        var direct = steps.Apply(proxy);
        steps.Apply(service);
        var running = installation.Running;
        if (running is not null)
        {
            steps.Apply(new SetupStep("Stop MyAdChoices", StepState.Manual, $"It still runs on this folder (process {running.ProcessId})."));
        }

        steps.Apply(direct || running is null
            ? trust
            : Withheld(trust, "Kept, because browsers still use the running proxy and would refuse HTTPS pages. Mend that, then run this again."));
        return steps.Finish(
            installation.FolderExists ? $"Your history, policy and CA are still in {installation.FolderPath}. Delete it to be rid of them." : null);
    }
}
