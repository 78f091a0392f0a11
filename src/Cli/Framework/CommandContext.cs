using System.CommandLine;
using MyAdChoices.Engine.Configuration;
using MyAdChoices.Storage;

namespace MyAdChoices.Cli.Framework;

/// <summary>What every command gets: its arguments, the checked settings and, on need, the data folder.</summary>
internal sealed class CommandContext
{
    private DataFolder? _folder;

    /// <param name="despiteSettingsFile">For commands that a person needs when things are broken.</param>
    public CommandContext(ParseResult arguments, bool despiteSettingsFile = false)
    {
        Arguments = arguments;
        var typed = arguments.GetValue(CommonOptions.DataDir);
        if (typed?.Trim() is "" or ['-', ..])
        {
            // An unset variable in a script must not turn the command on the default folder, or swallow --dry-run.
            throw new UsageException("--data-dir has no folder after it. Name one; if its name starts with a dash, put ./ before it.");
        }

        var given = typed ?? Environment.GetEnvironmentVariable("MYADCHOICES_DATA_DIR");
        DataDir = string.IsNullOrWhiteSpace(given) ? null : given;
        Overrides = arguments.GetValue(CommonOptions.Set) ?? [];
        try
        {
            Settings = Settings.Load(Path.Combine(DataFolder.Locate(DataDir), "appsettings.json"), Overrides);
        }
        catch (SettingsException failure) when (despiteSettingsFile)
        {
            (Settings, SettingsProblem) = (Settings.Load(null, Overrides), failure.Message);
        }
    }

    public ParseResult Arguments { get; }

    /// <summary>Null for the default folder.</summary>
    public string? DataDir { get; }

    /// <summary>Each <c>--set</c>, as typed.</summary>
    public IReadOnlyList<string> Overrides { get; }

    public Settings Settings { get; }

    /// <summary>Why the data folder's settings file was passed over, if it was.</summary>
    public string? SettingsProblem { get; }

    /// <summary>Reading this creates the folder.</summary>
    public DataFolder Folder => _folder ??= DataFolder.Open(DataDir);

    public bool Json => Arguments.GetValue(CommonOptions.Json);
}
