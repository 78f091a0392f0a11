namespace MyAdChoices.Engine.Pausing;

/// <summary>A time without recording, rewriting or revisits.</summary>
/// <param name="Site">Null for every site.</param>
/// <param name="Until">Null for "until resumed".</param>
public sealed record Pause(string? Site, DateTimeOffset? Until);
