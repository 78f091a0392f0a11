using System.Collections;

namespace MyAdChoices.Storage.History;

/// <summary>One collection at one moment, oldest first. It unpacks a block at a time, and is safe to read without a lock.</summary>
internal sealed class RecordList<T>(RowFormat<T> format, Block<T>[] blocks) : IReadOnlyList<T>
    where T : class
{
    private volatile Tuple<int, T[]>? _lastRead;

    /// <summary>Only its owner may use this, to swap a block for its packed self.</summary>
    public Block<T>[] Blocks => blocks;

    public int Count { get; } = blocks.Sum(block => block.Count);

    public T this[int index]
    {
        get
        {
            if (_lastRead is { Item1: var first, Item2: var known } && index >= first && index < first + known.Length)
            {
                return known[index - first];
            }

            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Count, nameof(index));
            var (at, start) = (0, 0);
            while (start + blocks[at].Count <= index)
            {
                start += blocks[at++].Count;
            }

            var records = blocks[at].Records();
            _lastRead = Tuple.Create(start, records);
            return records[index - start];
        }
    }

    /// <summary>The newest are looked at first.</summary>
    public (int Block, int Row, T[] Records)? Locate(object key)
    {
        var hash = key.GetHashCode();
        for (var at = blocks.Length - 1; at >= 0; at--)
        {
            if (blocks[at].KeyHashes.AsSpan().Contains(hash) && blocks[at].Records() is var records
                && Array.FindLastIndex(records, record => key.Equals(format.KeyOf(record))) is >= 0 and var row)
            {
                return (at, row, records);
            }
        }

        return null;
    }

    public T? Find(object key) => Locate(key) is var (_, row, records) ? records[row] : null;

    public IEnumerable<T> Between(DateTimeOffset first, DateTimeOffset last) =>
        blocks.Where(block => block.Last >= first && block.First <= last).SelectMany(block => block.First >= first && block.Last <= last
            ? block.Records()
            : Array.FindAll(block.Records(), record => format.TimeOf(record) >= first && format.TimeOf(record) <= last));

    /// <summary>At least the records that have this site in some role.</summary>
    public IEnumerable<T> Near(string site) => blocks.Where(block => block.MayName(site)).SelectMany(block => block.Records());

    public IEnumerator<T> GetEnumerator()
    {
        foreach (var block in blocks)
        {
            foreach (var record in block.Records())
            {
                yield return record;
            }
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
