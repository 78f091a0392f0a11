using System.Text.Json;

namespace MyAdChoices.Engine.History;

/// <summary>The person's word that one element of a site is not an ad.</summary>
/// <param name="Fingerprint">A keyed hash, by which the element is known on later pages of that site.</param>
public sealed record NotAdMark(string Fingerprint, string Site, DateTimeOffset Time);

/// <summary>The marks, in a file of their own: like rules, they are the person's work and never expire. Thread-safe.</summary>
public sealed class NotAdMarks
{
    public const int MaxMarks = 2000;

    private const int MaxFileBytes = 1024 * 1024;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    private readonly string _file;
    private readonly TimeProvider _time;
    private readonly Lock _changing = new();
    private volatile Dictionary<string, NotAdMark> _marks = [];

    internal NotAdMarks(string file, TimeProvider time)
    {
        (_file, _time) = (file, time);
        try
        {
            var saved = File.Exists(file) ? JsonSerializer.Deserialize<NotAdMark?[]>(SavedText.Read(file, MaxFileBytes), Json) : null;
            _marks = ByFingerprint(saved?.OfType<NotAdMark>() ?? []);
        }
        catch (Exception failure) when (failure is JsonException or IOException or InvalidDataException or UnauthorizedAccessException)
        {
            Problem = $"{file} is damaged or unreadable, so what you marked as not an ad has its badge again. Mend or delete it, then restart.";
        }
    }

    /// <summary>Why the file is not in force. It is then left as it is, unless history is erased.</summary>
    public string? Problem { get; private set; }

    /// <summary>The same collection until something changes.</summary>
    public IReadOnlyCollection<NotAdMark> All => _marks.Values;

    public NotAdMark? Find(string? fingerprint) => fingerprint is null ? null : _marks.GetValueOrDefault(fingerprint);

    /// <summary>False when it was marked already.</summary>
    /// <exception cref="IOException">The mark was not saved, and does not apply.</exception>
    public bool Add(string fingerprint, string site)
    {
        lock (_changing)
        {
            if (_marks.ContainsKey(fingerprint))
            {
                return false;
            }

            if (Problem is not null || _marks.Count >= MaxMarks)
            {
                throw new IOException(Problem ?? $"At most {MaxMarks:N0} things can be marked as not an ad. Take some marks back in Settings.");
            }

            Save([.. All, new NotAdMark(fingerprint, site, _time.GetUtcNow())]);
            return true;
        }
    }

    /// <summary>Returns the mark, or null when there was none.</summary>
    public NotAdMark? Remove(string fingerprint)
    {
        lock (_changing)
        {
            var mark = Find(fingerprint);
            if (mark is not null)
            {
                Save([.. All.Where(other => other != mark)]);
            }

            return mark;
        }
    }

    /// <summary>Forgetting everything keeps the marks, as it keeps corrections. A damaged file goes, since it may name any site.</summary>
    internal void Forget(string? site)
    {
        lock (_changing)
        {
            if (site is not null && (Problem is not null || All.Any(mark => mark.Site == site)))
            {
                Save([.. All.Where(mark => mark.Site != site)]);
                Problem = null;
            }
        }
    }

    private static Dictionary<string, NotAdMark> ByFingerprint(IEnumerable<NotAdMark> marks) =>
        marks.DistinctBy(mark => mark.Fingerprint).ToDictionary(mark => mark.Fingerprint);

    private void Save(NotAdMark[] marks)
    {
        DurableFile.WriteAllText(_file, JsonSerializer.Serialize(marks, Json));
        _marks = ByFingerprint(marks);
    }
}
