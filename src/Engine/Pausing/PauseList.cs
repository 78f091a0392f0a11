using System.Text.Json;

namespace MyAdChoices.Engine.Pausing;

/// <summary>The pauses in force. They are saved, so that a restart does not start recording again unasked.</summary>
public sealed class PauseList
{
    private const int MaxPauses = 500;
    private const int MaxFileBytes = 1024 * 1024;

    private readonly string _file;
    private readonly TimeProvider _time;
    private readonly Lock _changing = new();
    private volatile Pause[] _pauses;
    private bool _isHalted;

    internal PauseList(string file, TimeProvider time)
    {
        (_file, _time) = (file, time);
        _pauses = Load(file);
    }

    internal event Action<Pause>? Started;

    public IReadOnlyList<Pause> Current => [.. _pauses.Where(IsInForce)];

    /// <summary>Whether <paramref name="site"/> is paused; with null, whether everything is.</summary>
    public bool Covers(string? site)
    {
        foreach (var pause in _pauses)
        {
            if ((pause.Site is null || pause.Site == site) && IsInForce(pause))
            {
                return true;
            }
        }

        return false;
    }

    /// <param name="site">A registrable domain, or null for every site.</param>
    /// <param name="duration">Null for "until resumed".</param>
    public Pause Start(string? site, TimeSpan? duration)
    {
        var pause = new Pause(site, _time.GetUtcNow() + duration);
        lock (_changing)
        {
            Pause[] pauses = [.. Current.Where(other => other.Site != site), pause];
            Save(pauses.Length <= MaxPauses ? pauses : throw new InvalidOperationException($"At most {MaxPauses} sites can be paused. Resume some first."));
        }

        Started?.Invoke(pause);
        return pause;
    }

    /// <summary>Ends the pause of <paramref name="site"/>; with null, every pause.</summary>
    public void Resume(string? site) => KeepOnly(pause => site is not null && pause.Site != site);

    /// <summary>Ends one pause; with null, that of everything, which leaves those of single sites.</summary>
    public void End(string? site) => KeepOnly(pause => pause.Site != site);

    /// <summary>Erases ended pauses, which would otherwise go on naming their sites in the file.</summary>
    internal void DropEnded()
    {
        lock (_changing)
        {
            if (!_pauses.All(IsInForce))
            {
                Save([.. Current]);
            }
        }
    }

    /// <summary>Pauses everything for as long as the process lives, and writes no file.</summary>
    internal void Halt()
    {
        lock (_changing)
        {
            (_pauses, _isHalted) = ([new Pause(null, null)], true);
        }
    }

    private static Pause[] Load(string file)
    {
        try
        {
            return File.Exists(file) ? [.. (JsonSerializer.Deserialize<Pause?[]>(SavedText.Read(file, MaxFileBytes), JsonSerializerOptions.Web) ?? []).OfType<Pause>()] : [];
        }
        catch (Exception failure) when (failure is JsonException or InvalidDataException)
        {
            // The person asked for some pause, and which is unknown: the careful reading is all of it.
            return [new Pause(null, null)];
        }
    }

    private void KeepOnly(Func<Pause, bool> keeps)
    {
        lock (_changing)
        {
            Save([.. Current.Where(keeps)]);
        }
    }

    private bool IsInForce(Pause pause) => pause.Until is not { } until || until > _time.GetUtcNow();

    // The file first: a change that was reported as failed must not take effect.
    private void Save(Pause[] pauses)
    {
        if (_isHalted)
        {
            throw new IOException("The data folder was deleted, so MyAdChoices stays paused. Restart it to begin anew.");
        }

        if (pauses.Length == 0)
        {
            File.Delete(_file);
        }
        else
        {
            DurableFile.WriteAllText(_file, JsonSerializer.Serialize(pauses, JsonSerializerOptions.Web));
        }

        _pauses = pauses;
    }
}
