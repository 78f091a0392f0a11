using System.IO.Enumeration;

namespace MyAdChoices.Proxy;

/// <summary>Sends connections somewhere else than their name says, like curl's <c>--connect-to</c>. The first matching rule wins.</summary>
internal sealed class HostMap(string? setting)
{
    private const int AnyPort = 0;

    private readonly (Endpoint Pattern, Endpoint Destination)[] _rules =
        [.. (setting ?? "").Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).Select(ParseRule)];

    public Endpoint? Find(Endpoint target)
    {
        foreach (var (pattern, destination) in _rules)
        {
            if ((pattern.Port == AnyPort || pattern.Port == target.Port) && FileSystemName.MatchesSimpleExpression(pattern.Host, target.Name))
            {
                return destination.Port == AnyPort ? destination with { Port = target.Port } : destination;
            }
        }

        return null;
    }

    private static (Endpoint, Endpoint) ParseRule(string rule) =>
        rule.Split('=', StringSplitOptions.TrimEntries) is [var from, var to] && ParsePattern(from) is { } pattern && Endpoint.TryParse(to, AnyPort, out var destination)
            ? (pattern, destination)
            : throw new FormatException(
                $"Upstream:HostMap has the entry '{rule.ReplaceLineEndings(" ")}', which is not PATTERN=ADDRESS:PORT. Write it like *.example.test=127.0.0.1:8443.");

    private static Endpoint? ParsePattern(string text)
    {
        // A run of underscores stands in for the wildcard while the rest is checked as a host name.
        const string Wildcard = "_____";
        text = text.EndsWith(":*", StringComparison.Ordinal) ? text[..^2] : text;
        return Endpoint.TryParse(text.Replace("*", Wildcard, StringComparison.Ordinal), AnyPort, out var pattern)
            ? pattern with { Host = pattern.Name.Replace(Wildcard, "*", StringComparison.Ordinal) }
            : null;
    }
}
