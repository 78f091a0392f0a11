using MyAdChoices.Storage.History;

namespace MyAdChoices.Storage;

/// <summary>What can be told of a history file without opening it as a database, so also while the service runs.</summary>
/// <param name="Bytes">Null when there is no file yet.</param>
/// <param name="FormatVersion">Null when the header is missing, damaged or closed to this account.</param>
/// <param name="NewerFormat">Why this release refuses the file; null when it does not.</param>
/// <param name="SetAside">The damaged files that were set aside, oldest first.</param>
public sealed record HistoryHealth(long? Bytes, int? FormatVersion, string? NewerFormat, IReadOnlyList<string> SetAside)
{
    public static HistoryHealth Of(string file)
    {
        file = Path.GetFullPath(file);
        var history = new HistoryFile(file, path => new DatabaseStream(path));
        try
        {
            var version = history.Exists ? history.ReadFormatVersion() : null;
            var refusal = version > Documents.FormatVersion
                ? $"{file} has format {version}, from a newer MyAdChoices; this one reads format {Documents.FormatVersion}. "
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
