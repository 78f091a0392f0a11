using System.Text.Json;

namespace MyAdChoices.Engine.History;

/// <summary>
/// The date by which history expires. A flat battery or a slip in the settings can put a clock years ahead, so a jump is believed only
/// once the new date has stood for some days. Until then, history is kept as of the last date that was believed.
/// </summary>
internal sealed class TrustedClock(string file, TimeProvider time)
{
    private const int MaxFileBytes = 4096;

    private static readonly TimeSpan Probation = TimeSpan.FromDays(3);

    /// <summary>A longer step while a jump is in doubt is another jump.</summary>
    private static readonly TimeSpan LongestAbsence = TimeSpan.FromDays(180);

    private Note? _note;

    /// <param name="lastUse">When the folder was last used, for one that has no note yet.</param>
    public void Open(Func<DateTimeOffset> lastUse)
    {
        _note = Read();
        if (_note is null)
        {
            Save(new Note(lastUse(), null));
        }
    }

    /// <summary>How far the clock is ahead of what is believed.</summary>
    public TimeSpan Doubt()
    {
        var now = time.GetUtcNow();
        var (believed, jumpSeen) = _note ?? new Note(now, null);
        var hasStood = now - jumpSeen is { } standing && standing >= Probation && standing <= LongestAbsence;
        if (now - believed <= Probation || hasStood)
        {
            // A clock that has gone back does not take the note with it: coming right again would look like a jump.
            Save(new Note(now > believed ? now : believed, null));
            return TimeSpan.Zero;
        }

        if (jumpSeen is null || now < jumpSeen || now - jumpSeen > LongestAbsence)
        {
            Save(new Note(believed, now));
        }

        return now - believed;
    }

    private Note? Read()
    {
        try
        {
            return JsonSerializer.Deserialize<Note>(SavedText.Read(file, MaxFileBytes), JsonSerializerOptions.Web);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or JsonException or InvalidDataException)
        {
            return null;
        }
    }

    private void Save(Note note)
    {
        _note = note;
        try
        {
            DurableFile.WriteAllText(file, JsonSerializer.Serialize(note, JsonSerializerOptions.Web));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // An older note only keeps history a few days longer.
        }
    }

    private sealed record Note(DateTimeOffset Believed, DateTimeOffset? JumpSeen);
}
