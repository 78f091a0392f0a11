namespace MyAdChoices.Platform.Desktop;

/// <summary>The settings of GNOME and its relatives, which Firefox also reads on other desktops. Values are GVariant text.</summary>
internal sealed class GnomeProxySettings(Machine machine) : IProxySettings
{
    private const string Schema = "org.gnome.system.proxy";
    private const string Remedy = "Run this in a terminal of your desktop session.";

    public string Name => "GNOME";

    public static GnomeProxySettings? Find(Machine machine) =>
        machine.FindProgram("gsettings") is not null && Defaults(machine).Run("gsettings", "list-keys", Schema).ExitCode == 0
            ? new(machine.With("LC_ALL", "C.UTF-8")) // In an ASCII locale gsettings prints other letters as "?".
            : null;

    public ProxyChoice Read() => new(Read("mode"), Read("autoconfig-url"));

    public ProxyChoice Using(string address) => new("'auto'", $"'{address}'");

    public bool NamesAProxy(ProxyChoice choice) => choice.Mode is "'manual'" or "'auto'";

    public void WriteMode(string? mode) => Write("mode", mode);

    public void WriteScript(string? script) => Write("autoconfig-url", script);

    private static Machine Defaults(Machine machine) => machine.With("GSETTINGS_BACKEND", "memory");

    private static string Get(Machine from, string key) => from.Run("gsettings", "get", Schema, key).OrThrow(Remedy).Trim();

    private string? Read(string key) => Get(machine, key) is var value && value != Get(Defaults(machine), key) ? value : null;

    private void Write(string key, string? value)
    {
        machine.Run("gsettings", value is null ? ["reset", Schema, key] : ["set", Schema, key, value]).OrThrow(Remedy);
        if (value is null && Read(key) is not null)
        {
            // The reset uncovered an administrator's default, which the person had overridden.
            Write(key, Get(Defaults(machine), key));
        }
    }
}
