namespace MyAdChoices.DemoWeb.Hosting;

/// <summary>The latest entries, oldest first. Bounded, so that the demo web can run for hours.</summary>
internal sealed class RecentLog<T>(int capacity = 20_000)
{
    private readonly Queue<T> _entries = new();
    private readonly Lock _gate = new();

    public void Add(T entry)
    {
        lock (_gate)
        {
            _entries.Enqueue(entry);
            if (_entries.Count > capacity)
            {
                _entries.Dequeue();
            }
        }
    }

    public T[] Snapshot()
    {
        lock (_gate)
        {
            return [.. _entries];
        }
    }
}
