namespace MyAdChoices.Ads;

/// <summary>Element-hiding rules, used here to find ad slots. Exceptions are looked up by the selector they lift.</summary>
internal sealed class SlotRules
{
    public const int MaxUnkeyed = 400;
    public const int MaxPerSite = 300;

    private readonly string _text;
    private readonly HidingRule[] _rules;
    private readonly HashIndex _byKey;
    private readonly HashIndex _byPage;
    private readonly HashIndex _exceptions;
    private readonly int[] _unkeyed;

    public SlotRules(string text, HidingRule[] rules)
    {
        (_text, _rules) = (text, rules);
        List<HashIndex.Entry> byKey = [], byPage = [], exceptions = [];
        var unkeyed = new List<int>();
        for (var i = 0; i < rules.Length; i++)
        {
            var selector = rules[i].Selector.In(text);
            if (rules[i].IsException)
            {
                exceptions.Add(new(HashIndex.HashOf(selector), i));
            }
            else if (PageHost.Index(rules[i].Domains.In(text), i, byPage))
            {
                continue;
            }
            else if (HidingRule.KeyOf(selector) is { IsEmpty: false } key)
            {
                byKey.Add(new(HashIndex.HashOf(key), i));
            }
            else
            {
                unkeyed.Add(i);
            }
        }

        // Lists hold hundreds of selectors for links to single affiliates. They find the fewest slots, so the cap falls on them,
        // and then on the earlier lists: the networks' own containers come last.
        _unkeyed = [.. unkeyed.OrderDescending().OrderBy(i => rules[i].Selector.In(text).Contains("[href", StringComparison.Ordinal))
            .Take(MaxUnkeyed)];
        (_byKey, _byPage, _exceptions) = (new(byKey), new(byPage), new(exceptions));
    }

    public void AddOwn(in PageHost page, List<string> selectors)
    {
        foreach (var key in page.Keys(stackalloc uint[PageHost.MaxKeys]))
        {
            foreach (var entry in _byPage.Near(key))
            {
                if (entry.Hash == key && selectors.Count < MaxPerSite)
                {
                    AddIfInForce(entry.Rule, page, selectors);
                }
            }
        }
    }

    public void AddUnkeyed(in PageHost page, List<string> selectors)
    {
        foreach (var rule in _unkeyed)
        {
            AddIfInForce(rule, page, selectors);
        }
    }

    public void AddKeyed(in PageHost page, string key, List<string> selectors)
    {
        foreach (var entry in _byKey.Near(HashIndex.HashOf(key)))
        {
            if (HidingRule.KeyOf(_rules[entry.Rule].Selector.In(_text)).SequenceEqual(key))
            {
                AddIfInForce(entry.Rule, page, selectors);
            }
        }
    }

    private void AddIfInForce(int rule, in PageHost page, List<string> selectors)
    {
        if (!page.IsAllowedBy(_rules[rule].Domains.In(_text)))
        {
            return;
        }

        var selector = _rules[rule].Selector.In(_text);
        foreach (var entry in _exceptions.Near(HashIndex.HashOf(selector)))
        {
            if (_rules[entry.Rule].Selector.In(_text).SequenceEqual(selector) && page.IsAllowedBy(_rules[entry.Rule].Domains.In(_text)))
            {
                return;
            }
        }

        selectors.Add(selector.ToString());
    }
}
