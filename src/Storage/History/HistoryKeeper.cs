using Serilog;

namespace MyAdChoices.Storage.History;

/// <summary>
/// Decides what each failure of the file means. The cure is always to write a new file: from memory, and from as much of the
/// old one as can still be read. One thread at a time.
/// </summary>
/// <param name="isFolderGone">Once true, no file is touched again: the path may be another history's by now.</param>
internal sealed class HistoryKeeper(HistoryFile file, HistoryMemory memory, TimeProvider time, ILogger log, Func<bool> isFolderGone)
{
    private volatile string? _damage;
    private volatile string? _obstacle;
    private volatile bool _unread;

    /// <summary>The file has missed changes, so only a new one will do.</summary>
    public bool IsBehind { get; private set; }

    public string? Problem => _obstacle ?? _damage;

    /// <summary>Why nothing is being saved; null while it is.</summary>
    public string? Obstacle => _obstacle;

    /// <summary>The file could not be opened, so memory holds none of it.</summary>
    public bool IsUnread => _unread;

    /// <summary>Reads what can be read. A file of an earlier format stays as it is until a new one has been written whole.</summary>
    public void Load()
    {
        if (!file.Exists)
        {
            FallBehind();
            return;
        }

        var failure = Attempt(() =>
        {
            file.DeleteUnfinishedReplacement();
            var version = file.ReadFormatVersion() ?? throw new InvalidDataException("The header is not that of a history file.");
            Exception? damage = null;
            memory.Load(file, version, found => damage ??= found);
            if (damage is not null)
            {
                memory.DropSummary();
                throw damage;
            }

            if (version < HistoryFile.FormatVersion)
            {
                FallBehind();
            }
        });
        if (failure is not null && !IsDamage(failure))
        {
            // A file that could not be read may be sound, and must not be replaced by what little is in memory.
            _unread = true;
            Obstruct("The history file cannot be opened, so nothing new is saved. Check that it is yours and not in use, then restart.", failure);
        }
    }

    /// <inheritdoc cref="BlockBytes.Read"/>
    public byte[] ReadBlock(BlockBytes block)
    {
        if (block.Held is null && (IsOrphaned() || !file.Exists))
        {
            FallBehind();
        }

        var found = block.Held;
        var failure = found is not null ? null
            : Attempt(() => found = file.ReadBlock(block.Collection, block.Number) ?? throw new InvalidDataException("A block is missing."));
        return found ?? block.Held ?? throw new IOException($"The history file cannot be read: {failure!.Message}", failure);
    }

    /// <summary>Null when they have to be counted again. A file that is behind may have some that are out of date.</summary>
    public byte[]? ReadTotals(long day)
    {
        byte[]? found = null;
        if (!IsBehind && file.Exists && !IsOrphaned())
        {
            Attempt(() => found = file.ReadBlock(DayTotals.Collection, day));
        }

        return found;
    }

    public AdDetails ReadDetails(long number, bool onlyWords)
    {
        var found = memory.Details.FindInMemory(number, onlyWords);
        if (found is null && !_unread && file.Exists && !IsOrphaned())
        {
            Attempt(() => found = memory.Details.Find(number, onlyWords, file));
        }

        return found ?? memory.Details.FindInMemory(number, onlyWords) ?? AdDetails.None;
    }

    /// <summary>For a record that outlives its store.</summary>
    public AdDetails ReadDetailsAfterClose(long number, bool onlyWords)
    {
        var (view, found) = (file.AsReadOnly(), AdDetails.None);
        Quietly(() => view.Tolerating(_ => { }, () => found = memory.Details.Find(number, onlyWords, view)));
        Quietly(view.Close);
        return found;
    }

    public void Write(Action<HistoryFile> write)
    {
        if (IsOrphaned())
        {
            return;
        }

        if (!file.Exists)
        {
            // Opening it would make an empty file with no format version.
            FallBehind();
        }
        else if (Attempt(() => write(file)) is { } failure && !IsDamage(failure))
        {
            ReportNoRoom(failure);
        }
    }

    /// <param name="takeEverything">Called once all blocks are in memory.</param>
    public void Replace(Func<HistoryFile, IEnumerable<Change>> takeEverything)
    {
        if (_unread || IsOrphaned())
        {
            return;
        }

        try
        {
            if (!file.HasRoomForCopy())
            {
                throw new IOException("There is no room for a second copy of the history.");
            }

            HoldBlocks();
            file.Replace(takeEverything(file));
            memory.Details.MarkSaved();
            (IsBehind, _obstacle) = (false, null);
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            IsBehind = true;
            ReportNoRoom(failure);
        }
    }

    /// <summary>Leaves no file but a new one. Without room for two, the old one goes first.</summary>
    /// <param name="forgetRecords">Called once all blocks are in memory.</param>
    public void Erase(Action forgetRecords, Func<HistoryFile, IEnumerable<Change>> takeEverything, bool keepsNothing)
    {
        try
        {
            var readsOld = !keepsNothing && !_unread && !IsOrphaned();
            _damage = null;
            HoldBlocks(readsOld);
            _damage = keepsNothing ? null : _damage;
            forgetRecords();
            if (_unread && !keepsNothing)
            {
                throw new IOException("the history file cannot be opened");
            }

            IsBehind = true;
            if (!IsOrphaned())
            {
                HistoryFile.DeleteSetAside(file.SetAsideFiles());
                _unread = false;
                Replace(takeEverything);
            }

            if (IsBehind)
            {
                // Memory is about to be the only copy, so all of it is revised whether or not it can be written.
                Rescue(readsOld);
                _ = takeEverything(file);
            }

            if (IsBehind && !IsOrphaned())
            {
                file.Delete();
                Replace(takeEverything);
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new IOException(
                $"The history was not erased from the disk: {failure.Message.TrimEnd('.')}. Check the data folder's permissions and try again.",
                failure);
        }
    }

    public void DeleteSetAsideBefore(DateTimeOffset limit) => Quietly(
        () => HistoryFile.DeleteSetAside(file.SetAsideFiles().Where(old => File.GetLastWriteTimeUtc(old) < limit.UtcDateTime)));

    /// <summary>Lists that were taken from the store can still be read afterwards.</summary>
    public void CloseForGood()
    {
        Quietly(() => memory.HoldAllBlocks(IsOrphaned() ? null : ReadableFile()));
        memory.HoldAllBlocks(file: null);
        Close();
    }

    public void Close() => Quietly(file.Close);

    // On a damaged page LiteDB throws almost anything, while the disk's own failures are of two types.
    public static bool IsDamage(Exception failure) => failure is EndOfStreamException or not (IOException or UnauthorizedAccessException);

    private void FallBehind()
    {
        IsBehind = true;
        HoldBlocks(fromFile: false);
    }

    private HistoryFile? ReadableFile() => file.Exists && file.ReadFormatVersion() == HistoryFile.FormatVersion ? file : null;

    // Without a file to read them from later, the details in memory are all there are.
    private void HoldBlocks(bool fromFile = true)
    {
        var source = fromFile ? ReadableFile() : null;
        if (!memory.HoldAllBlocks(source))
        {
            _damage = "The history file was damaged or deleted while the service ran. A new one was begun, without the older records that were lost.";
        }

        if (source is null)
        {
            memory.Details.HoldAll(file: null, _ => { });
        }
    }

    private void Rescue(bool fromFile = true)
    {
        HoldBlocks(fromFile);
        memory.Details.HoldAll(file, _ => { });
    }

    private bool IsOrphaned()
    {
        if (isFolderGone())
        {
            _obstacle = "The data folder was deleted, so the history is dropped and nothing is recorded or masked. Restart MyAdChoices to begin anew.";
            return true;
        }

        return false;
    }

    private Exception? Attempt(Action action)
    {
        try
        {
            action();
            return null;
        }
        catch (Exception failure)
        {
            IsBehind = true;
            Close();
            return IsDamage(failure) ? SetAside(failure) : failure;
        }
    }

    private Exception SetAside(Exception damage)
    {
        try
        {
            Rescue();
            _damage = $"The history file was damaged. It was set aside as {file.SetAside(time.GetUtcNow())}, "
                + "and a new one was begun with what could still be read.";
            log.Warning("{Problem:l} ({Failure:l})", _damage, damage.GetType().Name);
            return damage;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return failure;
        }
    }

    private void ReportNoRoom(Exception failure) => Obstruct(
        "New history cannot be saved, because the disk is full or cannot be written. Make room: a running service keeps it in memory until then.", failure);

    private void Obstruct(string problem, Exception failure)
    {
        if (_obstacle != problem)
        {
            _obstacle = problem;
            log.Warning("{Problem:l} ({Failure:l})", problem, failure.GetType().Name);
        }

        log.Debug(failure, "The history file failed");
    }

    private void Quietly(Action tidy)
    {
        try
        {
            tidy();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or LiteDB.LiteException)
        {
            log.Debug(failure, "The history's files could not be tidied");
        }
    }
}
