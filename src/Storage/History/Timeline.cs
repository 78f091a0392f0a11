using LiteDB;

namespace MyAdChoices.Storage.History;

/// <summary>Documents to write to one collection, and ids to delete from it. They can be read outside any lock.</summary>
internal sealed record Changes(string Collection, IEnumerable<BsonDocument> Saved, IEnumerable<BsonValue> Deleted);

/// <summary>
/// One collection in memory, oldest first, and which of its rows the file has yet to see. In the file a row goes by a rising
/// number, which keeps reads and writes sequential: its key if that is a number, else the next free one. Not thread-safe.
/// </summary>
internal sealed class Timeline<TKey, TRecord>(
    string collection, int capacity, Func<TRecord, DateTimeOffset> timeOf, Func<long, TRecord, BsonDocument> toDocument)
    where TKey : notnull
    where TRecord : class
{
    private readonly Dictionary<TKey, Row> _byKey = [];
    private List<Row> _rows = [];
    private Dictionary<long, TRecord?> _unsaved = [];
    private TRecord[]? _snapshot;

    public long LastNumber { get; private set; }

    public int UnsavedCount => _unsaved.Count;

    public TRecord? Find(TKey key) => _byKey.GetValueOrDefault(key)?.Record;

    /// <summary>Shared between readers until the next change, and never altered.</summary>
    public TRecord[] Snapshot() => _snapshot ??= [.. _rows.Select(row => row.Record)];

    public void Put(TKey key, TRecord record)
    {
        if (_byKey.TryGetValue(key, out var row) && timeOf(row.Record) == timeOf(record))
        {
            row.Record = record;
        }
        else
        {
            Remove(key);
            _rows.Insert(CountUpTo(timeOf(record)), row = Register(NumberFor(key), key, record));
        }

        Changed(row, record);
        RemoveOldest(_rows.Count - capacity);
    }

    /// <summary>Sorts once, where many calls of <see cref="Put"/> would each shift the list.</summary>
    public void PutMany(IEnumerable<(TKey Key, TRecord Record)> records)
    {
        foreach (var (key, record) in records)
        {
            _rows.Add(Register(NumberFor(key), key, record));
            Changed(_rows[^1], record);
        }

        PutInOrder();
    }

    public void Load(HistoryFile file, Func<BsonDocument, (TKey Key, TRecord Record)> read)
    {
        try
        {
            foreach (var document in file.Read(collection))
            {
                var (key, record) = read(document);
                _rows.Add(Register(Documents.NumberOf(document), key, record));
            }
        }
        finally
        {
            // Rows read before a damaged page are kept.
            PutInOrder();
        }
    }

    public void Remove(TKey key)
    {
        if (_byKey.Remove(key, out var row))
        {
            _rows.RemoveAt(_rows.LastIndexOf(row, CountUpTo(timeOf(row.Record)) - 1));
            Changed(row, null);
        }
    }

    public int RemoveBefore(DateTimeOffset time) => RemoveOldest(_rows.TakeWhile(row => timeOf(row.Record) < time).Count());

    /// <summary>Replaces each record by what <paramref name="revise"/> gives; null removes it. Returns how many changed.</summary>
    public int Revise(Func<TRecord, TRecord?> revise)
    {
        var changed = 0;
        foreach (var row in _rows)
        {
            var revised = revise(row.Record);
            if (ReferenceEquals(revised, row.Record))
            {
                continue;
            }

            if (revised is null)
            {
                _byKey.Remove(row.Key);
            }

            row.Record = revised ?? row.Record;
            Changed(row, revised);
            changed++;
        }

        PutInOrder();
        return changed;
    }

    public Changes TakeUnsaved()
    {
        var unsaved = _unsaved;
        DiscardUnsaved();
        return new Changes(
            collection,
            unsaved.Where(row => row.Value is not null).Select(row => toDocument(row.Key, row.Value!)),
            unsaved.Where(row => row.Value is null).Select(row => new BsonValue(row.Key)));
    }

    public Changes TakeEverything()
    {
        DiscardUnsaved();
        var rows = _rows.ConvertAll(row => (row.Number, row.Record));
        return new Changes(collection, rows.OrderBy(row => row.Number).Select(row => toDocument(row.Number, row.Record)), []);
    }

    public void DiscardUnsaved() => _unsaved = [];

    private long NumberFor(TKey key) => key is long number ? number : LastNumber + 1;

    private Row Register(long number, TKey key, TRecord record)
    {
        if (_byKey.TryGetValue(key, out var superseded))
        {
            Changed(superseded, null);
        }

        LastNumber = Math.Max(LastNumber, number);
        return _byKey[key] = new Row(number, key) { Record = record };
    }

    private void PutInOrder()
    {
        _rows = [.. _rows.Where(row => _byKey.GetValueOrDefault(row.Key) == row).OrderBy(row => timeOf(row.Record))];
        _snapshot = null;
        RemoveOldest(_rows.Count - capacity);
    }

    private int RemoveOldest(int count)
    {
        count = Math.Max(count, 0);
        foreach (var row in _rows.Take(count))
        {
            _byKey.Remove(row.Key);
            Changed(row, null);
        }

        _rows.RemoveRange(0, count);
        return count;
    }

    private void Changed(Row row, TRecord? record) => (_unsaved[row.Number], _snapshot) = (record, null);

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

    private sealed class Row(long number, TKey key)
    {
        public long Number => number;

        public TKey Key => key;

        public required TRecord Record { get; set; }
    }
}
