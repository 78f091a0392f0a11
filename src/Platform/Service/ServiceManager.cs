namespace MyAdChoices.Platform.Service;

/// <summary>How the service is started.</summary>
/// <param name="Program">The executable, or <c>dotnet</c> and the assembly.</param>
/// <param name="ProgramFolder">The folder of the product's own files.</param>
/// <param name="Settings">Each as <c>Key=Value</c>.</param>
public sealed record ServiceLaunch(IReadOnlyList<string> Program, string ProgramFolder, string DataFolder, IReadOnlyList<string> Settings)
{
    /// <summary>Whether the product has opened its ports. Windows calls a service running before that, and even if it then fails.</summary>
    public Func<bool> IsReady { get; init; } = () => true;

    /// <summary>The loopback ports that it listens on, which systemd then holds open for it.</summary>
    public IReadOnlyList<int> Ports { get; init; } = [];

    internal string[] Options => ["--data-dir", DataFolder, .. Settings.SelectMany(setting => new[] { "--set", setting })];
}

public enum ServiceState
{
    NotInstalled,
    Stopped,
    Running,
}

/// <summary>Has the system keep the product running, under an account with no special rights.</summary>
public abstract class ServiceManager
{
    private protected ServiceManager()
    {
    }

    /// <exception cref="SetupException">The system's service manager did not answer.</exception>
    public abstract ServiceState State { get; }

    /// <summary>There is one service, and it was installed with another data folder than this one.</summary>
    public abstract bool ServesAnotherFolder { get; }

    private protected abstract string Name { get; }

    public static ServiceManager For(Machine machine, ServiceLaunch launch) =>
        machine.IsWindows ? new WindowsService(machine, launch) : new SystemdService(machine, launch);

    /// <summary>Installs the service, or brings it up to date, and starts it.</summary>
    public SetupStep PlanInstall() => Plan($"Install and start {Name}", title =>
        PlanInstall(title) is var step && step.State == StepState.Pending && ServesAnotherFolder
            ? step.Noting("This replaces the service of another data folder.")
            : step);

    public SetupStep PlanUninstall() => Plan($"Stop and remove {Name}", title =>
        ServesAnotherFolder ? throw new SetupException("It serves another data folder. Name that one with --data-dir.") : PlanUninstall(title));

    public SetupStep PlanStart() => Plan($"Start {Name}", title => State switch
    {
        ServiceState.NotInstalled => throw new SetupException("It is not installed. Run `myadchoices service install`."),
        ServiceState.Running => SetupStep.Unchanged(title),
        _ => SetupStep.Pending(title, Start),
    });

    public SetupStep PlanStop() =>
        Plan($"Stop {Name}", title => State == ServiceState.NotInstalled ? SetupStep.Unchanged(title) : SetupStep.Pending(title, Stop));

    public SetupStep PlanRestart() => SetupStep.Pending($"Restart {Name}", () =>
    {
        Stop();
        Start();
    });

    public Finding Examine() => Finding.Guarded("Service", () => State switch
    {
        not ServiceState.NotInstalled when ServesAnotherFolder =>
            new("Service", Health.Warning, "installed for another data folder", "Name that one with --data-dir, or run `myadchoices service install`."),
        ServiceState.Running => new("Service", Health.Ok, "running"),
        ServiceState.Stopped => new("Service", Health.Warning, "installed, but stopped", "Run `myadchoices service start`."),
        _ => new("Service", Health.Warning, "not installed", "Run `myadchoices service install`, or start `myadchoices run` yourself."),
    });

    private protected abstract SetupStep PlanInstall(string title);

    private protected abstract SetupStep PlanUninstall(string title);

    private protected abstract void Start();

    private protected abstract void Stop();

    private static SetupStep Plan(string title, Func<string, SetupStep> plan) => SetupStep.Guarded(title, () => plan(title));
}
