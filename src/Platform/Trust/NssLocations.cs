namespace MyAdChoices.Platform.Trust;

/// <summary>Where Chrome and Firefox keep their certificates on Linux, for native, snap and flatpak packages.</summary>
internal static class NssLocations
{
    private const int MaxIniBytes = 1024 * 1024;

    private static readonly (string Name, string Id)[] ChromeFlatpaks =
    [
        ("Chrome", "com.google.Chrome"), ("Chromium", "org.chromium.Chromium"), ("Edge", "com.microsoft.Edge"), ("Brave", "com.brave.Browser"),
        ("Ungoogled Chromium", "io.github.ungoogled_software.ungoogled_chromium"),
    ];

    private static readonly (string Name, string Id)[] ChromeSnaps = [("Chromium", "chromium"), ("Brave", "brave")];

    public static IEnumerable<NssDatabase> Find(Machine machine) => ChromeFolders(machine).Concat(FirefoxProfiles(machine))
        .DistinctBy(place => place.Folder).Select(place => new NssDatabase(machine, place.Browser, place.Folder));

    public static bool FirefoxLacksProfile(Machine machine) =>
        (machine.FindProgram("firefox") ?? machine.FindProgram("firefox-esr")) is not null && !FirefoxProfiles(machine).Any();

    private static IEnumerable<(string Browser, string Folder)> ChromeFolders(Machine machine)
    {
        var sandboxes = ChromeSnaps
            .Select(snap => (Browser: $"{snap.Name} snap", Home: Path.Combine(machine.Home, "snap", snap.Id, "current"), Data: ".local/share"))
            .Concat(ChromeFlatpaks.Select(app =>
                (Browser: $"{app.Name} flatpak", Home: Path.Combine(machine.Home, ".var/app", app.Id), Data: "data")))
            .Where(sandbox => Directory.Exists(sandbox.Home));
        foreach (var (browser, home, data) in sandboxes.Prepend(("Chrome, Chromium and Edge", machine.Home, machine.DataHome)))
        {
            // Chromium 146 moved to the XDG folder, but every version still prefers the old one, so that is the one to create.
            var (old, xdg) = (Path.Combine(home, ".pki/nssdb"), Path.Combine(home, data, "pki/nssdb"));
            if (Directory.Exists(old) || !Directory.Exists(xdg))
            {
                yield return (browser, old);
            }

            if (Directory.Exists(xdg))
            {
                yield return (browser, xdg);
            }
        }
    }

    private static IEnumerable<(string Browser, string Folder)> FirefoxProfiles(Machine machine)
    {
        (string Browser, string Root)[] roots =
        [
            ("Firefox", ".mozilla/firefox"), ("Firefox", ".mozilla/firefox-esr"), ("Firefox", Path.Combine(machine.ConfigHome, "mozilla/firefox")),
            ("Firefox snap", "snap/firefox/common/.mozilla/firefox"), ("Firefox snap", "snap/firefox/common/.config/mozilla/firefox"),
            ("Firefox flatpak", ".var/app/org.mozilla.firefox/.mozilla/firefox"),
            ("Firefox flatpak", ".var/app/org.mozilla.firefox/config/mozilla/firefox"),
        ];
        return roots.SelectMany(place => ProfilesIn(Path.Combine(machine.Home, place.Root)).Select(profile => (place.Browser, profile)));
    }

    private static List<string> ProfilesIn(string root)
    {
        var profiles = new List<string>();
        try
        {
            profiles.AddRange(Directory.GetDirectories(root).Order(StringComparer.Ordinal)
                .Where(folder => File.Exists(Path.Combine(folder, "cert9.db")) || File.Exists(Path.Combine(folder, "prefs.js"))));

            // The list also names profiles that were never opened, and those kept elsewhere.
            profiles.AddRange(SavedText.Read(Path.Combine(root, "profiles.ini"), MaxIniBytes).Split(['\r', '\n'], StringSplitOptions.TrimEntries)
                .Where(line => line.StartsWith("Path=", StringComparison.Ordinal) && line.Length > "Path=".Length && !line.Contains('\0'))
                .Select(line => Path.TrimEndingDirectorySeparator(Path.GetFullPath(line["Path=".Length..], root))).Where(Directory.Exists));
        }
        catch (Exception failure) when (SetupException.IsExpected(failure))
        {
            // Most of the roots do not exist, and a root may have no list.
        }

        return profiles;
    }
}
