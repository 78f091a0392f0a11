namespace MyAdChoices.Ads;

/// <summary>The host of the page that a rule is tried on, in lower case.</summary>
internal readonly ref struct PageHost
{
    public const int MaxKeys = 24;

    public PageHost(ReadOnlySpan<char> name, PublicSuffixList suffixes)
    {
        Name = name;
        Site = suffixes.SiteWithin(name);
        Stem = name[..^Hosts.Parent(Site).Length].TrimEnd('.');
    }

    public ReadOnlySpan<char> Name { get; }

    public ReadOnlySpan<char> Site { get; }

    /// <summary>The name without its public suffix, which is what "example.*" is compared with.</summary>
    public ReadOnlySpan<char> Stem { get; }

    /// <summary>Files a rule under each domain that it is limited to. False when it names none.</summary>
    public static bool Index(ReadOnlySpan<char> domains, int rule, List<HashIndex.Entry> entries)
    {
        var before = entries.Count;
        foreach (var range in domains.SplitAny('|', ','))
        {
            if (domains[range].Trim() is [not '~', ..] domain)
            {
                entries.Add(new(HashIndex.HashOf(domain.EndsWith(".*") ? domain[..^2] : domain), rule));
            }
        }

        return entries.Count > before;
    }

    /// <summary>Writes the hashes that <see cref="Index"/> could have filed this host's rules under.</summary>
    public Span<uint> Keys(Span<uint> keys)
    {
        var count = 0;
        for (var name = Name; !name.IsEmpty && count < keys.Length; name = Hosts.Parent(name))
        {
            keys[count++] = HashIndex.HashOf(name);
        }

        for (var stem = Stem; !stem.IsEmpty && count < keys.Length; stem = Hosts.Parent(stem))
        {
            keys[count++] = HashIndex.HashOf(stem);
        }

        return keys[..count];
    }

    /// <summary>Applies a list such as "a.com|~b.a.com". The longest entry that covers the host decides.</summary>
    public bool IsAllowedBy(ReadOnlySpan<char> domains)
    {
        var (allowed, longest, limited) = (false, 0, false);
        foreach (var range in domains.SplitAny('|', ','))
        {
            var entry = domains[range].Trim();
            var domain = entry.TrimStart('~');
            var included = domain.Length == entry.Length;
            limited |= included && !domain.IsEmpty;
            if (domain.Length > longest && (domain.EndsWith(".*") ? Hosts.IsWithin(Stem, domain[..^2]) : Hosts.IsWithin(Name, domain)))
            {
                (allowed, longest) = (included, domain.Length);
            }
        }

        return longest > 0 ? allowed : !limited;
    }
}
