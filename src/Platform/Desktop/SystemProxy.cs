namespace MyAdChoices.Platform.Desktop;

/// <summary>Points the desktop at the PAC file, and puts back what was there. What the person has changed since is theirs, and stays.</summary>
public sealed class SystemProxy
{
    private const string BackupPrefix = "system-proxy-";

    /// <summary>Makes another address for the same PAC file.</summary>
    private const string Alias = "?started";

    /// <summary>Chromium waits a quarter of a second for settings to stop changing.</summary>
    private static readonly TimeSpan TimeToNotice = TimeSpan.FromSeconds(1);

    // The desktops on which Chrome reads GNOME's or KDE's settings.
    private static readonly string[] FollowedDesktops = ["GNOME", "KDE", "Unity", "Cinnamon", "Pantheon", "Deepin", "UKUI"];

    private readonly Lazy<IProxySettings[]> _desktops;
    private readonly bool _browsersFollow;
    private readonly string _dataFolder;
    private readonly string _address;

    public SystemProxy(Machine machine, string dataFolder, int dashboardPort)
        : this(() => DesktopsOf(machine), dataFolder, dashboardPort) =>
        _browsersFollow = machine.IsWindows
            || FollowedDesktops.Any(name => machine.Variable("XDG_CURRENT_DESKTOP")?.Contains(name, StringComparison.OrdinalIgnoreCase) == true);

    internal SystemProxy(Func<IProxySettings[]> desktops, string dataFolder, int dashboardPort) =>
        (_desktops, _browsersFollow, _dataFolder, _address) = (new(desktops), true, dataFolder, ProxyAutoConfig.Address(dashboardPort));

    /// <summary>Whether the product has changed a desktop's settings, and not yet put them back.</summary>
    public bool WasTurnedOn => BackupFiles().Length > 0;

    private string ByHand =>
        $"In Firefox, open Settings, Network Settings, and give {_address} as the automatic proxy configuration URL. "
        + $"Start Chrome with --proxy-pac-url={_address}.";

    public IEnumerable<SetupStep> PlanOn()
    {
        foreach (var desktop in _desktops.Value)
        {
            var title = $"Point the proxy settings of {desktop.Name} at {_address}";
            yield return SetupStep.Guarded(title, () =>
                Read(desktop) == desktop.Using(_address) ? SetupStep.Unchanged(title)
                : SetupStep.Pending(title, () => TurnOn(desktop), desktop.NamesAProxy(WithoutOurs(desktop))
                    ? "This replaces another proxy. If your network needs that one, name it in the setting Upstream:Proxy."
                    : null));
        }

        if (_desktops.Value.Length == 0 || !_browsersFollow)
        {
            yield return new("Point your browser at the proxy", StepState.Manual, $"No GNOME or KDE session was found. {ByHand}");
        }
    }

    public IEnumerable<SetupStep> PlanOff()
    {
        foreach (var desktop in _desktops.Value)
        {
            var title = $"Restore the proxy settings of {desktop.Name}";
            yield return SetupStep.Guarded(title, () =>
                Read(desktop) != WithoutOurs(desktop) ? SetupStep.Pending(title, () => TurnOff(desktop),
                    ProxyBackup.Read(BackupFile(desktop)) is null ? $"{_dataFolder} holds no earlier settings, so they go back to the defaults." : null)
                : File.Exists(BackupFile(desktop)) ? SetupStep.Pending(title, () => TurnOff(desktop), "You have changed them since, so they stay.")
                : SetupStep.Unchanged(title));
        }

        foreach (var orphan in BackupFiles().Except(_desktops.Value.Select(BackupFile)))
        {
            yield return new("Restore the proxy settings", StepState.Failed,
                $"The desktop's tools were not found. Run this in its session, or restore the values in {orphan} by hand and delete that file.");
        }

        if (_desktops.Value.Length == 0)
        {
            yield return new("Point your browser away from the proxy", StepState.Manual, $"If you gave it {_address}, remove that.");
        }
    }

    /// <summary>For a start of the service: settings that still name an earlier port of ours follow it to the present one.</summary>
    public IEnumerable<SetupStep> PlanRepair() => !WasTurnedOn ? [] : _desktops.Value.Select(desktop =>
    {
        var title = $"Move the proxy settings of {desktop.Name} to {_address}";
        return SetupStep.Guarded(title, () =>
            NamesEarlierPort(desktop) ? SetupStep.Pending(title, () => TurnOn(desktop)) : SetupStep.Unchanged(title));
    });

    /// <summary>
    /// For a start of the service. A browser that found it down stays direct for minutes or hours, unless its proxy settings change.
    /// So settings that name the PAC file are changed to its alias, and back.
    /// </summary>
    public IEnumerable<SetupStep> PlanAnnouncement() => !WasTurnedOn ? [] : _desktops.Value.Select(desktop =>
    {
        var title = $"Tell the browsers of {desktop.Name} that the proxy is back";
        return SetupStep.Guarded(title, () =>
            Read(desktop) == desktop.Using(_address) ? SetupStep.Pending(title, () => Announce(desktop)) : SetupStep.Unchanged(title));
    });

    public IEnumerable<Finding> Examine(bool running) => _desktops.Value.Length == 0
        ? [new("System proxy", Health.Warning, "no GNOME or KDE settings were found", ByHand)]
        : _desktops.Value.Select(desktop =>
        {
            var check = $"System proxy of {desktop.Name}";
            return Finding.Guarded(check, () =>
                NamesEarlierPort(desktop) ? new(check, Health.Problem, "names an earlier port", "Run `myadchoices system-proxy on`.")
                : Read(desktop) != desktop.Using(_address) ? new(check, Health.Warning, "off", "Run `myadchoices system-proxy on`, or use `browse`.")
                : running ? new(check, Health.Ok, $"uses {_address}")
                : new(check, Health.Warning, "on, but the proxy is not running, so browsers go direct",
                    "Run `myadchoices service start`, or `myadchoices system-proxy off`."));
        });

    private static IProxySettings[] DesktopsOf(Machine machine) => machine.IsWindows
        ? [new WindowsProxySettings()]
        : [.. new IProxySettings?[] { GnomeProxySettings.Find(machine), KdeProxySettings.Find(machine) }.OfType<IProxySettings>()];

    /// <summary>The alias reads as the address itself, so that an announcement, even one cut short, changes no other decision.</summary>
    private static ProxyChoice Read(IProxySettings desktop) =>
        desktop.Read() is var choice && choice.Script?.Contains($"/proxy.pac{Alias}", StringComparison.Ordinal) == true
            ? choice with { Script = choice.Script.Replace(Alias, "", StringComparison.Ordinal) }
            : choice;

    // gsettings reports success even when it has nowhere to save.
    private static void Confirm(IProxySettings desktop, ProxyChoice wanted)
    {
        if (Read(desktop) != wanted)
        {
            throw new SetupException(
                $"{desktop.Name} did not keep the setting. Run this in your desktop session, and check that no policy locks it.");
        }
    }

    private void Announce(IProxySettings desktop)
    {
        var alias = desktop.Using(_address + Alias).Script;
        desktop.WriteScript(alias);
        Thread.Sleep(TimeToNotice);
        if (desktop.Read().Script == alias)
        {
            desktop.WriteScript(desktop.Using(_address).Script);
        }
    }

    private bool NamesEarlierPort(IProxySettings desktop) =>
        ProxyBackup.Read(BackupFile(desktop))?.Applied is { } applied && applied != desktop.Using(_address) && applied == Read(desktop);

    /// <summary>The present settings with our changes taken out. Our script's address is the sign that the mode is ours too.</summary>
    private ProxyChoice WithoutOurs(IProxySettings desktop)
    {
        var current = Read(desktop);
        var backup = ProxyBackup.Read(BackupFile(desktop)) ?? new ProxyBackup(new(null, null), desktop.Using(_address));
        return current.Script != backup.Applied.Script && current.Script != desktop.Using(_address).Script ? current
            : backup.Previous with { Mode = current.Mode == backup.Applied.Mode ? backup.Previous.Mode : current.Mode };
    }

    // The script is written first and removed last, so that a crash half-way leaves the sign by which the next run knows our work.
    private void TurnOn(IProxySettings desktop)
    {
        var (before, wanted) = (Read(desktop), desktop.Using(_address));
        var earlier = ProxyBackup.Read(BackupFile(desktop));
        new ProxyBackup(WithoutOurs(desktop), wanted).Write(BackupFile(desktop));
        try
        {
            desktop.WriteScript(wanted.Script);
            desktop.WriteMode(wanted.Mode);
            Confirm(desktop, wanted);
        }
        catch (SetupException) when (Read(desktop) == before)
        {
            // The settings may still name an earlier port, which only the earlier backup marks as ours.
            if (earlier is null)
            {
                File.Delete(BackupFile(desktop));
            }
            else
            {
                earlier.Write(BackupFile(desktop));
            }

            throw;
        }
    }

    private void TurnOff(IProxySettings desktop)
    {
        var previous = WithoutOurs(desktop);
        if (previous != Read(desktop))
        {
            desktop.WriteMode(previous.Mode);
            desktop.WriteScript(previous.Script);

            // Windows has no unset mode, so only the script is compared where the mode was unknown.
            Confirm(desktop, previous with { Mode = previous.Mode ?? Read(desktop).Mode });
        }

        if (File.Exists(BackupFile(desktop)))
        {
            File.Delete(BackupFile(desktop));
        }
    }

    private string BackupFile(IProxySettings desktop) => Path.Combine(_dataFolder, $"{BackupPrefix}{desktop.Name.ToLowerInvariant()}.json");

    private string[] BackupFiles() => Directory.Exists(_dataFolder) ? Directory.GetFiles(_dataFolder, BackupPrefix + "*.json") : [];
}
