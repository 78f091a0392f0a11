namespace MyAdChoices.Categorization.Model;

/// <summary>Holds something large only while it is in use: made when first needed, and let go after a time without use.</summary>
internal sealed class OnDemand<T> : IDisposable
    where T : class, IDisposable
{
    private readonly Func<T> _create;
    private readonly TimeSpan _idleLimit;
    private readonly ITimer _idle;
    private readonly Lock _gate = new();
    private T? _value;
    private int _users;
    private bool _disposed;

    public OnDemand(Func<T> create, TimeSpan idleLimit, TimeProvider clock)
    {
        (_create, _idleLimit) = (create, idleLimit);
        _idle = clock.CreateTimer(_ => LetGo(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    public bool IsLoaded => Volatile.Read(ref _value) is not null;

    public TResult Use<TResult>(Func<T, TResult> work)
    {
        T value;
        lock (_gate)
        {
            ObjectDisposedException.ThrowIf(_disposed, this);
            value = _value ??= _create();
            _users++;
        }

        try
        {
            return work(value);
        }
        finally
        {
            lock (_gate)
            {
                _users--;
                _ = _disposed ? TryDrop() : _idle.Change(_idleLimit, Timeout.InfiniteTimeSpan);
            }
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _disposed = true;
            _idle.Dispose();
            TryDrop();
        }
    }

    private void LetGo()
    {
        if (TryDrop())
        {
            FreedMemory.ReturnToSystem();
        }
    }

    private bool TryDrop()
    {
        lock (_gate)
        {
            if (_users > 0 || _value is null)
            {
                return false;
            }

            _value.Dispose();
            _value = null;
            return true;
        }
    }
}
