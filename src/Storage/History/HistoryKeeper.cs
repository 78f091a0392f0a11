using Serilog;

namespace MyAdChoices.Storage.History;

/// <summary>
/// Decides what each failure of the file means. The cure is always to write a new file: from memory, and from as many of the
/// older ads' details as can still be read. One thread at a time.
/// </summary>
/// <param name="isFolderGone">Once true, no file is touched again: the path may be another history's by now.</param>
internal sealed class HistoryKeeper(HistoryFile file, DetailsShelf details, TimeProvider time, ILogger log, Func<bool> isFolderGone)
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
    public void Load(HistoryMemory memory)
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

    public AdDetails ReadDetails(long number)
    {
        var found = details.FindInMemory(number);
        if (found is null && !_unread && file.Exists && !IsOrphaned())
        {
            Attempt(() => found = details.Find(number, file));
        }

        return found ?? details.FindInMemory(number) ?? AdDetails.None;
    }

    /// <summary>For a record that outlives its store.</summary>
    public AdDetails ReadDetailsAfterClose(long number)
    {
        var (view, found) = (file.AsReadOnly(), AdDetails.None);
        Quietly(() => view.Tolerating(_ => { }, () => found = details.Find(number, view)));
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

    /// <param name="takeEverything">Called once all details are in memory.</param>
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

            RescueDetails();
            file.Replace(takeEverything(file));
            details.MarkSaved();
            (IsBehind, _obstacle) = (false, null);
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            IsBehind = true;
            ReportNoRoom(failure);
        }
    }

    /// <summary>Leaves no file but one written from memory. Without room for two, the old one goes first.</summary>
    /// <param name="reviseDetails">Called once all details are in memory.</param>
    public void Erase(Action<HistoryFile> reviseDetails, Func<HistoryFile, IEnumerable<Change>> takeEverything, bool keepsNothing)
    {
        try
        {
            if (_unread && !keepsNothing)
            {
                throw new IOException("the history file cannot be opened");
            }

            RescueDetails(fromFile: !keepsNothing && !IsOrphaned());
            reviseDetails(file);
            if (IsOrphaned())
            {
                return;
            }

            HistoryFile.DeleteSetAside(file.SetAsideFiles());
            (_damage, _unread) = (null, false);
            Replace(takeEverything);
            if (IsBehind)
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

    public void Close() => Quietly(file.Close);

    // On a damaged page LiteDB throws almost anything, while the disk's own failures are of two types.
    public static bool IsDamage(Exception failure) => failure is EndOfStreamException or not (IOException or UnauthorizedAccessException);

    private void FallBehind()
    {
        IsBehind = true;
        RescueDetails(fromFile: false);
    }

    private void RescueDetails(bool fromFile = true) =>
        details.HoldAll(fromFile && file.Exists && file.ReadFormatVersion() == HistoryFile.FormatVersion ? file : null, _ => { });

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
            RescueDetails();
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
