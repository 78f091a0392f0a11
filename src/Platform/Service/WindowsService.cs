using System.Diagnostics;
using System.Security.Principal;
using Microsoft.Win32;

namespace MyAdChoices.Platform.Service;

/// <summary>
/// A Windows service under its own virtual account. The owner opens the data folder to that account; only registering the service
/// needs an administrator, for which the program runs itself once more, elevated.
/// </summary>
public sealed class WindowsService : ServiceManager
{
    public const string ServiceName = "MyAdChoices";

    private const int AlreadyRunning = 1056, NoSuchService = 1060, NotRunning = 1062;
    private const string AsAdministrator = "Run the command in an administrator's terminal to see more.";
    private static readonly TimeSpan StateLimit = TimeSpan.FromSeconds(60);
    private static readonly string[] ProgramFilePatterns = ["*.dll", "*.model", "myadchoices.exe", "myadchoices.*.json", "appsettings.json"];

    private readonly Machine _machine;
    private readonly ServiceLaunch _launch;

    public WindowsService(Machine machine, ServiceLaunch launch) => (_machine, _launch) = (machine, launch);

    public override ServiceState State => Sc("query") switch
    {
        var query when Ended(query, NoSuchService) => ServiceState.NotInstalled,
        var query => query.OrThrow(AsAdministrator).Contains("RUNNING", StringComparison.Ordinal) ? ServiceState.Running : ServiceState.Stopped,
    };

    public override bool ServesAnotherFolder =>
        ReadCommandLine()?.Contains(WindowsNames.CommandLine([_launch.DataFolder]), StringComparison.OrdinalIgnoreCase) == false;

    // From the registry, because sc.exe prints paths in the console's code page.
    internal Func<string?> ReadCommandLine { get; init; } = () => OperatingSystem.IsWindows()
        ? Registry.GetValue($@"HKEY_LOCAL_MACHINE\SYSTEM\CurrentControlSet\Services\{ServiceName}", "ImagePath", null) as string
        : null;

    internal string OwnerSid { get; init; } = OperatingSystem.IsWindows() ? WindowsIdentity.GetCurrent().User!.Value : "";

    private protected override string Name => $"the Windows service {ServiceName}";

    // The service's account cannot read the owner's profile, and must not be able to change its own program.
    private string InstallFolder => Path.Combine(_machine.Variable("ProgramFiles") ?? @"C:\Program Files", ServiceName, "Service");

    /// <summary>The administrator's part of installing.</summary>
    public void Register(string ownerSid)
    {
        var rights = WindowsNames.ServiceRights(ownerSid);
        var exists = State != ServiceState.NotInstalled;
        if (exists)
        {
            Stop();
        }

        Sc(exists ? "config" : "create",
            "binPath=", WindowsNames.CommandLine([.. CopyProgram(), "run", .. _launch.Options]),
            "obj=", $@"NT SERVICE\{ServiceName}", "start=", "auto").OrThrow(AsAdministrator);
        Sc("description", "Labels ads and masks the ones that your policy blocks.").OrThrow(AsAdministrator);
        Sc("failure", "reset=", "86400", "actions=", "restart/2000/restart/10000/restart/60000").OrThrow(AsAdministrator);
        Sc("failureflag", "1").OrThrow(AsAdministrator);
        Sc("sdset", rights).OrThrow(AsAdministrator);
    }

    /// <summary>The administrator's part of removing.</summary>
    public void Unregister()
    {
        Stop();
        Sc("delete").OrThrow(AsAdministrator);
        if (Directory.Exists(InstallFolder) && !RunsFromInstallFolder)
        {
            WhenReleased(() => Directory.Delete(InstallFolder, recursive: true));
            if (Path.GetDirectoryName(InstallFolder) is { } parent && !Directory.EnumerateFileSystemEntries(parent).Any())
            {
                Directory.Delete(parent);
            }
        }
    }

    private bool RunsFromInstallFolder => Path.GetRelativePath(InstallFolder, _launch.ProgramFolder) == ".";

    // icacls.exe refuses a SID that has no name, so the folder's list is changed only while the service exists.
    private protected override SetupStep PlanInstall(string title) => SetupStep.Pending(title, () =>
    {
        Elevated(() => Register(OwnerSid), ["register", OwnerSid, .. _launch.Options]);
        AdmitToFolder();
        Start();
    }, $"Copies the program to {InstallFolder}. Windows asks for an administrator's consent.");

    private protected override SetupStep PlanUninstall(string title) => State == ServiceState.NotInstalled
        ? SetupStep.Unchanged(title)
        : SetupStep.Pending(title, Uninstall);

    private protected override void Start() => Control("start", AlreadyRunning, "RUNNING", _launch.IsReady);

    private protected override void Stop() => Control("stop", NotRunning, "STOPPED", () => true);

    // sc.exe exits with the error's number and prints it too, in every language.
    private static bool Ended(ProgramResult result, int error) =>
        result.ExitCode == error || (result.ExitCode != 0 && result.Output.Contains($" {error}", StringComparison.Ordinal));

    /// <summary>A service reports that it has stopped just before its process lets go of its files.</summary>
    private static void WhenReleased(Action change)
    {
        for (var attemptsLeft = 20; ; attemptsLeft--)
        {
            try
            {
                change();
                return;
            }
            catch (Exception failure) when (attemptsLeft > 0 && failure is IOException or UnauthorizedAccessException)
            {
                Thread.Sleep(250);
            }
        }
    }

    private void Uninstall()
    {
        var hasFolder = Directory.Exists(_launch.DataFolder);
        if (hasFolder)
        {
            // It saves its history as it stops.
            Stop();
            Icacls("/remove", $"*{WindowsNames.ServiceSid(ServiceName)}");
        }

        try
        {
            Elevated(Unregister, ["unregister"]);
        }
        catch (Exception failure) when (SetupException.IsExpected(failure) && hasFolder && State != ServiceState.NotInstalled)
        {
            // Consent was refused, so the service will start again at boot.
            AdmitToFolder();
            throw;
        }
    }

    private void AdmitToFolder() => Icacls("/inheritance:r", "/grant:r", $"*{OwnerSid}:(OI)(CI)F", $"*{WindowsNames.ServiceSid(ServiceName)}:(OI)(CI)M");

    private void Control(string verb, int alreadySo, string goal, Func<bool> isDone)
    {
        const string SeeLogs = "See `myadchoices doctor` and the logs in the data folder.";
        if (Sc(verb) is var result && !Ended(result, alreadySo))
        {
            result.OrThrow(SeeLogs);
        }

        // sc.exe translates its labels, but not the names of the states.
        var waited = Stopwatch.StartNew();
        for (string state; !(state = Sc("query").Output).Contains(goal, StringComparison.Ordinal) || !isDone(); Thread.Sleep(250))
        {
            if (waited.Elapsed > StateLimit || state.Contains("STOPPED", StringComparison.Ordinal))
            {
                throw new SetupException($"The service did not {verb}. {SeeLogs}");
            }
        }
    }

    private string[] CopyProgram()
    {
        if (!RunsFromInstallFolder)
        {
            foreach (var file in ProgramFiles())
            {
                var target = Path.Combine(InstallFolder, Path.GetRelativePath(_launch.ProgramFolder, file));
                Directory.CreateDirectory(Path.GetDirectoryName(target)!);
                WhenReleased(() => File.Copy(file, target, overwrite: true));
            }
        }

        // The .NET tool has no executable of its own beside its assembly.
        var executable = Path.Combine(InstallFolder, "myadchoices.exe");
        return File.Exists(Path.Combine(_launch.ProgramFolder, "myadchoices.exe")) ? [executable]
            : [_machine.FindProgram("dotnet") ?? throw new SetupException("dotnet is not on the PATH. Install the service from the win-x64 archive."),
                Path.ChangeExtension(executable, ".dll")];
    }

    /// <summary>By kind, because every account can read the copy, and the archive may have been unpacked among private files.</summary>
    private IEnumerable<string> ProgramFiles()
    {
        var native = Path.Combine(_launch.ProgramFolder, "runtimes");
        return ProgramFilePatterns.SelectMany(pattern => Directory.GetFiles(_launch.ProgramFolder, pattern))
            .Concat(Directory.Exists(native) ? Directory.GetFiles(native, "*.dll", SearchOption.AllDirectories) : []);
    }

    private void Elevated(Action here, string[] serviceCommand)
    {
        if (_machine.IsPrivileged)
        {
            here();
            return;
        }

        var arguments = WindowsNames.CommandLine([.. _launch.Program.Skip(1), "service", .. serviceCommand]);
        using var elevated = Process.Start(
            new ProcessStartInfo(_launch.Program[0], arguments) { UseShellExecute = true, Verb = "runas", WindowStyle = ProcessWindowStyle.Hidden })!;
        elevated.WaitForExit();
        if (elevated.ExitCode != 0)
        {
            throw new SetupException($"The part that needs an administrator failed. {AsAdministrator}");
        }
    }

    private void Icacls(params string[] arguments) =>
        _machine.Run(SystemProgram("icacls.exe"), [_launch.DataFolder, .. arguments]).OrThrow("Use a data folder that you own, on an NTFS drive.");

    private ProgramResult Sc(string verb, params string[] arguments) => _machine.Run(SystemProgram("sc.exe"), [verb, ServiceName, .. arguments]);

    // Never from the PATH, which the unelevated account controls.
    private string SystemProgram(string name) => Path.Combine(_machine.Variable("SystemRoot") ?? @"C:\Windows", "System32", name);
}
