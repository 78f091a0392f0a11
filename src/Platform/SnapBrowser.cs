using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace MyAdChoices.Platform;

/// <summary>A browser installed as a snap, as Ubuntu's Chromium is, may open no hidden folder of the home, and has a /tmp of its own.</summary>
public static partial class SnapBrowser
{
    private const int MaxScriptBytes = 16 * 1024;

    /// <summary>
    /// <paramref name="wanted"/>, or for a snap a folder that stands for it under the snap's own. That one's parent is made for the
    /// owner alone.
    /// </summary>
    public static string ProfileFolder(string? executable, string wanted) =>
        OperatingSystem.IsLinux() ? ProfileFolder(executable, wanted, Machine.Current.Home) : wanted;

    internal static string ProfileFolder(string? executable, string wanted, string home)
    {
        if (OperatingSystem.IsWindows() || executable is null || NameOf(executable) is not { } snap)
        {
            return wanted;
        }

        var parent = Path.Combine(home, "snap", snap, "common", "myadchoices");
        Directory.CreateDirectory(parent, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        return Path.Combine(parent, $"{Path.GetFileName(wanted)}-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(wanted)))[..8]}");
    }

    // /snap/bin/chromium itself, a link to it, or a script that starts it, as Ubuntu's /usr/bin/chromium-browser does.
    private static string? NameOf(string executable)
    {
        try
        {
            var file = new FileInfo(executable);
            var named = SnapCommand().Match($"{executable} {file.LinkTarget}");
            if (!named.Success && file.ResolveLinkTarget(returnFinalTarget: true) is var target && ((FileInfo?)target ?? file).Length <= MaxScriptBytes)
            {
                named = SnapCommand().Match(File.ReadAllText(executable));
            }

            return named.Success ? named.Groups["name"].Value : null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    [GeneratedRegex("/snap/bin/(?<name>[a-z0-9][a-z0-9-]*)")]
    private static partial Regex SnapCommand();
}
