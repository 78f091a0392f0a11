using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using MyAdChoices.Detection;
using MyAdChoices.Engine;
using MyAdChoices.Engine.Lists;
using MyAdChoices.Engine.Pausing;
using MyAdChoices.Engine.Reports;
using MyAdChoices.Engine.Revisits;
using MyAdChoices.Engine.Sharing;
using MyAdChoices.Platform;
using MyAdChoices.Policies;
using MyAdChoices.Proxy;

namespace MyAdChoices.Dashboard.Api;

/// <summary>What is running and what has been learned. The ports are null when the service is stopped.</summary>
/// <param name="CaSeemsUntrusted">A browser has been refusing the proxy's certificates.</param>
/// <param name="Revisits">When the service is stopped, only the browser that it would use.</param>
public sealed record ServiceStatus(
    bool Running,
    int? ProxyPort,
    int? DashboardPort,
    string DataDir,
    bool CaSeemsUntrusted,
    IReadOnlyList<Pause> Pauses,
    Scenario Scenario,
    DetectionModel Model,
    HistoryStatus History,
    PolicyStatus Policy,
    double RevisitRatio,
    RevisitStatus Revisits,
    IReadOnlyList<ListStatus> Lists,
    IReadOnlyList<TunnelEntry> LearnedTunnels,
    MembershipStatus Population,
    IReadOnlyList<SelectorProgress> Selectors)
{
    /// <summary>When a browser last came through the proxy; null if none has since it started.</summary>
    public DateTimeOffset? LastBrowser { get; init; }

    /// <summary>The proxy runs, and no browser has used it lately.</summary>
    public bool BrowsersMayBeDirect { get; init; }

    public AuthorityState Ca { get; init; }

    /// <summary>Why tunnels.txt is not in force.</summary>
    public string? TunnelsProblem { get; init; }
}

public sealed record HistoryStatus(int Visits, int Ads, int MaskedAds, int RevisitAds, string? Problem);

/// <param name="Problem">Why the file is not in force.</param>
public sealed record PolicyStatus(RuleAction Default, int Rules, string? Problem);

internal sealed class StatusApi : IApiArea
{
    public void Map(IEndpointRouteBuilder api, AdEngine engine) =>
        api.MapGet("/status", async (HttpRequest request) =>
        {
            await engine.Loaded;
            engine.Policy.Refresh();
            var (settings, history, policy, ads) = (engine.Settings, engine.Queries, engine.Policy.Current, AdTally.Of(engine.Queries.Ads()));
            var running = engine.ProxyPort is not null;
            return ApiJson.Answer(new ServiceStatus(
                running,
                engine.ProxyPort,
                running ? request.HttpContext.Connection.LocalPort : null,
                engine.Folder.Path,
                engine.CaSeemsUntrusted,
                engine.Pauses.Current,
                settings.Scenario,
                settings.Model,
                new HistoryStatus(history.Visits().Count, ads.Total, ads.Masked, history.RevisitAds().Count, history.Problem),
                new PolicyStatus(policy.Default, policy.Rules.Count, engine.Policy.Problem),
                settings.RevisitRatio,
                engine.Revisits ?? new RevisitStatus(BrowserLocator.Find(settings.RevisitBrowser), Queued: 0, Done: 0, Problem: null),
                engine.Lists.Status,
                [.. engine.Tunnels.Entries.Where(entry => entry.Origin == TunnelOrigin.Learned)],
                engine.Population.Status,
                [.. SelectorReport.All(engine).Select(report => report.Progress)])
            {
                LastBrowser = engine.LastBrowser,
                BrowsersMayBeDirect = engine.BrowsersMayBeDirect,
                Ca = engine.Authority,
                TunnelsProblem = engine.Tunnels.Problem,
            });
        });
}
