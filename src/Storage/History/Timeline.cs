namespace MyAdChoices.Storage.History;

/// <summary>
/// The blocks of one collection, and which of them the file has yet to see. One writer at a time, who must also hold the file unless
/// <see cref="NeedsFileFor"/> says otherwise. Readers take <see cref="All"/>.
/// </summary>
internal sealed class Timeline<T>(RowFormat<T> format, int capacity, Func<BlockBytes, byte[]> readFromFile) : ITimeline
    where T : class
{
    /// <summary>These many stay in memory, and so does the oldest, which gives way to each new record in a full history.</summary>
    private const int NewestBlocksHeld = 3;

    private readonly HashSet<long> _unsaved = [];
    private volatile RecordList<T> _all = new(format, []);
    private long _lastNumber;

    public RecordList<T> All => _all;

    public bool HasUnsaved => _unsaved.Count > 0;

    public IEnumerable<BlockBytes> OnlyInFile => _all.Blocks.Where(block => block.IsOnlyInFile).Select(block => block.Bytes!);

    public Action<T[]>? OnLoaded { get; init; }

    /// <summary>Told of each record that goes, but not of one that is replaced.</summary>
    public Action<T>? OnRemoved { get; init; }

    /// <summary>Told between which times records have come, changed or gone.</summary>
    public Action<DateTimeOffset, DateTimeOffset>? OnChanged { get; init; }

    public void Load(HistoryFile file, Action<Exception> onDamage)
    {
        var numbers = file.NumbersIn(format.Collection, onDamage);
        var older = Older(numbers).ToHashSet();
        var blocks = file.ReadBlocks(format.Collection, numbers, Parse, onDamage);
        _lastNumber = numbers.LastOrDefault();
        _all = new(format, [.. blocks.OrderBy(block => (block.First, block.Last, block.Number))]);

        // Numbers mostly follow time, which is known only once all are read. Holding all until then would swell the heap.
        Block<T> Parse(long number, byte[] bytes)
        {
            var block = Block<T>.Parse(format, new(format.Collection, number, bytes, readFromFile), OnLoaded);
            if (older.Contains(number))
            {
                block.Bytes!.LetGo();
            }

            return block;
        }
    }

    /// <summary>Whether putting or removing a record may have to read a block from the file.</summary>
    public bool NeedsFileFor(object? key, DateTimeOffset time)
    {
        var (blocks, hash) = (_all.Blocks, key?.GetHashCode());
        return blocks.Length > 0 && (blocks[0].IsOnlyInFile || blocks[BlockFor(time)].IsOnlyInFile
            || (hash is { } known && Array.Exists(blocks, block => block.IsOnlyInFile && block.KeyHashes.AsSpan().Contains(known))));
    }

    /// <summary>Adds the record, or replaces the one with its key.</summary>
    public void Put(T record)
    {
        var (key, time) = (format.KeyOf(record), format.TimeOf(record));
        OnChanged?.Invoke(time, time);
        if (key is not null && _all.Locate(key) is var (at, row, records))
        {
            if (format.TimeOf(records[row]) == time)
            {
                var old = _all.Blocks[at];
                Swap(at, new Block<T>(format, old.Number, [.. records.AsSpan(0, row), record, .. records.AsSpan(row + 1)], old.KeyHashes));
                return;
            }

            Cut(at, row, 1, records);
        }

        Insert(record, key is null ? [] : [key.GetHashCode()]);
        if (_all.Count > capacity)
        {
            RemoveOldest(_ => _all.Count - capacity);
        }
    }

    public void Remove(object key)
    {
        if (_all.Locate(key) is var (at, row, records))
        {
            OnRemoved?.Invoke(records[row]);
            Cut(at, row, 1, records);
        }
    }

    public int RemoveBefore(DateTimeOffset time) =>
        RemoveOldest(block => block.First >= time ? 0 : block.Last < time ? block.Count : block.Records().Count(record => format.TimeOf(record) < time));

    /// <summary>Replaces each record that names the site by what <paramref name="revise"/> gives; null removes it. Returns how many changed.</summary>
    public int Revise(string site, Func<T, T?> revise)
    {
        var changed = 0;
        for (var at = _all.Blocks.Length - 1; at >= 0; at--)
        {
            var (block, before) = (_all.Blocks[at], changed);
            var kept = new List<T>();
            foreach (var record in block.MayName(site) ? RecordsToChange(at) : [])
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
                Swap(at, kept.Count == 0 ? [] : [Block<T>.Of(format, block.Number, [.. kept]).Pack(readFromFile)]);
                OnChanged?.Invoke(block.First, block.Last);
            }
        }

        return changed;
    }

    /// <summary>A list that was taken earlier loses what only the file had.</summary>
    public int Clear()
    {
        var count = _all.Count;
        OnlyInFile.ToList().ForEach(bytes => bytes.Hold(found: null));
        _unsaved.UnionWith(_all.Blocks.Select(block => block.Number));
        _all = new(format, []);
        OnChanged?.Invoke(DateTimeOffset.MinValue, DateTimeOffset.MaxValue);
        return count;
    }

    public void DropLost()
    {
        while (Array.FindIndex(_all.Blocks, block => block.Bytes is { IsLost: true }) is >= 0 and var at)
        {
            OnChanged?.Invoke(_all.Blocks[at].First, _all.Blocks[at].Last);
            Swap(at);
        }
    }

    public void LetSavedGo()
    {
        foreach (var block in Older(_all.Blocks).Where(block => !_unsaved.Contains(block.Number)))
        {
            block.Bytes?.LetGo();
        }
    }

    public List<Change> TakeChanges(bool everything)
    {
        var (blocks, changes) = (_all.Blocks, new List<Change>());
        for (var at = 0; at < blocks.Length; at++)
        {
            if (_unsaved.Remove(blocks[at].Number) | everything)
            {
                blocks[at] = blocks[at].Pack(readFromFile);
                changes.Add(new Change(format.Collection, blocks[at].Number, blocks[at].Bytes!.Read()));
            }
        }

        changes.AddRange(_unsaved.Select(number => new Change(format.Collection, number, null)));
        _unsaved.Clear();
        return changes;
    }

    private IEnumerable<TBlock> Older<TBlock>(IEnumerable<TBlock> blocks) => format.StaysInMemory ? [] : blocks.Skip(1).SkipLast(NewestBlocksHeld);

    private int BlockFor(DateTimeOffset time) => Math.Max(Array.FindLastIndex(_all.Blocks, block => block.First <= time), 0);

    private T[] RecordsToChange(int at)
    {
        _all.Blocks[at].Bytes?.Hold();
        return _all.Blocks[at].Records();
    }

    private void Insert(T record, int[] keyHash)
    {
        var (blocks, time) = (_all.Blocks, format.TimeOf(record));
        var at = BlockFor(time);
        if (blocks.Length == 0 || (at == blocks.Length - 1 && blocks[at].Count >= format.RowsPerBlock && time >= blocks[at].Last))
        {
            _unsaved.Add(++_lastNumber);
            _all = new(format, [.. blocks, new Block<T>(format, _lastNumber, [record], keyHash)]);
            return;
        }

        var old = RecordsToChange(at);
        var hashes = old.Length == 0 ? [] : blocks[at].KeyHashes;
        var row = Array.FindLastIndex(old, other => format.TimeOf(other) <= time) + 1;
        T[] records = [.. old.AsSpan(0, row), record, .. old.AsSpan(row)];
        Swap(at, records.Length > format.RowsPerBlock
            ? [Block<T>.Of(format, blocks[at].Number, records[..(records.Length / 2)]), Block<T>.Of(format, ++_lastNumber, records[(records.Length / 2)..])]
            : [new Block<T>(format, blocks[at].Number, records, keyHash.Length == 0 ? [] : [.. hashes.AsSpan(0, row), .. keyHash, .. hashes.AsSpan(row)])]);
    }

    /// <param name="countIn">How many records of the oldest block are to go, asked again until it is none.</param>
    private int RemoveOldest(Func<Block<T>, int> countIn)
    {
        var removed = 0;
        while (_all.Count > 0 && countIn(_all.Blocks[0]) is > 0 and var count)
        {
            var records = RecordsToChange(0);
            var going = records[..Math.Min(count, records.Length)];
            Array.ForEach(going, record => OnRemoved?.Invoke(record));
            Cut(0, 0, going.Length, records);
            removed += going.Length;
        }

        return removed;
    }

    private void Cut(int at, int row, int count, T[] records)
    {
        var block = _all.Blocks[at];
        if (count == records.Length)
        {
            Swap(at);
            OnChanged?.Invoke(block.First, block.Last);
            return;
        }

        int[] hashes = block.KeyHashes.Length == 0 ? [] : [.. block.KeyHashes.AsSpan(0, row), .. block.KeyHashes.AsSpan(row + count)];
        Swap(at, new Block<T>(format, block.Number, [.. records.AsSpan(0, row), .. records.AsSpan(row + count)], hashes));
        OnChanged?.Invoke(format.TimeOf(records[row]), format.TimeOf(records[row + count - 1]));
    }

    private void Swap(int at, params Block<T>[] replacements)
    {
        // A list that was taken earlier still has the old block, which the file is about to lose.
        _all.Blocks[at].Bytes?.Hold();
        _unsaved.Add(_all.Blocks[at].Number);
        Array.ForEach(replacements, block => _unsaved.Add(block.Number));
        _all = new(format, [.. _all.Blocks.AsSpan(0, at), .. replacements, .. _all.Blocks.AsSpan(at + 1)]);
    }
}

/// <summary>What the file needs of a timeline, whatever its records.</summary>
internal interface ITimeline
{
    bool HasUnsaved { get; }

    IEnumerable<BlockBytes> OnlyInFile { get; }

    void Load(HistoryFile file, Action<Exception> onDamage);

    void DropLost();

    /// <summary>Call it only while the file has all that was taken for it.</summary>
    void LetSavedGo();

    /// <summary>Packs what is open.</summary>
    List<Change> TakeChanges(bool everything);
}
