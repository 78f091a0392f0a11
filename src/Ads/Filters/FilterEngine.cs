namespace MyAdChoices.Ads;

/// <summary>A verdict with its evidence: the rule that listed the request, or the exception that cleared it, or none.</summary>
public readonly record struct FilterMatch(bool IsListed, string? Rule);

/// <summary>One or more Adblock Plus lists, ready to match. Immutable: an update builds a new engine.</summary>
public sealed class FilterEngine
{
    private readonly string _text;
    private readonly PublicSuffixList _suffixes;
    private readonly RuleSet _important;
    private readonly RuleSet _listing;
    private readonly RuleSet _exceptions;
    private readonly RuleSet _noHiding;
    private readonly RuleSet _noGenericHiding;
    private readonly SlotRules _slots;

    /// <summary>Any text is accepted; what is not a supported rule is counted in <see cref="Counts"/> and skipped.</summary>
    public FilterEngine(IReadOnlyList<string> lists, PublicSuffixList suffixes)
    {
        (_text, _suffixes) = (string.Join('\n', lists), suffixes);
        var reader = new ListReader(_text);
        var counts = new ListCount[lists.Count];
        for (int i = 0, start = 0; i < lists.Count; start += lists[i++].Length + 1)
        {
            counts[i] = reader.Read(_text.AsSpan(start, lists[i].Length));
        }

        reader.RemoveCancelled();
        Counts = counts;
        _slots = new SlotRules(_text, [.. reader.Hiding]);
        _important = Gather(rule => rule.Has(RuleTraits.Important) && !rule.Has(RuleTraits.Exception));
        _listing = Gather(rule => !rule.Has(RuleTraits.Important | RuleTraits.Exception));
        _exceptions = Gather(rule => rule.Has(RuleTraits.Exception) && rule.Types != 0);
        _noHiding = GatherForPages(RuleTraits.NoHiding);
        _noGenericHiding = GatherForPages(RuleTraits.NoHiding | RuleTraits.NoGenericHiding);

        RuleSet Gather(Predicate<NetworkRule> belongs) => new(_text, [.. reader.Network.FindAll(belongs)], reader.Regexes);

        RuleSet GatherForPages(RuleTraits traits) =>
            new(_text, [.. reader.Network.Where(rule => rule.Has(traits)).Select(rule => rule with { Types = NetworkRule.AllTypes })],
                reader.Regexes);
    }

    /// <summary>One for each list, in the order given.</summary>
    public IReadOnlyList<ListCount> Counts { get; }

    public static FilterEngine Parse(string list) => new([list], PublicSuffixList.Bundled);

    public bool IsListed(string url, string? pageUrl, RequestType type) =>
        Decide(url, pageUrl, type) is { } rule && !rule.Has(RuleTraits.Exception);

    public FilterMatch Match(string url, string? pageUrl, RequestType type) =>
        Decide(url, pageUrl, type) is { } rule ? new FilterMatch(!rule.Has(RuleTraits.Exception), rule.Line.In(_text).ToString()) : default;

    /// <summary>Whether the host is listed as a whole, if only as a third party.</summary>
    public bool ListsHost(string host)
    {
        var name = host.AsSpan().TrimEnd('.');
        return _important.CoversHost(name) || (_listing.CoversHost(name) && !_exceptions.CoversHost(name));
    }

    internal IReadOnlyList<string> SlotSelectors(string pageHost)
    {
        var page = new PageHost(pageHost.ToLowerInvariant(), _suffixes);
        var selectors = new List<string>();
        if (!Covers(_noHiding, pageHost))
        {
            _slots.AddOwn(page, selectors);
        }

        if (!Covers(_noGenericHiding, pageHost))
        {
            _slots.AddUnkeyed(page, selectors);
        }

        return [.. selectors.Distinct()];
    }

    internal IReadOnlyList<string> SlotSelectors(string pageHost, IEnumerable<string> idsAndClasses)
    {
        var page = new PageHost(pageHost.ToLowerInvariant(), _suffixes);
        var selectors = new List<string>();
        foreach (var key in Covers(_noGenericHiding, pageHost) ? [] : idsAndClasses)
        {
            _slots.AddKeyed(page, key, selectors);
        }

        return [.. selectors.Distinct()];
    }

    private NetworkRule? Decide(string url, string? pageUrl, RequestType type)
    {
        var request = new FilterRequest(
            url, pageUrl, type, _suffixes, stackalloc char[2 * FilterRequest.MaxHostLength], stackalloc uint[FilterRequest.MostTokensIn(url)]);
        return request.Host.IsEmpty
            ? null
            : _important.Find(request) ?? (_listing.Find(request) is { } rule ? _exceptions.Find(request) ?? rule : null);
    }

    private bool Covers(RuleSet rules, string pageHost)
    {
        var url = $"https://{pageHost}/";
        var request = new FilterRequest(
            url, url, RequestType.Document, _suffixes, new char[2 * FilterRequest.MaxHostLength], new uint[FilterRequest.MostTokensIn(url)]);
        return rules.Find(request) is not null;
    }
}
