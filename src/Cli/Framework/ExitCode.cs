using MyAdChoices.Engine.Configuration;

namespace MyAdChoices.Cli.Framework;

internal static class ExitCode
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int WrongUsage = 2;

    public static int Of(Exception failure) => failure is UsageException or SettingsException { FromCommandLine: true } ? WrongUsage : Failed;
}
