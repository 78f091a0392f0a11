using System.Text;

namespace MyAdChoices.Storage;

/// <summary>The folder that holds one person's history, policy, keys and logs. Only its owner can open it.</summary>
public sealed class DataFolder
{
    private readonly Lazy<byte[]> _token;
    private readonly Lazy<byte[]> _drawKey;

    private DataFolder(string path)
    {
        Path = path;
        _token = new(() => SecretFile.ReadOrCreate(Child("token")), LazyThreadSafetyMode.PublicationOnly);
        _drawKey = new(() => SecretFile.ReadOrCreate(DrawKeyFile), LazyThreadSafetyMode.PublicationOnly);
    }

    /// <summary>Where the data lives when no folder is named.</summary>
    private static string DefaultPath
    {
        get
        {
            var parent = Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify);
            return parent.Length > 0
                ? System.IO.Path.Combine(parent, OperatingSystem.IsWindows() ? "MyAdChoices" : "myadchoices")
                : throw new IOException("This account has no home folder to keep data in. Name a folder with --data-dir.");
        }
    }

    public string Path { get; }

    public string HistoryFile => Child("history.db");

    public string PolicyFile => Child("policy.json");

    public string SettingsFile => Child("appsettings.json");

    public string DrawKeyFile => Child("draw.key");

    public string CertsFolder => Child("certs");

    public string ListsFolder => Child("lists");

    public string LogsFolder => Child("logs");

    /// <summary>Proves to the API that a caller can read this folder. Made on first use.</summary>
    public string Token => Convert.ToHexStringLower(_token.Value);

    /// <summary>Keys the draw behind each verdict, so that no page can predict it. Made on first use.</summary>
    public byte[] DrawKey => _drawKey.Value;

    /// <summary>Whether the folder has been deleted since it was first used, even if a new one stands in its place.</summary>
    public bool IsGone => _drawKey.IsValueCreated && SecretFile.HasGone(DrawKeyFile, DrawKey);

    /// <summary>The folder's full path, without creating it. Null stands for the system's per-user data folder.</summary>
    public static string Locate(string? path) =>
        System.IO.Path.TrimEndingDirectorySeparator(System.IO.Path.GetFullPath(string.IsNullOrWhiteSpace(path) ? DefaultPath : path));

    /// <summary>Creates the folder that <see cref="Locate"/> names, if need be.</summary>
    /// <exception cref="IOException">The folder cannot be made or used.</exception>
    public static DataFolder Open(string? path)
    {
        path = Locate(path);
        try
        {
            var folder = new DataFolder(path);
            if (File.Exists(folder.Path))
            {
                throw new IOException("it is a file");
            }

            OwnerOnly.CreateRoot(folder.Path);
            foreach (var child in new[] { folder.CertsFolder, folder.ListsFolder, folder.LogsFolder })
            {
                OwnerOnly.CreateChild(child);
            }

            folder.DeleteAbandonedWrites();
            return folder;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new IOException(
                $"Cannot use {path} as the data folder: {failure.Message.TrimEnd('.')}. Name a folder that you own with --data-dir.", failure);
        }
    }

    /// <summary>
    /// Takes the sole right to the history, or gives null when another holder has it. The system frees it when its process ends.
    /// </summary>
    public IDisposable? TryLock() => OwnerOnly.TryOpenExclusive(Child("history.lock"));

    /// <summary>
    /// Blanks every log line that names <paramref name="site"/>, or every line when it is null. Only the debug level names sites.
    /// Lines keep their length, so a log that is being written stays whole.
    /// </summary>
    public void ForgetInLogs(string? site)
    {
        foreach (var log in Directory.GetFiles(LogsFolder, "myadchoices*.log"))
        {
            using var file = new FileStream(log, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite | FileShare.Delete);
            var content = new byte[file.Length];
            file.ReadExactly(content);
            foreach (var line in content.AsSpan().Split((byte)'\n'))
            {
                if (site is null || Encoding.UTF8.GetString(content.AsSpan(line)).Contains(site, StringComparison.OrdinalIgnoreCase))
                {
                    content.AsSpan(line).Fill((byte)' ');
                }
            }

            file.Position = 0;
            file.Write(content);
        }
    }

    /// <summary>A process killed inside <see cref="DurableFile"/> leaves its temporary file, which could outlive a forgotten site.</summary>
    private void DeleteAbandonedWrites()
    {
        try
        {
            foreach (var file in new DirectoryInfo(Path).GetFiles("*.tmp").Where(file =>
                Guid.TryParseExact(file.Name.Split('.')[^2], "N", out _) && file.LastWriteTimeUtc < DateTime.UtcNow.AddMinutes(-1)))
            {
                file.Delete();
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // A folder that cannot be written can still be read.
        }
    }

    private string Child(string name) => System.IO.Path.Combine(Path, name);
}
