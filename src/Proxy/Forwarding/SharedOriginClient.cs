using System.Net.NetworkInformation;

namespace MyAdChoices.Proxy;

/// <summary>
/// The pool that all clients share. Sleep or a change of network leaves its connections dead without a word, so it then starts afresh.
/// It also does after many connections, since the HTTP client has no limit on idle ones across hosts.
/// </summary>
internal sealed class SharedOriginClient : IDisposable
{
    public const int MaxConnections = 500;

    /// <summary>Idle connections last no longer than this anyway. It is measured on the wall clock, since Linux's other clock stops in sleep.</summary>
    private static readonly TimeSpan PossibleSleep = TimeSpan.FromMinutes(1);

    private readonly Func<HttpMessageInvoker> _create;
    private readonly TimeProvider _time;
    private readonly Action? _onNewNetwork;
    private readonly Lock _gate = new();
    private Pool _current;
    private DateTimeOffset _lastUse;
    private bool _networkChanged;
    private int _connections;

    public SharedOriginClient(Func<HttpMessageInvoker> create, TimeProvider time, Action? onNewNetwork = null)
    {
        (_create, _time, _onNewNetwork, _current, _lastUse) = (create, time, onNewNetwork, new Pool(create()), time.GetUtcNow());
        try
        {
            NetworkChange.NetworkAddressChanged += OnNetworkChanged;
        }
        catch (NetworkInformationException)
        {
            // Some sandboxes forbid watching. Pings still find a dead connection, later.
        }
    }

    /// <summary>Release it when the exchange is over.</summary>
    public Pool Use()
    {
        var now = _time.GetUtcNow();
        lock (_gate)
        {
            if (_networkChanged || now - _lastUse > PossibleSleep || Volatile.Read(ref _connections) >= MaxConnections)
            {
                _ = _current.RetireAsync(_time);
                (_current, _connections) = (new Pool(_create()), 0);
            }

            (_lastUse, _networkChanged) = (now, false);
            return _current.Hold();
        }
    }

    public void CountConnection() => Interlocked.Increment(ref _connections);

    public void OnNetworkChanged(object? sender, EventArgs change)
    {
        lock (_gate)
        {
            _networkChanged = true;
        }

        _onNewNetwork?.Invoke();
    }

    public void Dispose()
    {
        NetworkChange.NetworkAddressChanged -= OnNetworkChanged;
        _current.Client.Dispose();
    }

    internal sealed class Pool(HttpMessageInvoker client)
    {
        private readonly TaskCompletionSource _unused = new(TaskCreationOptions.RunContinuationsAsynchronously);

        /// <summary>Its exchanges, and one more until it is retired.</summary>
        private int _holders = 1;

        public HttpMessageInvoker Client => client;

        public Pool Hold()
        {
            Interlocked.Increment(ref _holders);
            return this;
        }

        public void Release()
        {
            if (Interlocked.Decrement(ref _holders) == 0)
            {
                _unused.SetResult();
            }
        }

        // Responses under way outlive their pool, but a request that is still connecting needs it.
        public async Task RetireAsync(TimeProvider time)
        {
            Release();
            await _unused.Task.WaitAsync(Limits.Connect * 2, time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            client.Dispose();
        }
    }
}
