namespace MyAdChoices.Storage.History;

/// <summary>
/// Some records that follow each other in time: one document in the file. A block that has just changed is open, and holds them as
/// objects. Once saved it is packed, and makes them afresh for each reader from its <see cref="Bytes"/>. What else it has is an index,
/// which tells without the file whether it is worth reading. Immutable, and empty only when lost.
/// </summary>
internal sealed class Block<T>
    where T : class
{
    private readonly RowFormat<T> _format;
    private readonly T[]? _open;
    private readonly ushort[] _nameHashes = [];

    /// <param name="keyHashes">Of each record, or empty where records have no key.</param>
    public Block(RowFormat<T> format, long number, T[] records, int[] keyHashes)
        : this(format, number, keyHashes, records) => _open = records;

    private Block(RowFormat<T> format, int[] keyHashes, T[] records, IEnumerable<string> names, BlockBytes bytes)
        : this(format, bytes.Number, keyHashes, records) => (_nameHashes, Bytes, Index) = ([.. names.Select(HashOf)], bytes, format.IndexOf(records));

    private Block(RowFormat<T> format, long number, int[] keyHashes, T[] records) =>
        (_format, Number, KeyHashes, Count, First, Last) =
        (format, number, keyHashes, records.Length, format.TimeOf(records[0]), format.TimeOf(records[^1]));

    public long Number { get; }

    public int Count { get; }

    public DateTimeOffset First { get; }

    public DateTimeOffset Last { get; }

    public int[] KeyHashes { get; }

    /// <summary>Null while it is open.</summary>
    public BlockBytes? Bytes { get; }

    /// <summary>See <see cref="RowFormat{T}.IndexOf"/>. Null while it is open.</summary>
    public object? Index { get; }

    public bool IsOnlyInFile => Bytes is { Held: null };

    public static Block<T> Of(RowFormat<T> format, long number, T[] records) => new(format, number, records, HashesOf(format, records));

    /// <param name="onRecords">Spares the caller from unpacking them again.</param>
    public static Block<T> Parse(RowFormat<T> format, BlockBytes bytes, Action<T[]>? onRecords)
    {
        var (records, names) = Unpack(format, bytes.Read());
        onRecords?.Invoke(records);
        return new Block<T>(format, HashesOf(format, records), records, names, bytes);
    }

    /// <summary>Oldest first. The array may be shared, so it must not be altered.</summary>
    public T[] Records() => _open ?? (Bytes!.Read() is { Length: > 0 } bytes ? Unpack(_format, bytes).Records : []);

    /// <summary>False only if none of its records has this site in any role.</summary>
    public bool MayName(string site) => _open is not null || _nameHashes.AsSpan().Contains(HashOf(site));

    public Block<T> Pack(Func<BlockBytes, byte[]> readFromFile)
    {
        if (_open is null)
        {
            return this;
        }

        var (rows, ticks) = (new RowWriter(), 0L);
        foreach (var record in _open)
        {
            rows.Number(_format.TimeOf(record).UtcTicks - ticks);
            ticks = _format.TimeOf(record).UtcTicks;
            _format.Write(record, rows);
        }

        var (names, whole) = (rows.Names.ToList(), new RowWriter(2 * rows.Written.Length));
        whole.Number(Count);
        whole.Number(names.Count);
        names.ForEach(whole.Text);
        whole.Bytes(rows.Written);
        return new Block<T>(_format, KeyHashes, _open, names, new BlockBytes(_format.Collection, Number, whole.Written.ToArray(), readFromFile));
    }

    private static ushort HashOf(string name) => (ushort)name.GetHashCode(StringComparison.OrdinalIgnoreCase);

    private static int[] HashesOf(RowFormat<T> format, T[] records) =>
        format.KeyOf(records[0]) is null ? [] : Array.ConvertAll(records, record => format.KeyOf(record)!.GetHashCode());

    private static (T[] Records, string[] Names) Unpack(RowFormat<T> format, byte[] bytes)
    {
        var whole = new RowReader(bytes, []);
        var (records, names) = (new T[whole.Count()], new string[whole.Count()]);
        for (var index = 0; index < names.Length; index++)
        {
            names[index] = whole.Text();
        }

        var (rows, ticks) = (new RowReader(whole.Bytes(), names), 0L);
        for (var index = 0; index < records.Length; index++)
        {
            ticks += rows.Number();
            records[index] = format.Read(new DateTimeOffset(ticks, TimeSpan.Zero), ref rows);
        }

        return (records, names);
    }
}
