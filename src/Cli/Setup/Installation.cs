using System.Security.Cryptography.X509Certificates;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Cli.Hosting;
using MyAdChoices.Platform;
using MyAdChoices.Platform.Desktop;
using MyAdChoices.Platform.Service;
using MyAdChoices.Platform.Trust;
using MyAdChoices.Proxy;
using MyAdChoices.Storage;

namespace MyAdChoices.Cli.Setup;

/// <summary>One data folder's place on this machine. Planning creates nothing, not even the folder.</summary>
internal sealed class Installation(CommandContext context)
{
    private const string VariablePrefix = "MYADCHOICES_";

    public Machine Machine { get; } = Machine.Current;

    public string FolderPath { get; } = DataFolder.Locate(context.DataDir);

    public bool FolderExists => Directory.Exists(FolderPath);

    public CertificateTrust Trust => new(Machine, FolderPath, context.Arguments.GetValue(Steps.UserOnly));

    public ServiceManager Service => ServiceManager.For(Machine, Launch);

    public ServiceLaunch Launch => new(Program(), AppContext.BaseDirectory, FolderPath, [.. GivenSettings()])
    {
        IsReady = () => Running is not null,
        Ports = [context.Settings.ProxyPort, context.Settings.DashboardPort],
    };

    /// <summary>Null when nothing runs on the folder.</summary>
    public ServiceAddress? Running => FolderExists ? ServiceAddress.Find(context.Folder) : null;

    public bool RunsAsService => Service.Examine().Status == Health.Ok;

    /// <summary>The port in use now, or else the one that the settings name.</summary>
    public int DashboardPort => Running?.DashboardPort ?? context.Settings.DashboardPort;

    /// <summary>Null when there is none, and when it is damaged: its entries in the stores are still known by their labels.</summary>
    public X509Certificate2? ReadableAuthority
    {
        get
        {
            try
            {
                return FindAuthority();
            }
            catch (InvalidDataException)
            {
                return null;
            }
        }
    }

    /// <summary>
    /// For a service that has just started: brings back the browsers that went direct, and follows a change of port. A failure is left
    /// for <c>doctor</c> to report.
    /// </summary>
    public static void AnnounceStart(CommandContext context, int dashboardPort)
    {
        try
        {
            var proxy = new Installation(context).Proxy(dashboardPort);
            _ = proxy.PlanAnnouncement().Concat(proxy.PlanRepair()).Select(step => step.Apply()).ToList();
        }
        catch (Exception failure) when (failure is SetupException or IOException or UnauthorizedAccessException)
        {
            // Browsers go direct meanwhile.
        }
    }

    public SystemProxy Proxy(int dashboardPort) => new(Machine, FolderPath, dashboardPort);

    public X509Certificate2? FindAuthority() => FolderExists ? CertificateAuthority.Find(context.Folder.CertsFolder)?.Certificate : null;

    public X509Certificate2 ObtainAuthority() => CertificateAuthority.LoadOrCreate(context.Folder.CertsFolder, TimeProvider.System).Certificate;

    public List<SetupStep> PlanBrowserTrust() => [.. Trust.PlanBrowserTrust(ReadableAuthority, ObtainAuthority)];

    public List<SetupStep> PlanSystemTrust() => [.. Trust.PlanSystemTrust(ReadableAuthority, ObtainAuthority)];

    public List<SetupStep> PlanProxyOn(int dashboardPort) => dashboardPort == 0
        ? [new("Set the system proxy", StepState.Failed, "Dashboard:Port is 0, so the PAC file has no fixed address. Choose a port.")]
        : [.. Proxy(dashboardPort).PlanOn()];

    /// <summary>Only the folder that turned it on has the earlier settings, and it would take a reset for the person's own choice.</summary>
    public List<SetupStep> PlanProxyOff()
    {
        var proxy = Proxy(DashboardPort);
        return
        [
            .. proxy.PlanOff().Select(step => step.State == StepState.Pending && !proxy.WasTurnedOn && Service.ServesAnotherFolder
                ? new(step.Title, StepState.Failed, "The service uses another data folder, which has the earlier settings. Name it with --data-dir.")
                : step),
        ];
    }

    /// <summary>Null unless another program, perhaps another account's MyAdChoices, would serve the PAC file and so choose the proxy.</summary>
    public string? PortConflict(int dashboardPort) =>
        Running is null && MachineChecks.Port("Dashboard", dashboardPort, inUse: null) is { Status: Health.Problem } port
            ? $"Port {port.Detail}. {port.Remedy}"
            : null;

    public SetupStep PlanServiceInstall()
    {
        var step = Service.PlanInstall();
        if (GivenSettings().Any(setting => setting.StartsWith("Upstream:Proxy", StringComparison.OrdinalIgnoreCase) && setting.Contains('@')))
        {
            step = step.Noting("Every account can read a service's command line. Put Upstream:Proxy, with its password, in appsettings.json instead.");
        }

        return step.State == StepState.Pending && Running is { } other && !RunsAsService
            ? new(step.Title, StepState.Failed, $"MyAdChoices already runs on this folder (process {other.ProcessId}). Stop it, then run this again.")
            : step;
    }

    /// <summary>Before anything is applied: Windows' service account must find the folder, and the owner's secrets, already there.</summary>
    public void CreateFolder() => _ = context.Folder.Token;

    private static string[] Program()
    {
        var process = Environment.ProcessPath!;
        return Path.GetFileNameWithoutExtension(process) == "dotnet" ? [process, typeof(Installation).Assembly.Location] : [process];
    }

    /// <summary>The service starts in another folder, so paths are made absolute.</summary>
    private static string WithFullPaths(string setting) => setting.Split('=', 2, StringSplitOptions.TrimEntries) switch
    {
        [var key, var paths] when key.Equals("Lists:Files", StringComparison.OrdinalIgnoreCase) =>
            key + "=" + string.Join(
                ',', paths.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).Select(Path.GetFullPath)),
        [var key, var path] when key.ToUpperInvariant() is "UPSTREAM:TRUSTEDCAFILE" or "REVISIT:BROWSER" && File.Exists(path) =>
            $"{key}={Path.GetFullPath(path)}",
        _ => setting,
    };

    /// <summary>The service has none of this shell's variables, so settings given that way travel as <c>--set</c> too.</summary>
    private IEnumerable<string> GivenSettings() => Environment.GetEnvironmentVariables().Keys.Cast<string>()
        .Where(name => name.StartsWith(VariablePrefix, StringComparison.OrdinalIgnoreCase) && name.Contains("__", StringComparison.Ordinal))
        .Order(StringComparer.Ordinal)
        .Select(name => $"{name[VariablePrefix.Length..].Replace("__", ":", StringComparison.Ordinal)}={Environment.GetEnvironmentVariable(name)}")
        .Concat(context.Overrides).Select(WithFullPaths);
}
