using System.Globalization;
using MyAdChoices.Engine.Configuration;
using MyAdChoices.Storage;
using Serilog;
using Serilog.Core;
using Serilog.Events;

namespace MyAdChoices.Cli.Hosting;

internal static class Logs
{
    private const int MaxFileBytes = 2 * 1024 * 1024;
    private const int KeptFiles = 5;

    /// <summary>Rolling, size-capped files in the data folder; warnings go to standard error as well.</summary>
    public static Logger ForService(DataFolder folder, Settings settings) => new LoggerConfiguration()
        .MinimumLevel.Is(settings.LogLevel)
        .WriteTo.Console(LogEventLevel.Warning, "myadchoices: warning: {Message:lj}{NewLine}", CultureInfo.InvariantCulture, standardErrorFromLevel: LogEventLevel.Verbose)
        .WriteTo.File(
            Path.Combine(folder.LogsFolder, "myadchoices.log"),
            formatProvider: CultureInfo.InvariantCulture,
            fileSizeLimitBytes: MaxFileBytes,
            shared: true,
            rollOnFileSizeLimit: true,
            retainedFileCountLimit: KeptFiles)
        .CreateLogger();
}
