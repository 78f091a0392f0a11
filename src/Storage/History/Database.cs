using System.Buffers.Binary;
using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Reflection;
using LiteDB;
using LiteDB.Engine;

namespace MyAdChoices.Storage.History;

/// <summary>A block to write, or with null to delete.</summary>
internal sealed record Change(string Collection, long Number, byte[]? Bytes);

/// <summary>One LiteDB engine on a data stream and a log stream. After any failure it is fit only to be disposed.</summary>
internal sealed class Database(Stream data, Stream log) : IDisposable
{
    private const int CachedPagesPerSegment = 50;

    private readonly LiteEngine _engine =
        new(new EngineSettings { DataStream = data, LogStream = log, TempStream = new MemoryStream(), Collation = Collation.Binary });

    /// <summary>
    /// LiteDB 5.0.21 reuses cached pages only once it has a whole segment of them, and its segments grow to 8 MB, so any use comes to
    /// hold 14 MB. It has no setting for that.
    /// </summary>
    static Database() => Array.Fill(
        (int[])typeof(LiteEngine).Assembly.GetType("LiteDB.Constants")!.GetField("MEMORY_SEGMENT_SIZES")!.GetValue(null)!, CachedPagesPerSegment);

    public void Stamp(int formatVersion)
    {
        _engine.Pragma("USER_VERSION", formatVersion);
        _engine.Pragma("UTC_DATE", true);
    }

    public List<BsonDocument> Find(string collection, Query query) => [.. _engine.Query(collection, query).ToEnumerable().Cast<BsonDocument>()];

    /// <summary>Walks the whole index, which touches no record.</summary>
    public IEnumerable<BsonValue> Keys(string collection) => _engine.Query(collection, new Query { Select = "{ _id }" }).ToEnumerable();

    /// <summary>Null when there is none. LiteDB has no checksums, so each block carries its own.</summary>
    public byte[]? ReadBlock(string collection, long number) =>
        Find(collection, new Query { Where = { BsonExpression.Create("_id = @0", number) } }) is [var document]
            ? document["bytes"].AsBinary is { } bytes && document["check"].AsInt64 == Checksum(number, bytes)
                ? bytes
                : throw new InvalidDataException("A block is not as it was written.")
            : null;

    /// <summary>All or nothing.</summary>
    public void Apply(IEnumerable<Change> changes)
    {
        _engine.BeginTrans();
        foreach (var (collection, number, bytes) in changes)
        {
            _ = bytes is null
                ? _engine.Delete(collection, [number])
                : _engine.Upsert(collection, [new() { ["_id"] = number, ["check"] = Checksum(number, bytes), ["bytes"] = bytes }], BsonAutoId.Int64);
        }

        _engine.Commit();
    }

    public void Checkpoint() => _engine.Checkpoint();

    public void Dispose()
    {
        DisarmAbandonedTransactions();
        _engine.Dispose();
    }

    private static long Checksum(long number, ReadOnlySpan<byte> bytes)
    {
        var sum = BitOperations.Crc32C(uint.MaxValue, (ulong)number);
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
        {
            sum = BitOperations.Crc32C(sum, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        }

        foreach (var rest in bytes)
        {
            sum = BitOperations.Crc32C(sum, rest);
        }

        return sum;
    }

    /// <summary>
    /// In LiteDB 5.0.21 a transaction whose commit failed, as on a full disk, later throws from its finalizer, which ends the process.
    /// No public member reaches it.
    /// </summary>
    [SuppressMessage("Usage", "CA1816", Justification = "The finalizer to suppress is another object's.")]
    private void DisarmAbandonedTransactions()
    {
        var monitor = typeof(LiteEngine).GetField("_monitor", BindingFlags.Instance | BindingFlags.NonPublic)!.GetValue(_engine)!;
        foreach (var transaction in (IEnumerable)monitor.GetType().GetProperty("Transactions")!.GetValue(monitor)!)
        {
            GC.SuppressFinalize(transaction);
        }
    }
}
