using System.Buffers;
using System.Net;
using System.Text;

namespace MyAdChoices.Ads;

/// <summary>Reads the block lists of DNS blockers: hosts files, dnsmasq and Unbound settings, and plain lists of names.</summary>
public static class HostList
{
    private static readonly SearchValues<char> NameCharacters = SearchValues.Create("abcdefghijklmnopqrstuvwxyz0123456789-._");

    /// <summary>In an Adblock Plus list, "banner.gif" is a part of an address and no host.</summary>
    private static readonly string[] FileEndings = ["js", "gif", "png", "jpg", "svg", "swf", "css", "php", "htm", "html", "asp", "aspx", "cgi", "json"];

    /// <summary>
    /// The list with each of its hosts as an Adblock Plus rule, which covers subdomains too. Other lines stay as they are, so an
    /// Adblock Plus list comes back unchanged.
    /// </summary>
    public static string ToRules(string list)
    {
        if (list.AsSpan().TrimStart().StartsWith("[Adblock", StringComparison.OrdinalIgnoreCase))
        {
            return list;
        }

        // What looks like a comment or a bare name can also be a rule, so the rest of the list decides.
        var (hostLines, otherLines) = (0, 0);
        foreach (var line in list.AsSpan().EnumerateLines())
        {
            if (line.Trim() is not ([] or ['#' or '!', ..]))
            {
                (HostsIn(line, bareNames: true) is null ? ref otherLines : ref hostLines)++;
            }
        }

        var isHostList = hostLines > otherLines;
        var rules = new StringBuilder(list.Length);
        foreach (var line in list.AsSpan().EnumerateLines())
        {
            if (HostsIn(line, bareNames: isHostList) is { } hosts)
            {
                hosts.ForEach(host => rules.Append("||").Append(host).Append("^\n"));
            }
            else if (!isHostList || !IsComment(line.Trim()))
            {
                rules.Append(line).Append('\n');
            }
        }

        return rules.ToString();
    }

    // "##.ad" hides an element, while "## Trackers" and "#####" are headings.
    private static bool IsComment(ReadOnlySpan<char> line) =>
        line is ['#', ..] and not (['#', '#', '.' or '[', ..] or ['#', '#', '#', >= 'a' and <= 'z', ..]);

    /// <summary>Null for a line of another kind. None for one that blocks nothing, such as a hosts file's line for localhost.</summary>
    private static List<string>? HostsIn(ReadOnlySpan<char> line, bool bareNames)
    {
        var words = line.ToString().ToLowerInvariant().Split([' ', '\t', '\uFEFF'], StringSplitOptions.RemoveEmptyEntries)
            .TakeWhile(word => word[0] != '#').ToArray();
        return words switch
        {
            [var address, _, ..] when IsAddress(address) => IsSinkhole(address) ? Names(words[1..].Select(BeforeComment)) : [],
            [var setting] when setting.Split('/') is ["address=" or "server=" or "local=", .. var names, var answer] =>
                answer is "" or "#" || IsSinkhole(answer) ? Names(names) : [],
            ["local-zone:", var name, not ("transparent" or "nodefault" or "inform")] => Names([name.Trim('"')]),
            ["server:"] or ["local-data:", ..] => [],
            [var name] when bareNames && Names([name]) is [var host] && !FileEndings.Contains(host[(host.LastIndexOf('.') + 1)..]) => [host],
            _ => null,
        };
    }

    private static string BeforeComment(string word) => word.Split('#')[0];

    private static bool IsAddress(string word) => IPAddress.TryParse(word.Split('%')[0], out _);

    private static bool IsSinkhole(string word) =>
        IPAddress.TryParse(word, out var address) && (IPAddress.IsLoopback(address) || !address.GetAddressBytes().AsSpan().ContainsAnyExcept((byte)0));

    private static List<string> Names(IEnumerable<string> words) =>
    [
        .. words.Select(word => (word.StartsWith("*.", StringComparison.Ordinal) ? word[2..] : word).Trim('.'))
            .Where(name => name.Contains('.') && !name.AsSpan().ContainsAnyExcept(NameCharacters) && char.IsAsciiLetterOrDigit(name[^1])
                && !IsAddress(name) && !name.EndsWith(".localdomain", StringComparison.Ordinal)),
    ];
}
