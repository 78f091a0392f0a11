namespace MyAdChoices.Ads;

/// <summary>A request, taken apart once for all the rules that are tried on it.</summary>
internal readonly ref struct FilterRequest
{
    public const int MaxUrlLength = 4096;
    public const int MaxHostLength = 255;

    /// <param name="hostBuffer">Room for two host names, which holds them in lower case.</param>
    public FilterRequest(string url, string? pageUrl, RequestType type, PublicSuffixList suffixes, Span<char> hostBuffer)
    {
        Url = url.AsSpan(0, Math.Min(url.Length, MaxUrlLength));
        HostRange = Hosts.RangeIn(Url);
        Host = Lower(Url[HostRange], hostBuffer[..MaxHostLength]);
        Page = new PageHost(Lower(pageUrl.AsSpan()[Hosts.RangeIn(pageUrl)], hostBuffer[MaxHostLength..]), suffixes);
        TypeBit = 1 << (int)type;

        // A top-level navigation is its own page. Any other request with no known page is taken for a third party's.
        var thirdParty = Page.Name.IsEmpty ? type != RequestType.Document : !suffixes.SiteWithin(Host).SequenceEqual(Page.Site);
        OtherParty = thirdParty ? RuleTraits.FirstPartyOnly : RuleTraits.ThirdPartyOnly;
    }

    public ReadOnlySpan<char> Url { get; }

    public Range HostRange { get; }

    public ReadOnlySpan<char> Host { get; }

    public PageHost Page { get; }

    public int TypeBit { get; }

    /// <summary>The trait that rules this request out.</summary>
    public RuleTraits OtherParty { get; }

    private static ReadOnlySpan<char> Lower(ReadOnlySpan<char> host, Span<char> buffer) =>
        buffer[..host[Math.Max(host.Length - MaxHostLength, 0)..].ToLowerInvariant(buffer)];
}
