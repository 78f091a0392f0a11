namespace MyAdChoices.Ads;

/// <summary>Host names within URLs, without the cost of <see cref="Uri"/>.</summary>
internal static class Hosts
{
    /// <summary>Empty when the URL has no authority, as in "about:blank".</summary>
    public static Range RangeIn(ReadOnlySpan<char> url)
    {
        var colon = url.IndexOf(':');
        if (colon < 0 || !url[colon..].StartsWith("://"))
        {
            return default;
        }

        var start = colon + 3;
        var authority = url[start..];
        if (authority.IndexOfAny("/?#\\") is >= 0 and var end)
        {
            authority = authority[..end];
        }

        var userInfo = authority.LastIndexOf('@') + 1;
        var host = authority[userInfo..];
        var length = host is ['[', ..] ? host.IndexOf(']') + 1 : host.IndexOf(':') is >= 0 and var port ? port : host.Length;
        return (start + userInfo)..(start + userInfo + host[..length].TrimEnd('.').Length);
    }

    public static string Of(string? url) => url is null ? "" : url[RangeIn(url)].ToLowerInvariant();

    /// <summary>The name without its first label; empty after the last.</summary>
    public static ReadOnlySpan<char> Parent(ReadOnlySpan<char> host) => host.IndexOf('.') is >= 0 and var dot ? host[(dot + 1)..] : default;

    public static bool IsWithin(ReadOnlySpan<char> host, ReadOnlySpan<char> domain) =>
        host.EndsWith(domain, StringComparison.OrdinalIgnoreCase) && (host.Length == domain.Length || host[^(domain.Length + 1)] == '.');

    public static bool IsAddress(ReadOnlySpan<char> host) =>
        host.Contains(':') || (host is [.., >= '0' and <= '9'] && !host[(host.LastIndexOf('.') + 1)..].ContainsAnyExceptInRange('0', '9'));
}
