namespace MyAdChoices.Proxy;

/// <summary>Care for a folder that only its owner may read. On Windows it inherits the data folder's access list.</summary>
internal static class OwnerFolder
{
    private const UnixFileMode OwnerReadWrite = UnixFileMode.UserRead | UnixFileMode.UserWrite;
    private const int LockAttempts = 500;

    public static void Create(string folder) =>
        _ = OperatingSystem.IsWindows() ? Directory.CreateDirectory(folder) : Directory.CreateDirectory(folder, OwnerReadWrite | UnixFileMode.UserExecute);

    /// <summary>Waits for other processes. The system releases the lock of one that dies.</summary>
    public static FileStream Lock(string folder, string name)
    {
        Create(folder);
        var options = new FileStreamOptions { Mode = FileMode.OpenOrCreate, Access = FileAccess.Write, Share = FileShare.None };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = OwnerReadWrite;
        }

        for (var attempt = 1; ; attempt++)
        {
            try
            {
                return new FileStream(Path.Combine(folder, name), options);
            }
            catch (IOException) when (attempt < LockAttempts)
            {
                Thread.Sleep(20);
            }
        }
    }

    /// <summary>Takes back access that a copy or a restore has given to others.</summary>
    public static void KeepPrivate(string path)
    {
        if (!OperatingSystem.IsWindows() && (File.GetUnixFileMode(path) & ~OwnerReadWrite) != 0)
        {
            File.SetUnixFileMode(path, OwnerReadWrite);
        }
    }

    /// <summary>Removes what a killed <see cref="DurableFile"/> write has left.</summary>
    public static void DeleteUnfinishedCopies(string path)
    {
        foreach (var copy in Directory.GetFiles(Path.GetDirectoryName(Path.GetFullPath(path))!, $"{Path.GetFileName(path)}.*.tmp"))
        {
            File.Delete(copy);
        }
    }
}
