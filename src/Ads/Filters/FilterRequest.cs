using System.Buffers;

namespace MyAdChoices.Ads;

/// <summary>A request, taken apart once for all the rules that are tried on it.</summary>
internal readonly ref struct FilterRequest
{
    public const int MaxUrlLength = 4096;
    public const int MaxHostLength = 255;

    private static readonly SearchValues<char> TokenCharacters =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789");

    /// <param name="hostBuffer">Room for two host names, which holds them in lower case.</param>
    /// <param name="tokenBuffer">Room for <see cref="MostTokensIn"/> hashes.</param>
    public FilterRequest(string url, string? pageUrl, RequestType type, PublicSuffixList suffixes, Span<char> hostBuffer, Span<uint> tokenBuffer)
    {
        Url = url.AsSpan(0, Math.Min(url.Length, MaxUrlLength));
        HostRange = Hosts.RangeIn(Url);
        if (Url[HostRange.End..] is ['.', ..])
        {
            // "ads.example." is the same host as "ads.example".
            Url = string.Concat(Url[..HostRange.End], Url[HostRange.End..].TrimStart('.'));
        }

        Host = Lower(Url[HostRange], hostBuffer[..MaxHostLength]);
        Page = new PageHost(Lower(pageUrl.AsSpan()[Hosts.RangeIn(pageUrl)], hostBuffer[MaxHostLength..]), suffixes);
        Tokens = Tokenize(Url, tokenBuffer);
        TypeBit = 1 << (int)type;

        // A top-level navigation is its own page. Any other request with no known page is taken for a third party's.
        var thirdParty = Page.Name.IsEmpty ? type != RequestType.Document : !suffixes.SiteWithin(Host).SequenceEqual(Page.Site);
        OtherParty = thirdParty ? RuleTraits.FirstPartyOnly : RuleTraits.ThirdPartyOnly;
    }

    public ReadOnlySpan<char> Url { get; }

    public Range HostRange { get; }

    public ReadOnlySpan<char> Host { get; }

    public PageHost Page { get; }

    /// <summary>The hash of each run of two or more letters and digits.</summary>
    public ReadOnlySpan<uint> Tokens { get; }

    public int TypeBit { get; }

    /// <summary>The trait that rules this request out.</summary>
    public RuleTraits OtherParty { get; }

    /// <summary>Ad URLs are full of long ids, and their first letters tell them apart well enough.</summary>
    public static uint HashOfToken(ReadOnlySpan<char> token) => HashIndex.HashOf(token[..Math.Min(token.Length, 12)]);

    public static int MostTokensIn(string url) => (Math.Min(url.Length, MaxUrlLength) / 3) + 1;

    private static Span<uint> Tokenize(ReadOnlySpan<char> url, Span<uint> tokens)
    {
        var count = 0;
        while (!url.IsEmpty)
        {
            var length = url.IndexOfAnyExcept(TokenCharacters) is >= 0 and var end ? end : url.Length;
            if (length > 1)
            {
                tokens[count++] = HashOfToken(url[..length]);
            }

            url = url[Math.Min(length + 1, url.Length)..];
        }

        return tokens[..count];
    }

    private static ReadOnlySpan<char> Lower(ReadOnlySpan<char> host, Span<char> buffer) =>
        buffer[..host[Math.Max(host.Length - MaxHostLength, 0)..].ToLowerInvariant(buffer)];
}
