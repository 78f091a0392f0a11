using System.Buffers;
using System.Globalization;
using System.Text;

namespace MyAdChoices.Ads;

/// <summary>Finds a host's site (its registrable domain) by the rules of publicsuffix.org, private suffixes included.</summary>
public sealed class PublicSuffixList
{
    private static readonly Lazy<PublicSuffixList> LazyBundled = new(() => Parse(BundledData.Read("public-suffixes.txt")));
    private static readonly SearchValues<char> RuleCharacters = SearchValues.Create("abcdefghijklmnopqrstuvwxyz0123456789-.");

    private readonly Dictionary<string, Kinds>.AlternateLookup<ReadOnlySpan<char>> _rules;

    private PublicSuffixList(Dictionary<string, Kinds> rules, int count, int skipped)
    {
        _rules = rules.GetAlternateLookup<ReadOnlySpan<char>>();
        RuleCount = count;
        SkippedCount = skipped;
    }

    /// <summary>A name that only ends longer rules is kept with no kind, so that a search can stop at the first unknown name.</summary>
    [Flags]
    private enum Kinds : byte
    {
        None = 0,
        Suffix = 1,
        Wildcard = 2,
        Exception = 4,
    }

    public static PublicSuffixList Bundled => LazyBundled.Value;

    public int RuleCount { get; }

    public int SkippedCount { get; }

    public static PublicSuffixList Parse(string text)
    {
        var rules = new Dictionary<string, Kinds>(StringComparer.Ordinal);
        var lookup = rules.GetAlternateLookup<ReadOnlySpan<char>>();
        int count = 0, skipped = 0;
        foreach (var rawLine in text.AsSpan().TrimStart('\uFEFF').EnumerateLines())
        {
            var line = rawLine.Trim();
            if (line.IsEmpty || line.StartsWith("//"))
            {
                continue;
            }

            var (kind, prefix) = line switch
            {
                ['!', ..] => (Kinds.Exception, 1),
                ['*', '.', ..] => (Kinds.Wildcard, 2),
                _ => (Kinds.Suffix, 0),
            };
            var name = ToAscii(line[prefix..].ToString());
            if (name.Length == 0 || name.AsSpan().ContainsAnyExcept(RuleCharacters))
            {
                skipped++;
                continue;
            }

            count++;
            rules[name] = rules.GetValueOrDefault(name) | kind;
            for (var parent = Hosts.Parent(name); !parent.IsEmpty; parent = Hosts.Parent(parent))
            {
                lookup.TryAdd(parent, Kinds.None);
            }
        }

        return new PublicSuffixList(rules, count, skipped);
    }

    /// <summary>In lower case and ASCII. Addresses, single labels and bare suffixes stand for themselves.</summary>
    public string SiteOf(string host)
    {
        host = ToAscii(host.TrimEnd('.'));
        var site = SiteWithin(host);
        return site.Length == host.Length ? host : site.ToString();
    }

    /// <summary>Whether each name below this one, as below co.uk or blogspot.com, is a site of its own.</summary>
    public bool IsSuffix(string site) => !Hosts.IsAddress(site) && SiteOf($"a.{site}") != site;

    /// <summary>Whether the list knows the host's last label: tells "shop.de" from "banner.png".</summary>
    internal bool HasKnownEnding(ReadOnlySpan<char> host) => _rules.ContainsKey(host[(host.LastIndexOf('.') + 1)..]);

    /// <summary><paramref name="host"/> must be in lower case already.</summary>
    internal ReadOnlySpan<char> SiteWithin(ReadOnlySpan<char> host)
    {
        if (Hosts.IsAddress(host))
        {
            return host;
        }

        var suffixStart = host.LastIndexOf('.') + 1;
        var above = Kinds.None;
        for (var start = suffixStart; ; start = host[..(start - 1)].LastIndexOf('.') + 1)
        {
            var known = _rules.TryGetValue(host[start..], out var kinds);
            if ((kinds & Kinds.Exception) != 0)
            {
                return host[start..];
            }

            if ((kinds & Kinds.Suffix) != 0 || (above & Kinds.Wildcard) != 0)
            {
                suffixStart = start;
            }

            if (!known || start == 0)
            {
                return suffixStart == 0 ? host : host[(host[..(suffixStart - 1)].LastIndexOf('.') + 1)..];
            }

            above = kinds;
        }
    }

    private static string ToAscii(string name)
    {
        name = name.ToLowerInvariant();
        try
        {
            return Ascii.IsValid(name) ? name : new IdnMapping().GetAscii(name);
        }
        catch (ArgumentException)
        {
            return name;
        }
    }
}
