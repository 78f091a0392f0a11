using Serilog;

namespace MyAdChoices.Engine.Work;

internal static class QuietLogging
{
    /// <summary>An exception's message may name a site, so only the debug level gets it.</summary>
    public static void Failure(this ILogger log, Exception failure, string work)
    {
        log.Warning("{Work} failed with {Failure}; browsing goes on. Set Log:Level to debug for details", work, failure.GetType().Name);
        log.Debug(failure, "{Work} failed", work);
    }

    /// <summary>Lets side work run on by itself. Its failure is logged and goes no further.</summary>
    public static async Task LoggingFailure(this Task task, ILogger log, string work)
    {
        try
        {
            await task;
        }
        catch (OperationCanceledException)
        {
            // The service is stopping.
        }
        catch (Exception failure)
        {
            log.Failure(failure, work);
        }
    }
}
