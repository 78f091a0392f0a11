namespace MyAdChoices.Proxy;

internal enum HandshakeOutcome
{
    /// <summary>The client went on to send something.</summary>
    Accepted,

    /// <summary>The client broke the handshake off.</summary>
    Refused,

    /// <summary>The client finished the handshake and left at once. Apps that pin do this, but so does a cancelled request.</summary>
    Abandoned,
}

/// <summary>Tells a host that is pinned from an accident, and from a CA that nothing trusts.</summary>
internal sealed class HandshakeMonitor(TimeProvider time)
{
    private const int RefusalsToLearn = 3;
    private const int FailuresToLearn = 5;
    private const int HostsToDoubtNewCa = 3;
    private const int HostsToDoubtProvenCa = 10;
    private static readonly TimeSpan Recent = TimeSpan.FromMinutes(10);

    private readonly BoundedCache<string, History> _hosts = new(2048);
    private readonly Dictionary<string, double> _doubtSinceSuccess = [];
    private readonly Lock _gate = new();
    private bool _everAccepted;
    private volatile bool _caSeemsUntrusted;

    public bool CaSeemsUntrusted => _caSeemsUntrusted;

    public bool FailedSinceLastSuccess(string host)
    {
        lock (_gate)
        {
            return _doubtSinceSuccess.ContainsKey(host);
        }
    }

    /// <summary>Returns whether <paramref name="host"/> now looks pinned.</summary>
    public bool Record(string host, HandshakeOutcome outcome)
    {
        var now = time.GetUtcNow();
        lock (_gate)
        {
            if (outcome == HandshakeOutcome.Accepted)
            {
                _hosts.Set(host, new History(Accepted: now));
                _doubtSinceSuccess.Clear();
                (_everAccepted, _caSeemsUntrusted) = (true, false);
                return false;
            }

            var refused = outcome == HandshakeOutcome.Refused;
            if (!_caSeemsUntrusted)
            {
                // A host whose connections were only abandoned counts half.
                _doubtSinceSuccess[host] = refused ? 1 : _doubtSinceSuccess.GetValueOrDefault(host, 0.5);
                _caSeemsUntrusted = _doubtSinceSuccess.Values.Sum() >= (_everAccepted ? HostsToDoubtProvenCa : HostsToDoubtNewCa);
            }

            _hosts.TryGet(host, out var history);
            if (now - history.Accepted < Recent)
            {
                return false;
            }

            history = now - history.Failed < Recent ? history : default;
            history = history with { Failed = now, Failures = history.Failures + 1, Refusals = history.Refusals + (refused ? 1 : 0) };
            _hosts.Set(host, history);
            return !_caSeemsUntrusted && (history.Refusals >= RefusalsToLearn || history.Failures >= FailuresToLearn);
        }
    }

    private readonly record struct History(DateTimeOffset Accepted, DateTimeOffset Failed = default, int Failures = 0, int Refusals = 0);
}
