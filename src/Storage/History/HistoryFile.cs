using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.ExceptionServices;
using LiteDB;

namespace MyAdChoices.Storage.History;

/// <summary>The LiteDB file, its write-ahead log and its damaged forerunners. One thread at a time.</summary>
/// <param name="openStream">Opens or creates a file; tests pass one whose disk fills up.</param>
internal sealed class HistoryFile(string path, Func<string, Stream> openStream)
{
    public const int MaxSetAside = 3;

    private readonly string _log = Path.ChangeExtension(path, null) + "-log" + Path.GetExtension(path);
    private readonly string _replacement = path + ".new";
    private readonly List<Stream> _streams = [];
    private Database? _database;

    public bool Exists => File.Exists(path);

    private Database Opened => _database ??= new Database(Keep(openStream(path)), Keep(openStream(_log)));

    /// <summary>
    /// Reads the version straight from the header, since opening a database may write to it. A file is always checkpointed
    /// before it gets its name, so the log never holds a later version. Null when this is no history file.
    /// </summary>
    public int? ReadFormatVersion()
    {
        const int PageSize = 8192, SignatureOffset = 32, UserVersionOffset = 76, MaxCredibleVersion = 100_000;
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        Span<byte> header = stackalloc byte[UserVersionOffset + sizeof(int)];
        stream.ReadAtLeast(header, header.Length, throwOnEndOfStream: false);
        var version = BinaryPrimitives.ReadInt32LittleEndian(header[UserVersionOffset..]);
        var isDatabase = stream.Length >= PageSize && header[SignatureOffset..].StartsWith("** This is a LiteDB file **"u8);
        return isDatabase && version is > 0 and <= MaxCredibleVersion ? version : null;
    }

    public long ReadLastNumber(string collection) =>
        Opened.Find(collection, new Query { OrderBy = "_id", Order = Query.Descending, Limit = 1 }).Select(Documents.NumberOf).FirstOrDefault();

    /// <summary>Reads in slices, because a query holds every page that it touches in memory.</summary>
    public IEnumerable<BsonDocument> Read(string collection)
    {
        var (left, damage) = CountReachable(collection);
        for (var last = long.MinValue; left > 0;)
        {
            var query = new Query { Limit = Math.Min(left, Database.DocumentsPerTransaction), Where = { BsonExpression.Create("_id > @0", last) } };
            var slice = Opened.Find(collection, query);
            left -= slice.Count > 0 ? slice.Count : throw new InvalidDataException("The index names records that cannot be found.");
            foreach (var document in slice)
            {
                var number = Documents.NumberOf(document);
                last = number > last ? number : throw new InvalidDataException("The records are out of order.");
                yield return document;
            }
        }

        damage?.Throw();
    }

    public void Apply(Changes[] changes) => Opened.Apply(changes);

    public void Checkpoint() => _database?.Checkpoint();

    /// <summary>Builds a new file beside the old one and renames it, so nothing of the old one stays in free pages or the log.</summary>
    public void Replace(Changes[] everything)
    {
        try
        {
            DeleteUnfinishedReplacement();
            using (var data = openStream(_replacement))
            using (var database = new Database(data, new MemoryStream()))
            {
                database.Stamp(Documents.FormatVersion);
                database.Apply(everything);
                database.Checkpoint();
            }

            // The old log must be gone first: replayed on the new file, it would ruin it.
            Close();
            File.Delete(_log);
            File.Move(_replacement, path, overwrite: true);
        }
        finally
        {
            DeleteUnfinishedReplacement();
        }
    }

    public void DeleteUnfinishedReplacement() => File.Delete(_replacement);

    /// <summary>False when a second copy clearly would not fit, so that trying would only fill the disk for other programs.</summary>
    public bool HasRoomForCopy() =>
        !Exists || path.StartsWith(@"\\", StringComparison.Ordinal) || new DriveInfo(path).AvailableFreeSpace > new FileInfo(path).Length;

    /// <summary>Renames the file and its log, and returns the new name.</summary>
    public string SetAside(DateTimeOffset now)
    {
        Close();
        var stamp = now.UtcDateTime.ToString("yyyyMMdd-HHmmss", CultureInfo.InvariantCulture);
        var target = $"{path}.damaged-{stamp}";
        for (var copy = 2; File.Exists(target); copy++)
        {
            target = $"{path}.damaged-{stamp}-{copy}";
        }

        if (File.Exists(_log))
        {
            File.Move(_log, target + ".log", overwrite: true);
        }

        File.Move(path, target);
        DeleteSetAside(SetAsideFiles().SkipLast(MaxSetAside));
        return Path.GetFileName(target);
    }

    /// <summary>Oldest first.</summary>
    public List<string> SetAsideFiles() =>
    [
        .. Directory.EnumerateFiles(Path.GetDirectoryName(path)!, Path.GetFileName(path) + ".damaged-*")
            .Where(file => !file.EndsWith(".log", StringComparison.Ordinal)).Order(StringComparer.Ordinal),
    ];

    public static void DeleteSetAside(IEnumerable<string> files)
    {
        foreach (var file in files)
        {
            File.Delete(file + ".log");
            File.Delete(file);
        }
    }

    public void Delete()
    {
        Close();
        File.Delete(_log);
        File.Delete(path);
    }

    /// <summary>The next use opens the file again.</summary>
    public void Close()
    {
        _database?.Dispose();
        _database = null;
        _streams.ForEach(stream => stream.Dispose());
        if (_streams.Count > 0 && new FileInfo(_log) is { Exists: true, Length: 0 } emptyLog)
        {
            emptyLog.Delete();
        }

        _streams.Clear();
    }

    // On an index that runs in a circle, LiteDB's search of a range never returns. Its walk of the whole index does give up.
    private (int Count, ExceptionDispatchInfo? Damage) CountReachable(string collection)
    {
        var count = 0;
        try
        {
            foreach (var _ in Opened.Keys(collection))
            {
                count++;
            }

            return (count, null);
        }
        catch (Exception failure) when (HistoryKeeper.IsDamage(failure))
        {
            Close();
            return (count, ExceptionDispatchInfo.Capture(failure));
        }
    }

    // LiteDB leaves its streams open when it fails to start.
    private Stream Keep(Stream stream)
    {
        _streams.Add(stream);
        return stream;
    }
}
