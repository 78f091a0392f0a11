using MyAdChoices.Cli.Commands;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Cli.Hosting;
using MyAdChoices.Dashboard.Api;
using MyAdChoices.Platform;

namespace MyAdChoices.Cli.Setup;

/// <summary>What <c>doctor</c> asks of a running service.</summary>
internal static class ServiceChecks
{
    public static async Task<Finding[]> ExamineAsync(CommandContext context)
    {
        const string Check = "Browser traffic";
        try
        {
            await using var service = await ServiceClient.ConnectAsync(context, CancellationToken.None, showsProblems: true);
            var status = await service.GetAsync<ServiceStatus>("status", CancellationToken.None);
            Finding traffic = status.BrowsersMayBeDirect
                ? new(Check, Health.Warning, StatusCommand.LastBrowser(status), StatusCommand.DirectRemedy)
                : new(Check, Health.Ok, StatusCommand.LastBrowser(status));
            return status.Revisits.NoAds is { } noAds ? [traffic, new("Revisits", Health.Warning, noAds.Finding.TrimEnd('.'), noAds.Remedy)] : [traffic];
        }
        catch (IOException failure)
        {
            return [new(Check, Health.Problem, "the service does not say", failure.Message)];
        }
    }
}
