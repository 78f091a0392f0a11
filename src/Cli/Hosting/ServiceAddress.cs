using System.Text.Json;
using MyAdChoices.Storage;

namespace MyAdChoices.Cli.Hosting;

/// <summary>Where a running service listens. Its file outlives a crash, so it counts only while the folder's lock is held.</summary>
internal sealed record ServiceAddress(int ProcessId, int ProxyPort, int DashboardPort)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    /// <summary>Either the folder's lock, or the address of the service that has it. Waits for a command or a starting service.</summary>
    public static async Task<(IDisposable? Lock, ServiceAddress? Service)> LockOrFindAsync(DataFolder folder, CancellationToken cancellation)
    {
        for (var deadline = DateTime.UtcNow + Patience; DateTime.UtcNow < deadline; await Task.Delay(50, cancellation))
        {
            if (TryLock(folder) is { } held)
            {
                return (held, null);
            }

            if (Read(folder) is { } service)
            {
                return (null, service);
            }
        }

        throw new IOException($"Another MyAdChoices command is using {folder.Path}. Wait for it to end, or use another --data-dir.");
    }

    /// <summary>Null when no service runs on this folder.</summary>
    public static ServiceAddress? Find(DataFolder folder)
    {
        using var held = TryLock(folder);
        return held is null ? Read(folder) : null;
    }

    /// <summary>Takes the folder's lock. A crashed service's file goes at once, or others would take the holder for that service.</summary>
    public static IDisposable? TryLock(DataFolder folder)
    {
        var held = folder.TryLock();
        if (held is not null)
        {
            Withdraw(folder);
        }

        return held;
    }

    public static void Withdraw(DataFolder folder)
    {
        try
        {
            File.Delete(FileIn(folder));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // On Windows a command may be reading it. The lock's next holder tries again.
        }
    }

    public void Publish(DataFolder folder) => DurableFile.WriteAllText(FileIn(folder), JsonSerializer.Serialize(this, JsonSerializerOptions.Web));

    private static string FileIn(DataFolder folder) => Path.Combine(folder.Path, "service.json");

    private static ServiceAddress? Read(DataFolder folder)
    {
        try
        {
            return JsonSerializer.Deserialize<ServiceAddress>(File.ReadAllBytes(FileIn(folder)), JsonSerializerOptions.Web);
        }
        catch (Exception failure) when (failure is IOException or JsonException)
        {
            return null;
        }
    }
}
