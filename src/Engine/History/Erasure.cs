using System.Runtime.ExceptionServices;

namespace MyAdChoices.Engine.History;

/// <summary>
/// Whatever holds site names registers here once, and is told of each erasure. Work under way takes a <see cref="Mark"/> when it
/// begins, and asks before it stores anything whether one of its sites has been forgotten since. Thread-safe.
/// </summary>
internal sealed class Erasure
{
    private const int Remembered = 1024;

    private readonly Lock _gate = new();
    private readonly List<Action<string?>> _holders = [];

    // A hash of each site, since the name itself must go; null where everything went.
    private readonly int?[] _erased = new int?[Remembered];
    private volatile int _count;

    public int Mark => _count;

    /// <param name="forget">Takes a site, or null for all.</param>
    public void Register(Action<string?> forget)
    {
        lock (_gate)
        {
            _holders.Add(forget);
        }
    }

    /// <summary>A holder that fails does not keep the others from forgetting. Its failure is thrown at the end.</summary>
    public void Erase(string? site)
    {
        Action<string?>[] holders;
        lock (_gate)
        {
            _erased[_count % Remembered] = site?.GetHashCode(StringComparison.OrdinalIgnoreCase);
            _count++;
            holders = [.. _holders];
        }

        ExceptionDispatchInfo? first = null;
        foreach (var forget in holders)
        {
            try
            {
                forget(site);
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
            {
                first ??= ExceptionDispatchInfo.Capture(failure);
            }
        }

        first?.Throw();
    }

    public bool HasErased(int sinceMark, params ReadOnlySpan<string?> sites)
    {
        lock (_gate)
        {
            for (var number = sinceMark; number < _count; number++)
            {
                if (_count - number > Remembered || _erased[number % Remembered] is not { } hash)
                {
                    return true;
                }

                foreach (var site in sites)
                {
                    if (site?.GetHashCode(StringComparison.OrdinalIgnoreCase) == hash)
                    {
                        return true;
                    }
                }
            }

            return false;
        }
    }
}
