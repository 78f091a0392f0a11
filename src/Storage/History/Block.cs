using System.Text;

namespace MyAdChoices.Storage.History;

/// <summary>
/// Some records that follow each other in time: one document in the file. A block that has just changed is open, and holds them as
/// objects. Once saved it is packed, at about 50 bytes a record, and makes them afresh for each reader. Immutable, and never empty.
/// </summary>
internal sealed class Block<T>
    where T : class
{
    private readonly RowFormat<T> _format;
    private readonly T[]? _open;
    private readonly string[] _names = [];
    private readonly byte[] _rows = [];

    /// <param name="keyHashes">Of each record, or empty where records have no key.</param>
    public Block(RowFormat<T> format, long number, T[] records, int[] keyHashes)
        : this(format, number, keyHashes, records) => _open = records;

    private Block(RowFormat<T> format, long number, int[] keyHashes, T[] records, string[] names, byte[] rows)
        : this(format, number, keyHashes, records) => (_names, _rows) = (names, rows);

    private Block(RowFormat<T> format, long number, int[] keyHashes, T[] records) =>
        (_format, Number, KeyHashes, Count, First, Last) =
        (format, number, keyHashes, records.Length, format.TimeOf(records[0]), format.TimeOf(records[^1]));

    public long Number { get; }

    public int Count { get; }

    public DateTimeOffset First { get; }

    public DateTimeOffset Last { get; }

    public int[] KeyHashes { get; }

    public static Block<T> Of(RowFormat<T> format, long number, T[] records) => new(format, number, records, HashesOf(format, records));

    public static Block<T> Parse(RowFormat<T> format, long number, byte[] bytes, NamePool pool)
    {
        var reader = new RowReader(bytes, []);
        var (count, names) = (reader.Count(), new string[reader.Count()]);
        Span<char> name = stackalloc char[NamePool.MaxNameLength];
        for (var index = 0; index < names.Length; index++)
        {
            names[index] = pool.Share(name[..Encoding.UTF8.GetChars(reader.Bytes().Span, name)]);
        }

        var rows = reader.Bytes().ToArray();
        var records = Unpack(format, count, names, rows);
        return new Block<T>(format, number, HashesOf(format, records), records, names, rows);
    }

    /// <summary>Oldest first. The array may be shared, so it must not be altered.</summary>
    public T[] Records() => _open ?? Unpack(_format, Count, _names, _rows);

    /// <summary>False only if none of its records has this site in any role.</summary>
    public bool MayName(string site) => _open is not null || _names.Contains(site, StringComparer.OrdinalIgnoreCase);

    public Block<T> Pack(NamePool pool)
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

        return new Block<T>(_format, Number, KeyHashes, _open, [.. rows.Names.Select(name => pool.Share(name))], rows.Written.ToArray());
    }

    /// <summary>Of a packed block.</summary>
    public byte[] ToBytes()
    {
        var writer = new RowWriter();
        writer.Number(Count);
        writer.Number(_names.Length);
        Array.ForEach(_names, writer.Text);
        writer.Bytes(_rows);
        return writer.Written.ToArray();
    }

    private static int[] HashesOf(RowFormat<T> format, T[] records) =>
        format.KeyOf(records[0]) is null ? [] : Array.ConvertAll(records, record => format.KeyOf(record)!.GetHashCode());

    private static T[] Unpack(RowFormat<T> format, int count, string[] names, byte[] rows)
    {
        var (records, reader, ticks) = (new T[count], new RowReader(rows, names), 0L);
        for (var index = 0; index < count; index++)
        {
            ticks += reader.Number();
            records[index] = format.Read(new DateTimeOffset(ticks, TimeSpan.Zero), ref reader);
        }

        return records;
    }
}
