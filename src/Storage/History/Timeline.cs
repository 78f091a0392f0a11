namespace MyAdChoices.Storage.History;

/// <summary>One collection in memory, and which of its blocks the file has yet to see. One writer at a time; readers take <see cref="All"/>.</summary>
/// <param name="onRemoved">Told of each record that goes, but not of one that is replaced.</param>
internal sealed class Timeline<T>(RowFormat<T> format, int capacity, NamePool pool, Action<T>? onRemoved = null) : ITimeline
    where T : class
{
    private readonly HashSet<long> _unsaved = [];
    private volatile RecordList<T> _all = new(format, []);
    private long _lastNumber;

    public RecordList<T> All => _all;

    public bool HasUnsaved => _unsaved.Count > 0;

    public void Load(HistoryFile file, Action<Exception> onDamage)
    {
        var blocks = file.ReadBlocks(format.Collection, (number, bytes) => Block<T>.Parse(format, number, bytes, pool), onDamage).ToList();
        _lastNumber = blocks.Select(block => block.Number).DefaultIfEmpty().Max();
        _all = new(format, [.. blocks.OrderBy(block => (block.First, block.Last, block.Number))]);
    }

    /// <summary>Adds the record, or replaces the one with its key.</summary>
    public void Put(T record)
    {
        var key = format.KeyOf(record);
        if (key is not null && _all.Locate(key) is var (at, row, records))
        {
            if (format.TimeOf(records[row]) == format.TimeOf(record))
            {
                Swap(at, new Block<T>(format, _all.Blocks[at].Number, [.. records.AsSpan(0, row), record, .. records.AsSpan(row + 1)], _all.Blocks[at].KeyHashes));
                return;
            }

            Cut(at, row, 1, records);
        }

        Insert(record, key is null ? [] : [key.GetHashCode()]);
        RemoveOldest(_all.Count - capacity);
    }

    public void Remove(object key)
    {
        if (_all.Locate(key) is var (at, row, records))
        {
            onRemoved?.Invoke(records[row]);
            Cut(at, row, 1, records);
        }
    }

    public int RemoveBefore(DateTimeOffset time) =>
        _all.Count == 0 || _all.Blocks[0].First >= time ? 0 : RemoveOldest(_all.TakeWhile(record => format.TimeOf(record) < time).Count());

    /// <summary>Replaces each record that names the site by what <paramref name="revise"/> gives; null removes it. Returns how many changed.</summary>
    public int Revise(string site, Func<T, T?> revise)
    {
        var changed = 0;
        for (var at = _all.Blocks.Length - 1; at >= 0; at--)
        {
            var (block, before) = (_all.Blocks[at], changed);
            var kept = new List<T>();
            foreach (var record in block.MayName(site) ? block.Records() : [])
            {
                var revised = revise(record);
                changed += ReferenceEquals(revised, record) ? 0 : 1;
                if (revised is not null)
                {
                    kept.Add(revised);
                }
            }

            if (changed > before)
            {
                // Packed at once, so that a whole history is never open.
                Swap(at, kept.Count == 0 ? [] : [Block<T>.Of(format, block.Number, [.. kept]).Pack(pool)]);
            }
        }

        return changed;
    }

    public int Clear()
    {
        var count = _all.Count;
        _unsaved.UnionWith(_all.Blocks.Select(block => block.Number));
        _all = new(format, []);
        return count;
    }

    public IEnumerable<Change> TakeChanges(bool everything)
    {
        var (blocks, changes) = (_all.Blocks, new List<(long Number, Block<T>? Block)>());
        for (var at = 0; at < blocks.Length; at++)
        {
            if (_unsaved.Remove(blocks[at].Number) | everything)
            {
                changes.Add((blocks[at].Number, blocks[at] = blocks[at].Pack(pool)));
            }
        }

        changes.AddRange(_unsaved.Select(number => (number, (Block<T>?)null)));
        _unsaved.Clear();
        return changes.Select(change => new Change(format.Collection, change.Number, change.Block?.ToBytes()));
    }

    private void Insert(T record, int[] keyHash)
    {
        var (blocks, time) = (_all.Blocks, format.TimeOf(record));
        var at = Math.Max(Array.FindLastIndex(blocks, block => block.First <= time), 0);
        if (blocks.Length == 0 || (at == blocks.Length - 1 && blocks[at].Count >= format.RowsPerBlock && time >= blocks[at].Last))
        {
            _unsaved.Add(++_lastNumber);
            _all = new(format, [.. blocks, new Block<T>(format, _lastNumber, [record], keyHash)]);
            return;
        }

        var (old, hashes) = (blocks[at].Records(), blocks[at].KeyHashes);
        var row = Array.FindLastIndex(old, other => format.TimeOf(other) <= time) + 1;
        T[] records = [.. old.AsSpan(0, row), record, .. old.AsSpan(row)];
        Swap(at, records.Length > format.RowsPerBlock
            ? [Block<T>.Of(format, blocks[at].Number, records[..(records.Length / 2)]), Block<T>.Of(format, ++_lastNumber, records[(records.Length / 2)..])]
            : [new Block<T>(format, blocks[at].Number, records, keyHash.Length == 0 ? [] : [.. hashes.AsSpan(0, row), .. keyHash, .. hashes.AsSpan(row)])]);
    }

    private int RemoveOldest(int count)
    {
        for (var left = count; left > 0;)
        {
            var records = _all.Blocks[0].Records();
            var going = Math.Min(left, records.Length);
            Array.ForEach(records[..going], record => onRemoved?.Invoke(record));
            Cut(0, 0, going, records);
            left -= going;
        }

        return Math.Max(count, 0);
    }

    private void Cut(int at, int row, int count, T[] records)
    {
        var (number, hashes) = (_all.Blocks[at].Number, _all.Blocks[at].KeyHashes);
        hashes = hashes.Length == 0 ? [] : [.. hashes.AsSpan(0, row), .. hashes.AsSpan(row + count)];
        Swap(at, count == records.Length ? [] : [new Block<T>(format, number, [.. records.AsSpan(0, row), .. records.AsSpan(row + count)], hashes)]);
    }

    private void Swap(int at, params Block<T>[] replacements)
    {
        _unsaved.Add(_all.Blocks[at].Number);
        Array.ForEach(replacements, block => _unsaved.Add(block.Number));
        _all = new(format, [.. _all.Blocks.AsSpan(0, at), .. replacements, .. _all.Blocks.AsSpan(at + 1)]);
    }
}

/// <summary>What the file needs of a timeline, whatever its records.</summary>
internal interface ITimeline
{
    bool HasUnsaved { get; }

    void Load(HistoryFile file, Action<Exception> onDamage);

    /// <summary>Packs what is open. The result can be read outside any lock.</summary>
    IEnumerable<Change> TakeChanges(bool everything);
}
