using System.ComponentModel;
using System.Diagnostics;

namespace MyAdChoices.Platform;

/// <summary>Finds and opens the browsers of this machine.</summary>
public static class BrowserLocator
{
    private static readonly string[] Names =
        ["google-chrome-stable", "google-chrome", "chromium", "chromium-browser", "microsoft-edge-stable", "microsoft-edge", "chrome", "msedge"];

    private static readonly string[] LinuxPlaces = ["/opt/google/chrome/chrome", "/opt/microsoft/msedge/msedge", "/snap/bin/chromium"];

    private static readonly string[] WindowsPlaces =
        ["Google/Chrome/Application/chrome.exe", "Microsoft/Edge/Application/msedge.exe", "Chromium/Application/chrome.exe"];

    /// <summary>Whether a window can be shown.</summary>
    public static bool HasDisplay => OperatingSystem.IsLinux()
        ? !string.IsNullOrEmpty(Environment.GetEnvironmentVariable("DISPLAY"))
            || !string.IsNullOrEmpty(Environment.GetEnvironmentVariable("WAYLAND_DISPLAY"))
        : Environment.UserInteractive;

    /// <summary>
    /// The full path of Chrome, Edge or Chromium. <paramref name="configured"/> is a path or a name on the PATH; when it is
    /// given, no other browser stands in for it.
    /// </summary>
    public static string? Find(string? configured) => Find(configured, Environment.GetEnvironmentVariable, OperatingSystem.IsWindows());

    /// <exception cref="InvalidOperationException">No browser could be started.</exception>
    public static void OpenInDefaultBrowser(string url)
    {
        // The shell would run a program just as readily.
        if (!Uri.TryCreate(url, UriKind.Absolute, out var address) || address.Scheme is not ("http" or "https"))
        {
            throw new ArgumentException("Only an http or https address can be opened.", nameof(url));
        }

        try
        {
            Process.Start(new ProcessStartInfo(address.AbsoluteUri) { UseShellExecute = true })?.Dispose();
        }
        catch (Win32Exception failure)
        {
            throw new InvalidOperationException("No default browser could be started. Open the address in a browser yourself.", failure);
        }
    }

    internal static string? Find(string? configured, Func<string, string?> variable, bool windows)
    {
        var programs = new ProgramFinder(variable("PATH"), windows);
        if (!string.IsNullOrWhiteSpace(configured))
        {
            return programs.Find(configured.Trim().Trim('"'));
        }

        string?[] roots = [variable("ProgramFiles"), variable("ProgramFiles(x86)"), variable("LOCALAPPDATA")];
        var places = windows ? WindowsPlaces.SelectMany(place => roots.OfType<string>().Select(root => Path.Combine(root, place))) : LinuxPlaces;
        return Names.Concat(places).Select(programs.Find).FirstOrDefault(found => found is not null);
    }
}
