using System.Net.NetworkInformation;

namespace MyAdChoices.Proxy;

/// <summary>The pool that all clients share. Sleep or a change of network leaves its connections dead without a word, so it then starts afresh.</summary>
internal sealed class SharedOriginClient : IDisposable
{
    /// <summary>Idle connections last no longer than this anyway. It is measured on the wall clock, since Linux's other clock stops in sleep.</summary>
    private static readonly TimeSpan PossibleSleep = TimeSpan.FromMinutes(1);

    private readonly Func<HttpMessageInvoker> _create;
    private readonly TimeProvider _time;
    private readonly Action? _onNewNetwork;
    private readonly Lock _gate = new();
    private HttpMessageInvoker _current;
    private DateTimeOffset _lastUse;
    private bool _networkChanged;

    public SharedOriginClient(Func<HttpMessageInvoker> create, TimeProvider time, Action? onNewNetwork = null)
    {
        (_create, _time, _onNewNetwork, _current, _lastUse) = (create, time, onNewNetwork, create(), time.GetUtcNow());
        try
        {
            NetworkChange.NetworkAddressChanged += OnNetworkChanged;
        }
        catch (NetworkInformationException)
        {
            // Some sandboxes forbid watching. Pings still find a dead connection, later.
        }
    }

    public HttpMessageInvoker Use()
    {
        var now = _time.GetUtcNow();
        lock (_gate)
        {
            if (_networkChanged || now - _lastUse > PossibleSleep)
            {
                _ = RetireAsync(_current);
                _current = _create();
            }

            (_lastUse, _networkChanged) = (now, false);
            return _current;
        }
    }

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
        _current.Dispose();
    }

    // Responses under way outlive their pool, but a request that is still connecting needs it.
    private async Task RetireAsync(HttpMessageInvoker client)
    {
        await Task.Delay(Limits.Connect * 2, _time);
        client.Dispose();
    }
}
