using System.Net;
using MyAdChoices.Platform;
using MyAdChoices.Proxy;
using MyAdChoices.Storage;

namespace MyAdChoices.Cli.Browsing;

/// <summary>A Chromium profile in the data folder, or in a snap's own. Its command line alone makes it use and trust the proxy.</summary>
internal sealed class BrowserProfile(DataFolder folder, int proxyPort, string? executable)
{
    public string Path { get; } = PathFor(folder, executable);

    public List<string> Switches { get; } =
    [
        $"--user-data-dir={PathFor(folder, executable)}",
        $"--proxy-server=127.0.0.1:{proxyPort}",
        $"--ignore-certificate-errors-spki-list={CertificateAuthority.LoadOrCreate(folder.CertsFolder, TimeProvider.System).LeafKeyPin}",

        // Chromium would take every page for one on loopback, where the proxy is, and let it reach localhost unasked.
        $"--ip-address-space-overrides=127.0.0.1:{proxyPort}=public",
        "--no-first-run",
        "--no-default-browser-check",

        // Chromium refuses to start as root with its sandbox on.
        .. Environment.IsPrivilegedProcess && OperatingSystem.IsLinux() ? ["--no-sandbox"] : Array.Empty<string>(),
    ];

    /// <summary>Whether a browser holds the profile's lock, which on Linux is a link that leads nowhere.</summary>
    public bool IsOpen => File.Exists(System.IO.Path.Combine(Path, OperatingSystem.IsWindows() ? "lockfile" : "SingletonLock"));

    public static string PathFor(DataFolder folder, string? executable) =>
        SnapBrowser.ProfileFolder(executable, System.IO.Path.Combine(folder.Path, "browser-profile"));

    /// <summary>Lets the demo's ads arrive and its networks track, whatever this build of the browser would block. For a new profile only.</summary>
    public void AllowTracking()
    {
        Write("Default/Preferences", """{"profile":{"cookie_controls_mode":0}}""");
        Switches.AddRange(["--disable-extensions", "--password-store=basic", "--window-size=1320,1040"]);
    }

    /// <summary>A local page that leads to <paramref name="secretUrl"/>, which on a command line every user of the machine could read.</summary>
    public string PageLeadingTo(string secretUrl)
    {
        var path = Write("sign-in.html", $"""<!doctype html><meta http-equiv="refresh" content="0;url={WebUtility.HtmlEncode(secretUrl)}">""");
        return new UriBuilder(Uri.UriSchemeFile, "") { Path = path.Replace("%", "%25", StringComparison.Ordinal) }.Uri.AbsoluteUri;
    }

    private string Write(string name, string text)
    {
        var path = System.IO.Path.GetFullPath(name, Path);
        Directory.CreateDirectory(System.IO.Path.GetDirectoryName(path)!);
        File.WriteAllText(path, text);
        return path;
    }
}
