namespace MyAdChoices.Proxy;

internal static class Browsers
{
    /// <summary>Whether a User-Agent header is a browser's. "Mozilla" alone proves nothing: PowerShell and Office say it too.</summary>
    public static bool IsNamedIn(string? userAgent) =>
        userAgent is not null
        && (userAgent.Contains("AppleWebKit/", StringComparison.Ordinal) || userAgent.Contains("Chrome/", StringComparison.Ordinal)
            || userAgent.Contains("Firefox/", StringComparison.Ordinal))
        && !userAgent.Contains("Electron/", StringComparison.Ordinal);
}
