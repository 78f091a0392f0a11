namespace MyAdChoices.Categorization;

/// <summary>The parts of a URL that say something about its topic. Both are empty when it cannot be read.</summary>
internal readonly record struct PageAddress(string Host, string PathAndQuery)
{
    private const int MaxLength = 2048;

    /// <summary>The host without "www.".</summary>
    public string Site => Host.StartsWith("www.", StringComparison.Ordinal) && Host.IndexOf('.', 4) > 0 ? Host[4..] : Host;

    /// <summary>Reads a URL or a bare host name.</summary>
    public static PageAddress Parse(string url)
    {
        var text = url[..Math.Min(url.Length, MaxLength)].Trim();
        var hasScheme = text.Split('/', 2) is [[.., ':'], ['/', ..]];
        try
        {
            return Uri.TryCreate(hasScheme ? text : "http://" + text, UriKind.Absolute, out var uri)
                ? new(uri.IdnHost.TrimEnd('.').ToLowerInvariant(), Uri.UnescapeDataString(uri.PathAndQuery))
                : new("", "");
        }
        catch (UriFormatException)
        {
            // IdnHost refuses some names that Uri accepts.
            return new("", "");
        }
    }

    /// <summary>The host, then each parent domain.</summary>
    public IEnumerable<string> Domains()
    {
        for (var domain = Host; domain.Length > 0; domain = domain.Split('.', 2) is [_, var parent] ? parent : "")
        {
            yield return domain;
        }
    }
}
