using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using LiteDB;
using LiteDB.Engine;

namespace MyAdChoices.Storage.History;

/// <summary>One LiteDB engine on a data stream and a log stream. After any failure it is fit only to be disposed.</summary>
internal sealed class Database(Stream data, Stream log) : IDisposable
{
    /// <summary>A transaction holds its pages in memory, so each is kept small.</summary>
    public const int DocumentsPerTransaction = 1000;

    private readonly LiteEngine _engine =
        new(new EngineSettings { DataStream = data, LogStream = log, TempStream = new MemoryStream(), Collation = Collation.Binary });

    public void Stamp(int formatVersion)
    {
        _engine.Pragma("USER_VERSION", formatVersion);
        _engine.Pragma("UTC_DATE", true);
    }

    public List<BsonDocument> Find(string collection, Query query) => [.. _engine.Query(collection, query).ToEnumerable().Cast<BsonDocument>()];

    /// <summary>Walks the whole index, which touches no record.</summary>
    public IEnumerable<BsonValue> Keys(string collection) => _engine.Query(collection, new Query { Select = "{ _id }" }).ToEnumerable();

    public void Apply(Changes[] changes)
    {
        foreach (var (collection, saved, deleted) in changes)
        {
            foreach (var ids in deleted.Chunk(DocumentsPerTransaction))
            {
                _engine.Delete(collection, ids);
            }

            foreach (var documents in saved.Chunk(DocumentsPerTransaction))
            {
                _engine.Upsert(collection, documents, BsonAutoId.Int64);
            }
        }
    }

    public void Checkpoint() => _engine.Checkpoint();

    public void Dispose()
    {
        DisarmAbandonedTransactions();
        _engine.Dispose();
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
