namespace MyAdChoices.Ads;

/// <summary>Where in a creative a landing was found, weakest first.</summary>
internal enum Evidence
{
    ShownHost,
    LinkInScript,
    PlainLink,
    NamedAdvertiser,
    ClickInScript,
    NamedLanding,
    ClickLink,
}

/// <summary>What has been found in one creative so far.</summary>
internal sealed class Findings(string frameSite)
{
    public const int MaxLandings = 10;

    private readonly List<(Landing Landing, Evidence Evidence)> _hints = [];

    public string FrameSite => frameSite;

    public List<WebUrl> ClickUrls { get; } = [];

    public void Add(IEnumerable<Landing?> landings, Evidence evidence) =>
        _hints.AddRange(landings.OfType<Landing>().Select(landing => (landing, evidence)));

    /// <summary>Each site once, by its strongest evidence and then by how often it is named, with a page if any hint gave one.</summary>
    public List<Landing> Landings() =>
    [
        .. _hints.GroupBy(hint => hint.Landing.Domain)
            .OrderByDescending(site => site.Max(Weight))
            .ThenByDescending(site => site.Count())
            .Select(site => site.OrderBy(hint => hint.Landing.Url is null).ThenByDescending(hint => hint.Evidence).First().Landing)
            .Take(MaxLandings),
    ];

    /// <summary>A site known only from a click counter's name may be a tracker's.</summary>
    private static Evidence Weight((Landing Landing, Evidence Evidence) hint) =>
        hint.Landing.Url is null && hint.Evidence > Evidence.NamedAdvertiser ? Evidence.NamedAdvertiser : hint.Evidence;
}
