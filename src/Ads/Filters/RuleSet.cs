namespace MyAdChoices.Ads;

/// <summary>
/// Network rules, each filed under one key that a matching request must have: its host, else a token of its pattern, else the
/// page's domain. A request is tried only against the few rules under its own keys.
/// </summary>
internal sealed class RuleSet
{
    private static readonly HashSet<uint> CommonTokens =
        [.. "http https www com net org js css html php png jpg gif static assets images img cdn api min".Split(' ')
            .Select(token => HashIndex.HashOf(token))];

    private readonly string _text;
    private readonly NetworkRule[] _rules;
    private readonly IReadOnlyDictionary<int, RegexPattern> _regexes;
    private readonly HashIndex _byHost;
    private readonly HashIndex _byToken;
    private readonly HashIndex _byPage;
    private readonly int[] _unfiled;

    /// <param name="regexes">By the start of the rule's line.</param>
    public RuleSet(string text, NetworkRule[] rules, IReadOnlyDictionary<int, RegexPattern> regexes)
    {
        (_text, _rules, _regexes) = (text, rules, regexes);
        List<HashIndex.Entry> byHost = new(rules.Length), byToken = [], byPage = [];
        var tokenUses = new Dictionary<uint, int>();
        var unfiled = new List<int>();
        for (var i = 0; i < rules.Length; i++)
        {
            if (rules[i].HostIn(text) is { IsEmpty: false } host)
            {
                byHost.Add(new(HashIndex.HashOf(host), i));
            }
            else if (RarestToken(rules[i], tokenUses) is { } token)
            {
                byToken.Add(new(token, i));
                tokenUses[token] = tokenUses.GetValueOrDefault(token) + 1;
            }
            else if (!PageHost.Index(rules[i].Domains.In(text), i, byPage))
            {
                unfiled.Add(i);
            }
        }

        (_byHost, _byToken, _byPage, _unfiled) = (new(byHost), new(byToken), new(byPage), [.. unfiled]);
    }

    public NetworkRule? Find(in FilterRequest request)
    {
        if (_rules.Length == 0)
        {
            return null;
        }

        var found = -1;
        for (var host = request.Host; !host.IsEmpty && found < 0; host = Hosts.Parent(host))
        {
            found = FindUnderAny(_byHost, [HashIndex.HashOf(host)], request);
        }

        found = found < 0 ? FindUnderAny(_byToken, request.Tokens, request) : found;
        found = found < 0 && !_byPage.IsEmpty ? FindUnderAny(_byPage, request.Page.Keys(stackalloc uint[PageHost.MaxKeys]), request) : found;
        for (var i = 0; i < _unfiled.Length && found < 0; i++)
        {
            found = Matches(_rules[_unfiled[i]], request) ? _unfiled[i] : -1;
        }

        return found < 0 ? null : _rules[found];
    }

    /// <summary>Whether a rule names the host or a parent with no path, type or page; third-party rules count.</summary>
    public bool CoversHost(ReadOnlySpan<char> host)
    {
        for (; !host.IsEmpty; host = Hosts.Parent(host))
        {
            foreach (var entry in _byHost.Near(HashIndex.HashOf(host)))
            {
                var rule = _rules[entry.Rule];
                if (rule.Types == NetworkRule.AllTypes && !rule.Has(RuleTraits.FirstPartyOnly | RuleTraits.EndAnchor)
                    && rule.Pattern.In(_text) is [.. var name, '^' or '/'] && name.Equals(host, StringComparison.OrdinalIgnoreCase)
                    && default(PageHost).IsAllowedBy(rule.Domains.In(_text)))
                {
                    return true;
                }
            }
        }

        return false;
    }

    private int FindUnderAny(HashIndex index, scoped ReadOnlySpan<uint> hashes, in FilterRequest request)
    {
        foreach (var hash in hashes)
        {
            if (index.MayHold(hash) && FindUnder(index, hash, request) is >= 0 and var found)
            {
                return found;
            }
        }

        return -1;
    }

    private int FindUnder(HashIndex index, uint hash, in FilterRequest request)
    {
        foreach (var entry in index.Near(hash))
        {
            if (entry.Hash == hash && Matches(_rules[entry.Rule], request))
            {
                return entry.Rule;
            }
        }

        return -1;
    }

    private bool Matches(in NetworkRule rule, in FilterRequest request)
    {
        if ((rule.Types & request.TypeBit) == 0 || rule.Has(request.OtherParty))
        {
            return false;
        }

        // The cheaper test goes first: a wildcard pattern before a long list of domains, and that before a regular expression.
        var isRegex = rule.Has(RuleTraits.Regex);
        return (isRegex || UrlPattern.Matches(rule.Pattern.In(_text), rule.Traits, request.Url, request.HostRange))
            && (rule.Domains.Length == 0 || request.Page.IsAllowedBy(rule.Domains.In(_text)))
            && (!isRegex || _regexes[rule.Line.Start].Matches(request.Url));
    }

    /// <summary>A token is a run of letters and digits that is whole in any matching URL: no wildcard or open end touches it.</summary>
    private uint? RarestToken(in NetworkRule rule, Dictionary<uint, int> uses)
    {
        var pattern = rule.Has(RuleTraits.Regex) ? RegexPattern.Outline(rule.Pattern.In(_text)) : rule.Pattern.In(_text);
        var (best, bestCost) = (default(uint?), int.MaxValue);
        for (var end = 0; end < pattern.Length; end++)
        {
            var start = end;
            while (end < pattern.Length && char.IsAsciiLetterOrDigit(pattern[end]))
            {
                end++;
            }

            var closedLeft = start > 0 ? pattern[start - 1] != '*' : rule.Has(RuleTraits.HostAnchor | RuleTraits.StartAnchor);
            var closedRight = end < pattern.Length ? pattern[end] != '*' : rule.Has(RuleTraits.EndAnchor);
            if (end - start < 2 || !closedLeft || !closedRight)
            {
                continue;
            }

            var hash = FilterRequest.HashOfToken(pattern[start..end]);
            var cost = (CommonTokens.Contains(hash) ? 1_000_000 : 0) + (uses.GetValueOrDefault(hash) * 2) - Math.Min(end - start, 10);
            if (cost < bestCost && (rule.Domains.Length == 0 || !CommonTokens.Contains(hash)))
            {
                (best, bestCost) = (hash, cost);
            }
        }

        return best;
    }
}
