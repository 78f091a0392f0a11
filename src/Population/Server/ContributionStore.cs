using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using LiteDB;

namespace MyAdChoices.Population;

/// <summary>The contributions, in one LiteDB file with all access serialised. It holds no address, no time of day, and no id in the clear.</summary>
internal sealed class ContributionStore : IDisposable
{
    private const int FormatVersion = 1;
    private const int ExpiryBatch = 50;

    private readonly Lock _gate = new();
    private readonly Dictionary<Guid, int> _daysByKey = [];
    private readonly Tally _tally = new();
    private readonly TimeProvider _time;
    private readonly LiteDatabase _database;
    private readonly ILiteCollection<BsonDocument> _documents;
    private volatile PopulationFigures _figures;

    public ContributionStore(string path, TimeProvider time)
    {
        _time = time;
        RequireLiteDbFile(path);
        _database = new LiteDatabase(new ConnectionString { Filename = path, Collation = Collation.Binary });
        try
        {
            if (_database.UserVersion > FormatVersion)
            {
                throw new PopulationException($"{path} was written by a later version of MyAdChoices. Update this one.");
            }

            _database.UserVersion = FormatVersion;
            _documents = _database.GetCollection("contributions");
            foreach (var document in _documents.FindAll())
            {
                _daysByKey[document["_id"].AsGuid] = document["day"].AsInt32;
                _tally.Add(EntryOf(document));
            }

            _figures = _tally.Figures();
        }
        catch
        {
            _database.Dispose();
            throw;
        }
    }

    /// <summary>Never waits for a write.</summary>
    public PopulationFigures Figures => _figures;

    private int Today => DateOnly.FromDateTime(_time.GetUtcNow().UtcDateTime).DayNumber;

    public bool Contains(string id)
    {
        lock (_gate)
        {
            return _daysByKey.ContainsKey(KeyOf(id));
        }
    }

    public void Put(Contribution contribution)
    {
        var (key, entry, day) = (KeyOf(contribution.Id), Entry.Of(contribution), Today);
        lock (_gate)
        {
            var earlier = Find(key);
            _documents.Upsert(new BsonDocument { ["_id"] = key, ["day"] = day, ["shares"] = Pack(entry.Shares), ["tenths"] = Pack(entry.Tenths) });
            if (earlier is not null)
            {
                _tally.Remove(earlier);
            }

            _tally.Add(entry);
            _daysByKey[key] = day;
            _figures = _tally.Figures();
        }
    }

    public void Delete(string id)
    {
        lock (_gate)
        {
            if (Delete(KeyOf(id)))
            {
                // Until a checkpoint, the old pages are still in the files.
                _database.Checkpoint();
            }
        }
    }

    /// <summary>Deletes what was not renewed, a few at a time so that requests get their turn. Returns how many.</summary>
    public int Expire(int lifetimeDays, CancellationToken cancellation)
    {
        var oldestKept = Today - lifetimeDays;
        Guid[] stale;
        lock (_gate)
        {
            stale = [.. _daysByKey.Where(pair => pair.Value < oldestKept).Select(pair => pair.Key)];
        }

        var deleted = 0;
        foreach (var batch in stale.Chunk(ExpiryBatch).TakeWhile(_ => !cancellation.IsCancellationRequested))
        {
            lock (_gate)
            {
                deleted += batch.Count(key => _daysByKey.GetValueOrDefault(key) < oldestKept && Delete(key));
            }

            Thread.Yield();
        }

        lock (_gate)
        {
            _database.Checkpoint();
        }

        return deleted;
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _database.Dispose();
        }
    }

    // LiteDB would cut a foreign file to a whole number of pages, or overwrite a short one.
    private static void RequireLiteDbFile(string path)
    {
        if (File.Exists(path))
        {
            using var file = File.OpenRead(path);
            var start = new byte[64];
            if (file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false) > 0 && start.AsSpan().IndexOf("This is a LiteDB file"u8) < 0)
            {
                throw new InvalidDataException("It is not a LiteDB database.");
            }
        }
    }

    // Whoever reads the file cannot replace or delete a contribution.
    private static Guid KeyOf(string id) => new(SHA256.HashData(Encoding.ASCII.GetBytes(id)).AsSpan(0, 16));

    private static byte[] Pack(short[] values) => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    private static short[] Unpack(BsonValue bytes) => MemoryMarshal.Cast<byte, short>(bytes.AsBinary.AsSpan()).ToArray();

    private static Entry EntryOf(BsonDocument document) => new(Unpack(document["shares"]), Unpack(document["tenths"]));

    private Entry? Find(Guid key) => _daysByKey.ContainsKey(key) ? EntryOf(_documents.FindById(key)) : null;

    private bool Delete(Guid key)
    {
        if (Find(key) is not { } entry)
        {
            return false;
        }

        _documents.Delete(key);
        _daysByKey.Remove(key);
        _tally.Remove(entry);
        _figures = _tally.Figures();
        return true;
    }
}
