using System.Runtime.InteropServices;

namespace MyAdChoices.Engine.Import;

/// <summary>Finds the history databases of the browsers in the person's account.</summary>
public static class BrowserHistoryLocator
{
    internal static readonly string[] FileNames = ["History", "places.sqlite"];

    public static IReadOnlyList<string> FindAll()
    {
        static string Folder(Environment.SpecialFolder folder) => Environment.GetFolderPath(folder, Environment.SpecialFolderOption.DoNotVerify);

        var system = OperatingSystem.IsWindows() ? OSPlatform.Windows : OperatingSystem.IsMacOS() ? OSPlatform.OSX : OSPlatform.Linux;
        return FindAll(system, Folder(Environment.SpecialFolder.UserProfile), Folder(Environment.SpecialFolder.ApplicationData),
            Folder(Environment.SpecialFolder.LocalApplicationData));
    }

    /// <summary>The databases in a profile's folder, or in a folder of profiles.</summary>
    public static IReadOnlyList<string> FindIn(string folder)
    {
        try
        {
            return [.. Directory.GetDirectories(folder).Order(StringComparer.Ordinal).Prepend(folder)
                .SelectMany(profile => FileNames.Select(name => Path.Combine(profile, name))).Where(File.Exists)];
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    /// <param name="config">AppData\Roaming on Windows, and ~/.config on Linux.</param>
    /// <param name="local">AppData\Local; used on Windows only.</param>
    internal static IReadOnlyList<string> FindAll(OSPlatform system, string home, string config, string local)
    {
        static IEnumerable<string> Under(string parent, params string[] folders) => folders.Select(folder => Path.Combine([parent, .. folder.Split('/')]));

        IEnumerable<string> roots =
            system == OSPlatform.Windows ?
            [
                .. Under(local, "Google/Chrome/User Data", "Chromium/User Data", "Microsoft/Edge/User Data", "BraveSoftware/Brave-Browser/User Data"),
                .. Under(config, "Mozilla/Firefox/Profiles"),
            ]
            : system == OSPlatform.OSX ? Under(Path.Combine(home, "Library", "Application Support"),
                "Google/Chrome", "Chromium", "Microsoft Edge", "BraveSoftware/Brave-Browser", "Firefox/Profiles")
            :
            [
                .. Under(config, "google-chrome", "chromium", "microsoft-edge", "BraveSoftware/Brave-Browser", "mozilla/firefox"),
                .. Under(home, ".mozilla/firefox", "snap/firefox/common/.mozilla/firefox", "snap/chromium/common/chromium"),
                .. Under(Path.Combine(home, ".var", "app"), "org.mozilla.firefox/.mozilla/firefox", "org.mozilla.firefox/config/mozilla/firefox",
                    "com.google.Chrome/config/google-chrome", "org.chromium.Chromium/config/chromium", "com.microsoft.Edge/config/microsoft-edge"),
            ];
        return [.. roots.Where(Path.IsPathRooted).SelectMany(FindIn)];
    }
}
