using LiteDB;

namespace MyAdChoices.Storage.History;

/// <summary>Documents to write to one collection, and ids to delete from it. They can be read outside any lock.</summary>
internal sealed record Changes(string Collection, IEnumerable<BsonDocument> Saved, IEnumerable<BsonValue> Deleted);

/// <summary>One collection in memory, oldest first, and which of its rows the file has yet to see. Not thread-safe.</summary>
internal sealed class Timeline<TKey, TRecord>(
    string collection, int capacity, Func<TRecord, DateTimeOffset> timeOf, Func<TKey, TRecord, BsonDocument> toDocument)
    where TKey : notnull
    where TRecord : class
{
    private readonly Dictionary<TKey, TRecord> _byKey = [];
    private List<(TKey Key, TRecord Record)> _rows = [];
    private HashSet<TKey> _unsaved = [];
    private TRecord[]? _snapshot;

    public int UnsavedCount => _unsaved.Count;

    public TRecord? Find(TKey key) => _byKey.GetValueOrDefault(key);

    /// <summary>Shared between readers until the next change, and never altered.</summary>
    public TRecord[] Snapshot() => _snapshot ??= [.. _rows.Select(row => row.Record)];

    public void Put(TKey key, TRecord record)
    {
        if (Find(key) is { } old && timeOf(old) == timeOf(record))
        {
            _rows[IndexOf(key, old)] = (key, record);
        }
        else
        {
            Remove(key);
            _rows.Insert(CountUpTo(timeOf(record)), (key, record));
        }

        _byKey[key] = record;
        Changed(key);
        RemoveOldest(_rows.Count - capacity);
    }

    /// <summary>Sorts once, where many calls of <see cref="Put"/> would each shift the list.</summary>
    public void PutMany(IEnumerable<(TKey Key, TRecord Record)> rows, bool alreadySaved)
    {
        try
        {
            foreach (var (key, record) in rows)
            {
                _byKey[key] = record;
                _rows.Add((key, record));
                if (!alreadySaved)
                {
                    _unsaved.Add(key);
                }
            }
        }
        finally
        {
            // Rows read before a damaged page are kept.
            _rows = [.. _rows.Where(row => ReferenceEquals(_byKey[row.Key], row.Record)).OrderBy(row => timeOf(row.Record))];
            _snapshot = null;
            RemoveOldest(_rows.Count - capacity);
        }
    }

    public void Remove(TKey key)
    {
        if (_byKey.Remove(key, out var record))
        {
            _rows.RemoveAt(IndexOf(key, record));
            Changed(key);
        }
    }

    public int RemoveBefore(DateTimeOffset time) => RemoveOldest(_rows.TakeWhile(row => timeOf(row.Record) < time).Count());

    /// <summary>Replaces each record by what <paramref name="revise"/> gives; null removes it. Returns how many changed.</summary>
    public int Revise(Func<TRecord, TRecord?> revise)
    {
        var kept = new List<(TKey, TRecord)>();
        var changed = 0;
        foreach (var (key, record) in _rows)
        {
            var revised = revise(record);
            if (revised is null)
            {
                _byKey.Remove(key);
            }
            else
            {
                kept.Add((key, _byKey[key] = revised));
            }

            if (!ReferenceEquals(revised, record))
            {
                Changed(key);
                changed++;
            }
        }

        _rows = kept;
        return changed;
    }

    public Changes TakeUnsaved()
    {
        var rows = _unsaved.Select(key => (Key: key, Record: Find(key))).ToList();
        DiscardUnsaved();
        return new Changes(
            collection,
            rows.Where(row => row.Record is not null).Select(row => toDocument(row.Key, row.Record!)),
            rows.Where(row => row.Record is null).Select(row => new BsonValue(row.Key)));
    }

    public Changes TakeEverything()
    {
        DiscardUnsaved();
        return new Changes(collection, _rows.ToArray().Select(row => toDocument(row.Key, row.Record)), []);
    }

    public void DiscardUnsaved() => _unsaved = [];

    private int RemoveOldest(int count)
    {
        if (count <= 0)
        {
            return 0;
        }

        foreach (var (key, _) in _rows.Take(count))
        {
            _byKey.Remove(key);
            Changed(key);
        }

        _rows.RemoveRange(0, count);
        return count;
    }

    private void Changed(TKey key)
    {
        _unsaved.Add(key);
        _snapshot = null;
    }

    private int IndexOf(TKey key, TRecord record) =>
        _rows.FindLastIndex(CountUpTo(timeOf(record)) - 1, row => EqualityComparer<TKey>.Default.Equals(row.Key, key));

    /// <summary>How many rows are no later than <paramref name="time"/>.</summary>
    private int CountUpTo(DateTimeOffset time)
    {
        var (low, high) = (0, _rows.Count);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = timeOf(_rows[middle].Record) <= time ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
