namespace MyAdChoices.Dashboard.Security;

internal static class LocalPath
{
    /// <summary>The path if a redirect to it stays on the dashboard, else the overview's.</summary>
    public static string OrHome(string? path) =>
        path is ['/', ..] and not [_, '/', ..] && path.All(character => character is > ' ' and <= '~' and not '\\') ? path : "/";
}
