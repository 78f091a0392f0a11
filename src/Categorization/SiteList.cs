namespace MyAdChoices.Categorization;

/// <summary>Well-known sites. A general site is judged page by page; a topic listed for one is that of its front page.</summary>
internal sealed class SiteList
{
    private readonly Dictionary<string, string> _topics = [];
    private readonly HashSet<string> _general = [];

    public SiteList(IEnumerable<(string Id, string Text)> entries)
    {
        foreach (var (id, sites) in entries)
        {
            foreach (var site in sites.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            {
                _ = id == "general" ? _general.Add(site) : _topics.TryAdd(site, id);
            }
        }
    }

    /// <summary>The entry for the host or its nearest parent domain, unless the page has to be judged by its text.</summary>
    public (string Site, string Topic)? Find(PageAddress address)
    {
        var site = address.Domains().FirstOrDefault(domain => _topics.ContainsKey(domain) || _general.Contains(domain));
        return site is not null && _topics.TryGetValue(site, out var topic) && (!_general.Contains(site) || IsFrontPage(address, site))
            ? (site, topic)
            : null;
    }

    public bool IsGeneral(PageAddress address) => address.Domains().Any(_general.Contains);

    private static bool IsFrontPage(PageAddress address, string site) => address.Site == site && address.PathAndQuery == "/";
}
