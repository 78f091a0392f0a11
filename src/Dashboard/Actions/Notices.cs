using System.Security.Cryptography;
using Microsoft.AspNetCore.Http;

namespace MyAdChoices.Dashboard.Actions;

/// <summary>What came of a form, shown at the top of the next page.</summary>
/// <param name="Tone">"good", "info", "warning" or "danger".</param>
internal sealed record Notice(string Text, string Tone = "good")
{
    public Action? Undo { get; init; }

    /// <summary>The form found its work done already.</summary>
    public bool ChangedNothing { get; init; }

    /// <summary>It names no site, so it may outlive an erasure.</summary>
    public bool IsAnonymous { get; init; }

    /// <summary>The form that was refused, so that the page can fill it in again.</summary>
    public (string Action, IFormCollection Fields)? Refused { get; init; }

    public static Notice Unchanged(string text) => new(text, "info") { ChangedNothing = true };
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
    public void Clear() => _recent.RemoveWhere((_, notice) => !notice.IsAnonymous);

    public Notice Undo(string id)
    {
        if (Find(id)?.Undo is not { } undo)
        {
            return Notice.Unchanged("That change was undone already, or can no longer be.");
        }

        undo();
        _recent.Remove(id);
        return new Notice("Undone.");
    }
}
