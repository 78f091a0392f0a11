namespace MyAdChoices.Platform.Desktop;

/// <summary>Plasma's settings, kept in <c>kioslaverc</c>.</summary>
internal sealed class KdeProxySettings(Machine machine, string version) : IProxySettings
{
    private const string ModeKey = "ProxyType";
    private const string ScriptKey = "Proxy Config Script";
    private const string Unset = "(not set)";
    private const string Remedy = "Set it in System Settings, under Proxy.";

    private static readonly string[] Versions = ["6", "5"];
    private static readonly string[] Section = ["--file", "kioslaverc", "--group", "Proxy Settings"];

    public string Name => "KDE";

    public static KdeProxySettings? Find(Machine machine) => Versions
        .Where(version => machine.FindProgram("kwriteconfig" + version) is not null && machine.FindProgram("kreadconfig" + version) is not null)
        .Select(version => new KdeProxySettings(machine, version)).FirstOrDefault();

    public ProxyChoice Read() => new(Read(ModeKey), Read(ScriptKey));

    public ProxyChoice Using(string address) => new("2", address);

    public bool NamesAProxy(ProxyChoice choice) => choice.Mode is not (null or "" or "0");

    public void WriteMode(string? mode) => Write(ModeKey, mode);

    public void WriteScript(string? script) => Write(ScriptKey, script);

    private string? Read(string key)
    {
        var value = machine.Run("kreadconfig" + version, [.. Section, "--key", key, "--default", Unset]).OrThrow(Remedy).TrimEnd('\n');
        return value == Unset ? null : value;
    }

    private void Write(string key, string? value)
    {
        Directory.CreateDirectory(machine.ConfigHome);
        machine.Run("kwriteconfig" + version, [.. Section, "--key", key, .. value is null ? ["--delete"] : new[] { "--", value }]).OrThrow(Remedy);
        if (machine.Variable("DBUS_SESSION_BUS_ADDRESS") is not null && machine.FindProgram("dbus-send") is not null)
        {
            // KDE's own programs read the file again only when told. If this fails, they do so at their next start.
            machine.Run("dbus-send", "--session", "--type=signal", "/KIO/Scheduler", "org.kde.KIO.Scheduler.reparseSlaveConfiguration", "string:");
        }
    }
}
