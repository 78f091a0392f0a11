namespace MyAdChoices.Engine.Revisits;

/// <summary>The pages that wait for a revisit, and each site's next turn. Its owner serialises the calls.</summary>
internal sealed class RevisitQueue(TimeSpan siteGap, TimeProvider time)
{
    public const int Capacity = 200;

    /// <summary>After this long, a page's ads say little about those that the person saw.</summary>
    public static readonly TimeSpan MaxWait = TimeSpan.FromHours(1);

    private readonly List<(RevisitTarget Target, long Added)> _waiting = [];
    private readonly Dictionary<string, long> _lastTurns = [];

    public int Count => _waiting.Count;

    /// <summary>When full, the site with the most pages loses its oldest, so that one busy site cannot push out the others.</summary>
    public void Add(RevisitTarget target)
    {
        if (_waiting.Exists(entry => entry.Target.Url == target.Url))
        {
            return;
        }

        _waiting.Add((target, time.GetTimestamp()));
        if (_waiting.Count > Capacity)
        {
            var busiest = _waiting.CountBy(entry => entry.Target.Site).MaxBy(site => site.Value).Key;
            _waiting.RemoveAt(_waiting.FindIndex(entry => entry.Target.Site == busiest));
        }
    }

    /// <summary>The oldest page whose site has its turn. With none, <paramref name="untilNext"/> says when one will, if any waits.</summary>
    public RevisitTarget? Take(out TimeSpan? untilNext)
    {
        _waiting.RemoveAll(entry => time.GetElapsedTime(entry.Added) > MaxWait);
        foreach (var site in _lastTurns.Keys.Where(site => UntilTurn(site) == TimeSpan.Zero).ToList())
        {
            _lastTurns.Remove(site);
        }

        untilNext = _waiting.Min(entry => (TimeSpan?)UntilTurn(entry.Target.Site));
        var index = _waiting.FindIndex(entry => UntilTurn(entry.Target.Site) == TimeSpan.Zero);
        if (index < 0)
        {
            return null;
        }

        var target = _waiting[index].Target;
        _waiting.RemoveAt(index);
        _lastTurns[target.Site] = time.GetTimestamp();
        return target;
    }

    /// <summary>Drops the pages of one site, or of all when it is null.</summary>
    public void Forget(string? site) => _waiting.RemoveAll(entry => site is null || entry.Target.Site == site);

    private TimeSpan UntilTurn(string site) =>
        _lastTurns.TryGetValue(site, out var last) && siteGap - time.GetElapsedTime(last) is { Ticks: > 0 } left ? left : TimeSpan.Zero;
}
