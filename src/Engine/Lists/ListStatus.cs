namespace MyAdChoices.Engine.Lists;

/// <summary>A list in use.</summary>
/// <param name="Source">"bundled", a file's path, or the URL it was downloaded from.</param>
/// <param name="Skipped">Lines that are neither comments nor supported rules.</param>
/// <param name="Updated">When its file last changed; null for a bundled list.</param>
public sealed record ListStatus(string Name, string Source, int Rules, int Skipped, DateTimeOffset? Updated);

public enum ListOutcome
{
    Updated,
    Unchanged,
    Failed,
}

/// <param name="Problem">One line with the cause, when the update failed. The old list stays in use.</param>
public sealed record ListUpdate(string Name, ListOutcome Outcome, string? Problem = null);
