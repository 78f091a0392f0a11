using System.Diagnostics;
using System.Runtime.Versioning;

namespace MyAdChoices.EndToEnd.Tests.Installation;

/// <summary>A real file system of 4 MB, mounted in a namespace of its own, so the machine's mounts do not change.</summary>
[SupportedOSPlatform("linux")]
internal sealed class SmallDisk : IDisposable
{
    private readonly TemporaryFolder _folder = new();
    private readonly Process _holder;

    private SmallDisk() => _holder = Process.Start(new ProcessStartInfo("unshare",
    [
        "--map-root-user", "--mount", "sh", "-c", "mount -t tmpfs -o size=4m,mode=700 none \"$0\" && echo mounted && cat",
        Directory.CreateDirectory(_folder.File("disk")).FullName,
    ])
    { RedirectStandardInput = true, RedirectStandardOutput = true, RedirectStandardError = true });

    public string Path => $"/proc/{_holder.Id}/root{_folder.File("disk")}";

    /// <summary>A folder that never fills.</summary>
    public string Outside => _folder.Path;

    public static async Task<SmallDisk> MountAsync()
    {
        var disk = new SmallDisk();
        if (await disk._holder.StandardOutput.ReadLineAsync() is null)
        {
            var refusal = await disk._holder.StandardError.ReadToEndAsync();
            disk.Dispose();
            Assert.Ignore($"This system allows no mount in a user namespace: {refusal}");
        }

        return disk;
    }

    public void Fill()
    {
        using var ballast = new FileStream($"{Path}/ballast", FileMode.Append, FileAccess.Write, FileShare.None, bufferSize: 0);
        Assert.That(() => ballast.Write(new byte[5 * 1024 * 1024]), Throws.TypeOf<IOException>());
    }

    public void Empty() => File.Delete($"{Path}/ballast");

    public void Dispose()
    {
        _holder.StandardInput.Close();
        _holder.WaitForExit();
        _holder.Dispose();
        _folder.Dispose();
    }
}
