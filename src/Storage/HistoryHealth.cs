using MyAdChoices.Storage.History;

namespace MyAdChoices.Storage;

/// <summary>A history file as its header and its folder show it, which can be read while the service runs.</summary>
/// <param name="Bytes">Null when there is no file yet.</param>
/// <param name="FormatVersion">Null when the header is missing, damaged or closed to this account.</param>
/// <param name="NewerFormat">Why this release refuses the file; null when it does not.</param>
/// <param name="SetAside">The damaged files that were set aside, oldest first.</param>
public sealed record HistoryHealth(long? Bytes, int? FormatVersion, string? NewerFormat, IReadOnlyList<string> SetAside)
{
    /// <summary>Reads every record from a copy in memory. The caller holds <see cref="DataFolder.TryLock"/>.</summary>
    public static bool ReadsWhole(string file)
    {
        var history = new HistoryFile(Path.GetFullPath(file), path =>
        {
            var copy = new MemoryStream();
            copy.Write(File.Exists(path) ? File.ReadAllBytes(path) : []);
            return copy;
        });
        try
        {
            var (memory, isWhole) = (new HistoryMemory(HistoryStore.Capacity, (_, _) => AdDetails.None, _ => []), true);
            if (history.ReadFormatVersion() is not { } version)
            {
                return false;
            }

            memory.Load(history, version, _ => isWhole = false);
            memory.Details.HoldAll(history, _ => isWhole = false);
            return isWhole;
        }
        catch (Exception failure) when (HistoryKeeper.IsDamage(failure))
        {
            return false;
        }
        finally
        {
            history.Close();
        }
    }

    public static HistoryHealth Of(string file)
    {
        file = Path.GetFullPath(file);
        var history = new HistoryFile(file, path => new DatabaseStream(path));
        try
        {
            var version = history.Exists ? history.ReadFormatVersion() : null;
            var refusal = version > HistoryFile.FormatVersion
                ? $"{file} has format {version}, from a newer MyAdChoices; this one reads format {HistoryFile.FormatVersion}. "
                    + "Upgrade, or use another folder with --data-dir."
                : null;
            return new(history.Exists ? new FileInfo(file).Length : null, version, refusal, history.SetAsideFiles());
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return new(history.Exists ? 0 : null, null, null, []);
        }
    }
}
