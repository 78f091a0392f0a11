using System.Runtime.Versioning;
using System.Security.AccessControl;
using System.Security.Principal;

namespace MyAdChoices.Storage;

/// <summary>Makes folders and files that other accounts cannot open.</summary>
internal static class OwnerOnly
{
    private const UnixFileMode FileMode600 = UnixFileMode.UserRead | UnixFileMode.UserWrite;
    private const UnixFileMode FolderMode700 = FileMode600 | UnixFileMode.UserExecute;

    public static void CreateRoot(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            CreateWithOwnAccessList(path);
            return;
        }

        Directory.CreateDirectory(path, FolderMode700);
        var mode = File.GetUnixFileMode(path);
        if (mode.HasFlag(UnixFileMode.StickyBit))
        {
            // Closing /tmp to everyone else would break the machine.
            throw new IOException("it is shared by every account");
        }

        if ((mode & FolderMode700) != mode)
        {
            File.SetUnixFileMode(path, mode & FolderMode700);
        }
    }

    public static void CreateChild(string path) =>
        _ = OperatingSystem.IsWindows() ? Directory.CreateDirectory(path) : Directory.CreateDirectory(path, FolderMode700);

    /// <summary>Opens or creates an unbuffered file. On Windows it inherits its folder's access list.</summary>
    public static FileStreamOptions ReadWrite(FileShare share)
    {
        var options = new FileStreamOptions { Mode = FileMode.OpenOrCreate, Access = FileAccess.ReadWrite, Share = share, BufferSize = 0 };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = FileMode600;
        }

        return options;
    }

    /// <summary>Null when another handle holds the file, in this process or another.</summary>
    public static FileStream? TryOpenExclusive(string path)
    {
        try
        {
            return new FileStream(path, ReadWrite(FileShare.None));
        }
        catch (IOException failure) when (failure.GetType() == typeof(IOException) && IsHeld(failure))
        {
            return null;
        }
    }

    // ERROR_SHARING_VIOLATION on Windows; EWOULDBLOCK from flock elsewhere.
    private static bool IsHeld(IOException failure) =>
        failure.HResult == (OperatingSystem.IsWindows() ? unchecked((int)0x80070020) : OperatingSystem.IsLinux() ? 11 : 35);

    [SupportedOSPlatform("windows")]
    private static void CreateWithOwnAccessList(string path)
    {
        var folder = new DirectoryInfo(path);
        if (folder.Exists && (folder.GetAccessControl().AreAccessRulesProtected || folder.EnumerateFileSystemInfos().Any()))
        {
            // Its list may admit the service's account, or guard files that are not ours.
            return;
        }

        using var owner = WindowsIdentity.GetCurrent();
        var access = new DirectorySecurity();
        access.SetAccessRuleProtection(isProtected: true, preserveInheritance: false);
        access.AddAccessRule(new FileSystemAccessRule(
            owner.User!, FileSystemRights.FullControl, InheritanceFlags.ContainerInherit | InheritanceFlags.ObjectInherit,
            PropagationFlags.None, AccessControlType.Allow));
        folder.Create();
        folder.SetAccessControl(access);
    }
}
