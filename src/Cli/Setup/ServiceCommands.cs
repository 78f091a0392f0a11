using System.CommandLine;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Platform;
using MyAdChoices.Platform.Service;

namespace MyAdChoices.Cli.Setup;

internal sealed class ServiceCommands : ICommandGroup
{
    public IEnumerable<Command> Commands()
    {
        var service = new Command("service", "Keep the proxy running in the background.")
        {
            Steps.Part("install", "Install and start the service, with this data folder and these settings.",
                (_, installation) => [installation.PlanServiceInstall()], needsFolder: true).WithExamples("service install"),
            Steps.Part("uninstall", "Stop and remove the service.", (_, installation) => [installation.Service.PlanUninstall()], undoes: true)
                .WithExamples("service uninstall"),
            Steps.Part("start", "Start the service.", (_, installation) => PlanStart(installation)).WithExamples("service start"),
            Steps.Part("stop", "Stop the service. Browsers go direct until it starts again.", (_, installation) => [installation.Service.PlanStop()], undoes: true)
                .WithExamples("service stop"),
        };
        if (OperatingSystem.IsWindows())
        {
            var owner = new Argument<string>("owner-sid");
            service.Add(Elevated(new Command("register") { owner },
                (context, windows) => windows.Register(context.Arguments.GetRequiredValue(owner))));
            service.Add(Elevated(new Command("unregister"), (_, windows) => windows.Unregister()));
        }

        return [service];
    }

    // Windows' service has an account of its own, and so cannot reach the person's proxy settings.
    private static IEnumerable<SetupStep> PlanStart(Installation installation) =>
        installation.Service.PlanStart() is var start && start.State == StepState.Pending && installation.Machine.IsWindows
            ? [start, .. installation.Proxy(installation.DashboardPort).PlanAnnouncement()]
            : [start];

    /// <summary>What <c>install</c> and <c>uninstall</c> run as an administrator.</summary>
    private static Command Elevated(Command command, Action<CommandContext, WindowsService> change)
    {
        command.Hidden = true;
        return command.Runs(context =>
        {
            var installation = new Installation(context);
            change(context, new WindowsService(installation.Machine, installation.Launch));
            return ExitCode.Done;
        }, despiteSettingsFile: true);
    }
}
