using System.Buffers.Binary;
using System.Globalization;
using LiteDB;

namespace MyAdChoices.Storage.History;

/// <summary>The LiteDB file, its write-ahead log and its damaged forerunners. One thread at a time.</summary>
/// <param name="openStream">Opens or creates a file; tests pass one whose disk fills up.</param>
internal sealed class HistoryFile(string path, Func<string, Stream> openStream)
{
    public const int FormatVersion = 2;
    public const int MaxSetAside = 3;
    public const int DocumentsPerSlice = 1000;

    /// <summary>A transaction holds its pages in memory, so a new file is written in many.</summary>
    private const int BlocksPerTransaction = 32;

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

    /// <summary>For reading while another process may have the file, or after this one has given it up. It never writes.</summary>
    public static HistoryFile ReadOnly(string path) => new(path, part => File.Exists(part) && new FileInfo(part).Length > 0
        ? new ReadOnlyStream(part)
        : new MemoryStream());

    public HistoryFile AsReadOnly() => ReadOnly(path);

    /// <summary>
    /// The numbers of a collection's documents, as far as its index is sound. On an index that runs in a circle, LiteDB's search
    /// for what lies beyond never returns. Its walk of the whole index does give up, so that comes first.
    /// </summary>
    public List<long> NumbersIn(string collection, Action<Exception> onDamage)
    {
        var numbers = new List<long>();
        Tolerating(onDamage, () =>
        {
            foreach (var number in Opened.Keys(collection).Select(key => key["_id"].AsInt64))
            {
                numbers.Add(numbers.Count == 0 || number > numbers[^1] ? number : throw new InvalidDataException("The index is out of order."));
            }
        });
        return numbers;
    }

    public byte[]? ReadBlock(string collection, long number) => Opened.ReadBlock(collection, number);

    public IEnumerable<T> ReadBlocks<T>(string collection, Func<long, byte[], T> parse, Action<Exception> onDamage) =>
        ReadBlocks(collection, NumbersIn(collection, onDamage), parse, onDamage);

    /// <summary>Leaves out each block that is damaged.</summary>
    public IEnumerable<T> ReadBlocks<T>(string collection, IEnumerable<long> numbers, Func<long, byte[], T> parse, Action<Exception> onDamage)
    {
        var blocks = new List<T>();
        foreach (var number in numbers)
        {
            Tolerating(onDamage, () =>
                blocks.Add(parse(number, ReadBlock(collection, number) ?? throw new InvalidDataException("The index names a block that is not there."))));
        }

        return blocks;
    }

    /// <summary>Reads in slices, because a query holds every page that it touches in memory.</summary>
    public IEnumerable<BsonDocument> ReadDocuments(string collection, Action<Exception> onDamage) =>
        NumbersIn(collection, onDamage).Chunk(DocumentsPerSlice).SelectMany(numbers =>
            Opened.Find(collection, new Query { Limit = numbers.Length, Where = { BsonExpression.Create("_id >= @0", numbers[0]) } }) is var slice
            && slice.Count == numbers.Length ? slice : throw new InvalidDataException("The index names records that cannot be found."));

    /// <summary>Reports damage and goes on. Failures of the disk itself are thrown.</summary>
    public void Tolerating(Action<Exception> onDamage, Action read)
    {
        try
        {
            read();
        }
        catch (Exception failure) when (HistoryKeeper.IsDamage(failure))
        {
            Close();
            onDamage(failure);
        }
    }

    public void Apply(IEnumerable<Change> changes) => Opened.Apply(changes);

    public void Checkpoint() => _database?.Checkpoint();

    /// <summary>Builds a new file beside the old one and renames it, so nothing of the old one stays in free pages or the log.</summary>
    public void Replace(IEnumerable<Change> everything)
    {
        try
        {
            DeleteUnfinishedReplacement();
            using (var data = openStream(_replacement))
            using (var database = new Database(data, new MemoryStream()))
            {
                database.Stamp(FormatVersion);
                foreach (var some in everything.Where(change => change.Bytes is not null).Chunk(BlocksPerTransaction))
                {
                    database.Apply(some);
                }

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
        var hadLog = _streams is [_, DatabaseStream];
        _streams.ForEach(stream => stream.Dispose());
        if (hadLog && new FileInfo(_log) is { Exists: true, Length: 0 } emptyLog)
        {
            emptyLog.Delete();
        }

        _streams.Clear();
    }

    // LiteDB leaves its streams open when it fails to start.
    private Stream Keep(Stream stream)
    {
        _streams.Add(stream);
        return stream;
    }
}
