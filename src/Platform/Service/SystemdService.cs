namespace MyAdChoices.Platform.Service;

/// <summary>A systemd user unit: it runs as the person, from login to logout.</summary>
internal sealed class SystemdService(Machine machine, ServiceLaunch launch) : ServiceManager
{
    private const string Unit = "myadchoices.service";
    private const string ServiceWants = "default.target.wants";
    private const string SocketWants = "sockets.target.wants";
    private const string NoManager = "Run this in a login session with systemd, or start `myadchoices run` from your desktop's autostart.";

    public override ServiceState State =>
        !File.Exists(UnitFile) ? ServiceState.NotInstalled : Answers("is-active", "--quiet", Unit) ? ServiceState.Running : ServiceState.Stopped;

    public override bool ServesAnotherFolder =>
        File.Exists(UnitFile) && !File.ReadAllText(UnitFile).Contains(Argument(launch.DataFolder), StringComparison.Ordinal);

    private protected override string Name => $"the service ({machine.Abbreviate(UnitFile)})";

    private string UnitFolder => Path.Combine(machine.ConfigHome, "systemd/user");

    private string UnitFile => Path.Combine(UnitFolder, Unit);

    private string SocketFile => Path.Combine(UnitFolder, SystemdSocket.Unit);

    private string? SocketText => SystemdSocket.TextFor(launch.Ports);

    private bool SocketIsCurrent => (File.Exists(SocketFile) ? File.ReadAllText(SocketFile) : null) == SocketText;

    // No NoNewPrivileges or private namespaces: the revisit browser's own sandbox, and snap, cannot start under them.
    private string UnitText => $"""
        # Written by `myadchoices service install`, which replaces any edits.
        [Unit]
        Description=MyAdChoices ad transparency proxy
        ConditionUser=!root
        StartLimitIntervalSec=300
        StartLimitBurst=10
        {(SocketText is null ? "" : $"Wants={SystemdSocket.Unit}\nAfter={SystemdSocket.Unit}\n")}
        [Service]
        Type=notify
        ExecStart={CommandLine}
        Restart=on-failure
        RestartSec=2
        KillMode=mixed
        TimeoutStopSec=20
        UMask=0077
        {(machine.Variable("DOTNET_ROOT") is { } root ? $"Environment={Quote("DOTNET_ROOT=" + root)}\n" : "")}
        [Install]
        WantedBy=default.target
        {(SocketText is null ? "" : $"Also={SystemdSocket.Unit}\n")}
        """;

    private string CommandLine =>
        string.Join(' ', launch.Program.Skip(1).Concat(["run", .. launch.Options]).Select(Argument).Prepend(Quote(launch.Program[0])));

    private protected override SetupStep PlanInstall(string title)
    {
        if (machine.IsPrivileged)
        {
            throw new SetupException("The service opens untrusted ads, so it never runs as root. Run this from your own account, without sudo.");
        }

        if (machine.FindProgram("systemctl") is null)
        {
            return new SetupStep(title, StepState.Manual, "This system has no systemd. Start `myadchoices run` from your desktop's autostart.");
        }

        return State == ServiceState.Running && File.ReadAllText(UnitFile) == UnitText && SocketIsCurrent && Answers("is-enabled", "--quiet", Unit)
            ? SetupStep.Unchanged(title)
            : SetupStep.Pending(title, Install);
    }

    private protected override SetupStep PlanUninstall(string title) =>
        File.Exists(UnitFile) ? SetupStep.Pending(title, Uninstall) : SetupStep.Unchanged(title);

    private protected override void Start() => Launch("start");

    private protected override void Stop()
    {
        // The socket goes first, or a browser's next connection would start the service again.
        if (File.Exists(SocketFile))
        {
            Answers("stop", SystemdSocket.Unit);
        }

        Systemctl("stop", Unit).OrThrow(NoManager);
    }

    // systemd expands $ in arguments, but not in the program's path.
    private static string Argument(string text) => Quote(text).Replace("$", "$$", StringComparison.Ordinal);

    private static string Quote(string text) => '"' + string.Concat(text.Select(letter => letter switch
    {
        '"' or '\\' => $"\\{letter}",
        '%' => "%%",
        < ' ' => $"\\x{(int)letter:x2}",
        _ => letter.ToString(),
    })) + '"';

    private void Install()
    {
        Directory.CreateDirectory(UnitFolder);
        if (!SocketIsCurrent)
        {
            ReplaceSocket();
        }

        DurableFile.WriteAllText(UnitFile, UnitText);
        Systemctl("daemon-reload").OrThrow(NoManager);
        Systemctl("enable", Unit).OrThrow(NoManager);
        Launch("restart");
    }

    private void ReplaceSocket()
    {
        // Whatever has the ports now must let them go before the new socket can open them.
        if (File.Exists(UnitFile))
        {
            Stop();
        }

        Remove(SystemdSocket.Unit, SocketWants);
        if (SocketText is { } text)
        {
            DurableFile.WriteAllText(SocketFile, text);
        }
    }

    private void Remove(string unit, string wants)
    {
        if (Directory.Exists(Path.Combine(UnitFolder, wants)))
        {
            File.Delete(Path.Combine(UnitFolder, wants, unit));
        }

        File.Delete(Path.Combine(UnitFolder, unit));
    }

    private void Launch(string verb)
    {
        // A unit that reached its start limit stays down until this is cleared.
        Answers("reset-failed", Unit);
        Systemctl(verb, Unit).OrThrow("See `myadchoices doctor` and `journalctl --user -u myadchoices`.");
    }

    private void Uninstall()
    {
        // Where no manager answers, nothing is running, and the files are all there is.
        if (Answers("daemon-reload"))
        {
            Stop();
            Answers("reset-failed", Unit);
        }

        Remove(SystemdSocket.Unit, SocketWants);
        Remove(Unit, ServiceWants);
        foreach (var folder in new[] { SocketWants, ServiceWants, ".", ".." }.Select(name => Path.GetFullPath(name, UnitFolder))
            .Where(folder => Directory.Exists(folder) && new DirectoryInfo(folder).LinkTarget is null
                && !Directory.EnumerateFileSystemEntries(folder).Any()))
        {
            Directory.Delete(folder);
        }

        Answers("daemon-reload");
    }

    private bool Answers(params string[] arguments) => machine.FindProgram("systemctl") is not null && Systemctl(arguments).ExitCode == 0;

    private ProgramResult Systemctl(params string[] arguments) => machine.Run("systemctl", ["--user", .. arguments]);
}
