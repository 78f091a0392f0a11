using System.Collections;

namespace MyAdChoices.Storage.History;

/// <summary>One collection at one moment, oldest first. It reads and unpacks a block at a time, and is safe to read without a lock.</summary>
internal sealed class RecordList<T> : IReadOnlyList<T>
    where T : class
{
    private readonly RowFormat<T> _format;
    private readonly int[] _starts;
    private volatile Tuple<Block<T>, T[]>? _lastRead;

    public RecordList(RowFormat<T> format, Block<T>[] blocks)
    {
        (_format, Blocks, _starts) = (format, blocks, new int[blocks.Length]);
        for (var at = 0; at < blocks.Length; at++)
        {
            (_starts[at], Count) = (Count, Count + blocks[at].Count);
        }
    }

    /// <summary>Only its owner may alter this, to swap a block for its packed self.</summary>
    public Block<T>[] Blocks { get; }

    public int Count { get; }

    /// <exception cref="IOException">The file has lost it, or cannot be read.</exception>
    public T this[int index]
    {
        get
        {
            var (block, row) = BlockOf(index);
            var records = (_lastRead is { } last && last.Item1 == block ? last : _lastRead = Tuple.Create(block, block.Records())).Item2;
            return records.Length > 0 ? records[row] : throw new IOException("This part of the history has just been lost or erased. Try again.");
        }
    }

    public (Block<T> Block, int Row) BlockOf(int index)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Count, nameof(index));
        var at = _starts.AsSpan().BinarySearch(index) is var found && found >= 0 ? found : ~found - 1;
        return (Blocks[at], index - _starts[at]);
    }

    /// <summary>The newest are looked at first.</summary>
    public (int Block, int Row, T[] Records)? Locate(object key)
    {
        var hash = key.GetHashCode();
        for (var at = Blocks.Length - 1; at >= 0; at--)
        {
            if (Blocks[at].KeyHashes.AsSpan().Contains(hash) && Blocks[at].Records() is var records
                && Array.FindLastIndex(records, record => key.Equals(_format.KeyOf(record))) is >= 0 and var row)
            {
                return (at, row, records);
            }
        }

        return null;
    }

    public T? Find(object key) => Locate(key) is var (_, row, records) ? records[row] : null;

    public IEnumerable<T> Between(DateTimeOffset first, DateTimeOffset last) =>
        Blocks.Where(block => block.Last >= first && block.First <= last).SelectMany(block => block.First >= first && block.Last <= last
            ? block.Records()
            : Array.FindAll(block.Records(), record => _format.TimeOf(record) >= first && _format.TimeOf(record) <= last));

    /// <summary>At least the records that have this site in some role.</summary>
    public IEnumerable<T> Near(string site) => Blocks.Where(block => block.MayName(site)).SelectMany(block => block.Records());

    public IEnumerator<T> GetEnumerator()
    {
        foreach (var block in Blocks)
        {
            foreach (var record in block.Records())
            {
                yield return record;
            }
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
