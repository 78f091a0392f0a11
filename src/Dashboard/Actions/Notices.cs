using System.Security.Cryptography;

namespace MyAdChoices.Dashboard.Actions;

/// <summary>What came of a form, shown at the top of the next page.</summary>
/// <param name="Tone">"good", "warning" or "danger".</param>
internal sealed record Notice(string Text, string Tone = "good")
{
    public Action? Undo { get; init; }
}

/// <summary>Only an id travels in the address, so no link can put its own words on the dashboard.</summary>
internal sealed class Notices
{
    public const string QueryKey = "notice";

    private readonly BoundedCache<string, Notice> _recent = new(32);

    public string Keep(Notice notice)
    {
        var id = RandomNumberGenerator.GetHexString(12, lowercase: true);
        _recent.Set(id, notice);
        return id;
    }

    public Notice? Find(string? id) => id is not null && _recent.TryGet(id, out var notice) ? notice : null;

    /// <summary>For forgetting: a notice may name a site, and the browser's Back button would show it again.</summary>
    public void Clear() => _recent.Clear();

    public Notice Undo(string id)
    {
        if (Find(id)?.Undo is not { } undo)
        {
            return new Notice("That change can no longer be undone.", "warning");
        }

        undo();
        _recent.Remove(id);
        return new Notice("Undone.");
    }
}
