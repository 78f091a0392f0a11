using System.Text.RegularExpressions;

namespace MyAdChoices.Ads;

/// <summary>An HTTP URL as ads write it. <see cref="Uri"/> would refuse some of these and re-escape others.</summary>
internal sealed partial record WebUrl(string Text, string Host, string Path, string Query)
{
    public const int MaxLength = 16 * 1024;

    /// <summary>Everything after the host.</summary>
    public string Tail => Path + Query;

    /// <summary>The host and the start of the path: enough to tell what a link is for, and quick to search however long it is.</summary>
    public string Address => string.Concat(Host, Path.AsSpan(0, Math.Min(Path.Length, 200)));

    public static WebUrl? Parse(string text)
    {
        text = text.Trim().Replace("&amp;", "&");
        text = text.StartsWith("//", StringComparison.Ordinal) ? "https:" + text : text;
        if (text.Length > MaxLength || Start().Match(text) is not { Success: true } start)
        {
            return null;
        }

        var tail = text[start.Length..];
        var pathEnd = PathEnd().Match(tail) is { Success: true } end ? end.Index : tail.Length;
        return new WebUrl(text, start.Groups["host"].Value.ToLowerInvariant(), tail[..pathEnd], tail[pathEnd..]);
    }

    [GeneratedRegex(
        @"^https?://(?:[^/?#@\\\s]*@)?(?<host>[\w-]{1,63}(?:\.[\w-]{1,63}){0,12})\.?(?::\d{1,5})?(?=[/?#]|$)", RegexOptions.IgnoreCase)]
    private static partial Regex Start();

    /// <summary>Ad servers start parameters with ";" too, and an outer URL may have left the "?" encoded.</summary>
    [GeneratedRegex("[?#;]|%(?:25)*3[FB]", RegexOptions.IgnoreCase)]
    private static partial Regex PathEnd();
}
