using System.Collections.Immutable;
using System.Text.Json;
using System.Text.Json.Serialization;
using Serilog;

namespace MyAdChoices.Proxy;

/// <summary>Hosts that interception has broken, each until its entry expires. Learning never waits for the disk.</summary>
internal sealed partial class LearnedTunnels
{
    public const int Capacity = 1000;

    private readonly string _path;
    private readonly TimeProvider _time;
    private readonly ILogger _log;
    private readonly Lock _saving = new();
    private ImmutableDictionary<string, TunnelEntry> _entries = ImmutableDictionary<string, TunnelEntry>.Empty;
    private int _saveIsQueued;

    public LearnedTunnels(string path, TimeProvider time, ILogger log)
    {
        (_path, _time, _log) = (path, time, log);
        Load();
    }

    public IEnumerable<TunnelEntry> Entries => _entries.Values.Where(InForce).OrderBy(entry => entry.Pattern, StringComparer.Ordinal);

    public TunnelEntry? Find(string host) => _entries.TryGetValue(host, out var entry) && InForce(entry) ? entry : null;

    public void Add(string host, string reason, TimeSpan duration)
    {
        var entry = new TunnelEntry(host, TunnelOrigin.Learned, reason, _time.GetUtcNow() + duration);
        ImmutableInterlocked.Update(ref _entries, entries =>
            (entries.Count < Capacity ? entries : entries.Remove(LeastMissed(entries.Values).Pattern)).SetItem(host, entry));
        SaveSoon();
    }

    /// <summary>Takes entries out of force at once, and off the disk soon.</summary>
    public void Withdraw(Func<TunnelEntry, bool> match)
    {
        if (Remove(match))
        {
            SaveSoon();
        }
    }

    /// <summary>Takes entries off the disk before it returns.</summary>
    public void Forget(Func<TunnelEntry, bool> match)
    {
        Remove(match);
        Save();
    }

    // A page can earn entries for any number of its own hosts, so the domain with the most gives way.
    private TunnelEntry LeastMissed(IEnumerable<TunnelEntry> entries) =>
        entries.FirstOrDefault(entry => !InForce(entry))
        ?? entries.GroupBy(entry => string.Join('.', entry.Pattern.Split('.').TakeLast(2)))
            .OrderByDescending(domain => domain.Count()).ThenBy(domain => domain.Min(entry => entry.Expires))
            .First().MinBy(entry => entry.Expires)!;

    private bool InForce(TunnelEntry entry) => entry.Expires > _time.GetUtcNow();

    private bool Remove(Func<TunnelEntry, bool> match) =>
        ImmutableInterlocked.Update(ref _entries, entries => entries.RemoveRange(entries.Values.Where(match).Select(entry => entry.Pattern)));

    private void Load()
    {
        try
        {
            var saved = File.Exists(_path) ? JsonSerializer.Deserialize(SavedText.Read(_path, maxBytes: 1024 * 1024), Json.Default.TunnelEntryArray) : null;
            _entries = _entries.SetItems((saved ?? []).Where(entry => entry is { Pattern: not null, Reason: not null }).Take(Capacity)
                .Select(entry => KeyValuePair.Create(entry.Pattern, entry with { Origin = TunnelOrigin.Learned })));
            Withdraw(entry => !InForce(entry));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or InvalidDataException or JsonException)
        {
            _log.Warning("{Path} cannot be read ({Failure}); its hosts will be learned again", _path, failure.GetType().Name);
        }
    }

    private void SaveSoon()
    {
        if (Interlocked.Exchange(ref _saveIsQueued, 1) == 1)
        {
            return;
        }

        _ = Task.Run(() =>
        {
            try
            {
                Save();
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
            {
                _log.Warning("Learned tunnels will last only until the service stops: {Cause}", failure.Message);
            }
        });
    }

    private void Save()
    {
        lock (_saving)
        {
            Volatile.Write(ref _saveIsQueued, 0);
            TunnelEntry[] entries = [.. Entries];
            var folder = Path.GetDirectoryName(_path)!;
            if (entries.Length == 0 && !Directory.Exists(folder))
            {
                return;
            }

            OwnerFolder.Create(folder);
            OwnerFolder.DeleteUnfinishedCopies(_path);
            if (entries.Length == 0)
            {
                File.Delete(_path);
            }
            else
            {
                DurableFile.WriteAllBytes(_path, JsonSerializer.SerializeToUtf8Bytes(entries, Json.Default.TunnelEntryArray));
            }
        }
    }

    [JsonSerializable(typeof(TunnelEntry[]))]
    [JsonSourceGenerationOptions(JsonSerializerDefaults.Web, WriteIndented = true, UseStringEnumConverter = true)]
    private sealed partial class Json : JsonSerializerContext;
}
