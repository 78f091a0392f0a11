namespace MyAdChoices.Engine.Pictures;

/// <summary>
/// Shares a few places among sites. The next turn goes to the waiting site that has lately used the least time,
/// so a site that asks for much, or for slow work, delays another by one turn at most.
/// </summary>
internal sealed class Turns(int places, int placesPerSite, TimeProvider time)
{
    public const int MaxWaitingPerSite = 256;

    /// <summary>In place of a site, for work that nobody waits for. It gets a turn only when no site wants one.</summary>
    public const string Background = "(background)";

    private const int MaxWaiting = 4096;
    private const double HalfLifeSeconds = 30;

    private readonly List<Turn> _waiting = [];
    private readonly List<Turn> _running = [];
    private readonly BoundedCache<string, (double Seconds, long At)> _used = new(256);
    private readonly Lock _gate = new();

    /// <summary>Disposing the result ends the turn. Null when too many are waiting.</summary>
    public async Task<IDisposable?> TakeAsync(string site)
    {
        var turn = new Turn(this, site);
        lock (_gate)
        {
            if (_waiting.Count >= MaxWaiting || _waiting.Count(other => other.Site == site) >= MaxWaitingPerSite)
            {
                return null;
            }

            _waiting.Add(turn);
            StartNext();
        }

        turn.StartedAt = await turn.Start.Task;
        return turn;
    }

    public void Forget() => _used.Clear();

    private void End(Turn turn)
    {
        lock (_gate)
        {
            if (_running.Remove(turn))
            {
                _used.Set(turn.Site, (UsedBy(turn.Site) + time.GetElapsedTime(turn.StartedAt).TotalSeconds, time.GetTimestamp()));
                StartNext();
            }
        }
    }

    private void StartNext()
    {
        var next = _running.Count >= places ? null : _waiting.DistinctBy(turn => turn.Site)
            .Where(turn => _running.Count(other => other.Site == turn.Site) < placesPerSite)
            .MinBy(turn => turn.Site == Background ? double.MaxValue : UsedBy(turn.Site));
        if (next is not null)
        {
            _waiting.Remove(next);
            _running.Add(next);
            next.Start.SetResult(time.GetTimestamp());
        }
    }

    private double UsedBy(string site) =>
        _used.TryGet(site, out var used) ? used.Seconds * Math.Pow(0.5, time.GetElapsedTime(used.At).TotalSeconds / HalfLifeSeconds) : 0;

    private sealed class Turn(Turns owner, string site) : IDisposable
    {
        public string Site => site;

        public TaskCompletionSource<long> Start { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public long StartedAt { get; set; }

        public void Dispose() => owner.End(this);
    }
}
