namespace MyAdChoices.Engine.Configuration;

/// <summary>A setting that cannot be used. The message names it, where it came from, and the remedy.</summary>
public sealed class SettingsException(string message, bool fromCommandLine = false) : Exception(message)
{
    public bool FromCommandLine { get; } = fromCommandLine;
}
