using System.Diagnostics.CodeAnalysis;

namespace MyAdChoices;

/// <summary>A thread-safe map that drops its least recently used entry when full.</summary>
internal sealed class BoundedCache<TKey, TValue>(int capacity)
    where TKey : notnull
{
    private readonly Dictionary<TKey, LinkedListNode<KeyValuePair<TKey, TValue>>> _nodes = [];
    private readonly LinkedList<KeyValuePair<TKey, TValue>> _byRecency = new();
    private readonly Lock _gate = new();

    public bool TryGet(TKey key, [MaybeNullWhen(false)] out TValue value)
    {
        lock (_gate)
        {
            if (!_nodes.TryGetValue(key, out var node))
            {
                value = default;
                return false;
            }

            _byRecency.Remove(node);
            _byRecency.AddFirst(node);
            value = node.Value.Value;
            return true;
        }
    }

    /// <summary><paramref name="create"/> runs under the cache's lock, so it must be quick.</summary>
    public TValue GetOrAdd(TKey key, Func<TKey, TValue> create)
    {
        lock (_gate)
        {
            if (!TryGet(key, out var value))
            {
                Set(key, value = create(key));
            }

            return value;
        }
    }

    public void Set(TKey key, TValue value)
    {
        lock (_gate)
        {
            Remove(key);
            _nodes[key] = _byRecency.AddFirst(KeyValuePair.Create(key, value));
            if (_nodes.Count > capacity)
            {
                Remove(_byRecency.Last!.Value.Key);
            }
        }
    }

    public void Remove(TKey key)
    {
        lock (_gate)
        {
            if (_nodes.Remove(key, out var node))
            {
                _byRecency.Remove(node);
            }
        }
    }

    /// <summary><paramref name="goes"/> runs under the cache's lock.</summary>
    public void RemoveWhere(Func<TKey, TValue, bool> goes)
    {
        lock (_gate)
        {
            _byRecency.Where(entry => goes(entry.Key, entry.Value)).ToList().ForEach(entry => Remove(entry.Key));
        }
    }

    /// <summary>A snapshot, most recently used first.</summary>
    public List<TValue> Values()
    {
        lock (_gate)
        {
            return [.. _byRecency.Select(entry => entry.Value)];
        }
    }

    public void Clear()
    {
        lock (_gate)
        {
            _nodes.Clear();
            _byRecency.Clear();
        }
    }
}
