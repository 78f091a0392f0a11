using System.CommandLine;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Cli.Hosting;
using MyAdChoices.Dashboard.Api;
using MyAdChoices.Detection;
using MyAdChoices.Policies;
using MyAdChoices.Proxy;
using static MyAdChoices.Cli.Commands.Words;

namespace MyAdChoices.Cli.Commands;

internal sealed class StatusCommand : ICommandGroup
{
    internal const string DirectRemedy =
        "If you have browsed since, your browser goes around the proxy and nothing is masked. Restart it, and check its proxy setting.";

    private const int LongestList = 10;

    public IEnumerable<Command> Commands() =>
    [
        new Command("status", "Show what is running and what has been learned.") { CommonOptions.Json }
            .WithExamples("status", "status --json")
            .Runs(async (context, cancellation) =>
            {
                await using var service = await ServiceClient.ConnectAsync(context, cancellation, showsProblems: true);
                return context.Print(await service.GetAsync<ServiceStatus>("status", cancellation), status => Describe(status).ForEach(Output.Line));
            }),
    ];

    internal static List<string> Describe(ServiceStatus status) =>
    [
        status.Running
            ? $"MyAdChoices is running{(status.Pauses.Any(pause => pause.Site is null) ? ", but paused" : "")}."
            : "MyAdChoices is not running. Start it with `myadchoices browse`, `run` or `service start`.",
        "",
        .. Part("Proxy", status.Running ? $"127.0.0.1:{status.ProxyPort}" : null),
        .. Part("Dashboard", status.Running ? $"http://127.0.0.1:{status.DashboardPort}/ (`myadchoices dashboard` signs you in)" : null),
        .. Part("Browser", status.Running ? LastBrowser(status) : null, status.BrowsersMayBeDirect ? DirectRemedy : null),
        .. Part("Data", status.DataDir),
        .. Part("Paused", Shortened([.. status.Pauses.Select(Of)], "status --json")),
        .. Part("History", History(status.History)),
        .. Part("Policy", $"{Count(status.Policy.Rules, "rule")}; ads that match none are {(status.Policy.Default == RuleAction.Block ? "masked" : "shown")}"),
        .. Part("Detection", $"{status.Scenario.ToString().ToLowerInvariant()} scenario, {Of(status.Model)} model"),
        .. Part("Revisits", Revisits(status)),
        .. Part("Lists", [.. status.Lists.Select(list =>
            $"{list.Name}: {Count(list.Rules, "rule")}, {(list.Updated is { } time ? $"updated {Time(time)}" : "bundled")}")]),
        .. Part("Tunnelled", Shortened([.. status.LearnedTunnels.Select(entry => $"{entry.Pattern}: {entry.Reason}")], "tunnels list")),
        .. Part("Population", status.Population.Server is { } server ? $"joined {server}" : null),
        .. Part("Learning", status.Selectors.Count == 0
            ? ["no selector yet; one appears with the first ad that it chooses for you"]
            : [
                status.Model == DetectionModel.Mixture ? "verdicts start on the first page; this is how far the second opinion is" : null,
                .. Shortened([.. status.Selectors.Select(progress => $"{progress.Selector}: {Of(progress)}")], "selectors"),
            ]),
        .. Part(
            "Problems",
            CaProblem(status), status.TunnelsProblem,
            status.History.Problem, status.Policy.Problem, status.Revisits.Problem, status.Revisits.NoAds?.Finding, status.Revisits.NoAds?.Remedy,
            status.Population.Problem),
    ];

    internal static string LastBrowser(ServiceStatus status) =>
        status.LastBrowser is { } time ? $"a browser last came through at {Time(time)}" : "no browser has come through since the start";

    private static string? CaProblem(ServiceStatus status) => status switch
    {
        { Ca: AuthorityState.Expired } => "The CA has expired, so HTTPS pages pass unread. Run `myadchoices ca renew`.",
        { Ca: AuthorityState.NotYetValid } =>
            "The CA is not valid yet, so HTTPS pages pass unread. Correct the clock, or if it is right, run `myadchoices ca renew`.",
        { CaSeemsUntrusted: true } => "The CA is not trusted by a browser that uses the proxy. Run `myadchoices ca trust`, then restart the browser.",
        _ => null,
    };

    private static string History(HistoryStatus history) =>
        $"{Count(history.Visits, "visit")}, {Count(history.Ads, "ad")} ({history.MaskedAds:N0} masked), {Count(history.RevisitAds, "revisit ad")}";

    private static string?[] Revisits(ServiceStatus status) => status.RevisitRatio == 0
        ? ["off (Revisit:Ratio is 0), so no selector learns what strangers are shown"]
        :
        [
            status.Revisits.Browser is { } browser ? $"with {browser}" : "no browser: learning will be slower. Install Chrome, Edge or Chromium, or set Revisit:Browser.",
            $"{status.RevisitRatio * 100:0.#}% of pages with ads{(status.Running ? $"; {status.Revisits.Done:N0} done, {status.Revisits.Queued:N0} queued" : "")}",
        ];

    private static string[] Shortened(string[] lines, string fullList) =>
        lines.Length <= LongestList ? lines : [.. lines[..LongestList], $"and {lines.Length - LongestList:N0} more: see `myadchoices {fullList}`"];

    /// <summary>Nothing at all when every line is null.</summary>
    private static IEnumerable<string> Part(string label, params string?[] lines) =>
        lines.OfType<string>().Select((line, index) => $"{(index == 0 ? label : ""),-12}{line}");
}
