using System.Numerics;

namespace MyAdChoices.Ads;

/// <summary>
/// Rule numbers by the hash of a key, in flat arrays: about 16 bytes a rule, where a dictionary of strings takes 100.
/// Keys are not kept, so a caller checks each rule it is given.
/// </summary>
internal sealed class HashIndex
{
    private readonly int[] _bucketStarts;
    private readonly Entry[] _entries;
    private readonly int _shift;

    /// <summary>One bit for each sixteenth of a bucket. Most keys are absent, and this says so without leaving the processor's cache.</summary>
    private readonly ushort[] _occupied;

    public HashIndex(List<Entry> entries)
    {
        var buckets = BitOperations.RoundUpToPowerOf2((uint)Math.Max(entries.Count, 1024));
        _shift = 32 - BitOperations.Log2(buckets);
        _bucketStarts = new int[buckets + 1];
        _entries = new Entry[entries.Count];
        _occupied = new ushort[buckets];
        foreach (var entry in entries)
        {
            _occupied[BucketOf(entry.Hash)] |= BitOf(entry.Hash);
            _bucketStarts[BucketOf(entry.Hash)]++;
        }

        for (var bucket = 1; bucket <= buckets; bucket++)
        {
            _bucketStarts[bucket] += _bucketStarts[bucket - 1];
        }

        for (var i = entries.Count - 1; i >= 0; i--)
        {
            _entries[--_bucketStarts[BucketOf(entries[i].Hash)]] = entries[i];
        }
    }

    public bool IsEmpty => _entries.Length == 0;

    /// <summary>FNV-1a, blind to the case of ASCII letters.</summary>
    public static uint HashOf(ReadOnlySpan<char> key)
    {
        var hash = 2166136261;
        foreach (var character in key)
        {
            hash = (hash ^ (character | 0x20u)) * 16777619;
        }

        return hash;
    }

    public bool MayHold(uint hash) => (_occupied[BucketOf(hash)] & BitOf(hash)) != 0;

    /// <summary>Every entry with this hash, and perhaps a few with others.</summary>
    public ReadOnlySpan<Entry> Near(uint hash)
    {
        var bucket = BucketOf(hash);
        return _entries.AsSpan(_bucketStarts[bucket], _bucketStarts[bucket + 1] - _bucketStarts[bucket]);
    }

    private static ushort BitOf(uint hash) => (ushort)(1 << (int)(hash & 15));

    private uint BucketOf(uint hash) => (hash * 0x9E3779B1) >> _shift;

    public readonly record struct Entry(uint Hash, int Rule);
}
