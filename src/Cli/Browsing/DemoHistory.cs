using MyAdChoices.Cli.Hosting;
using MyAdChoices.DemoWeb;
using MyAdChoices.Engine;
using MyAdChoices.Engine.Configuration;
using MyAdChoices.Policies;
using MyAdChoices.Proxy;
using MyAdChoices.Storage;

namespace MyAdChoices.Cli.Browsing;

/// <summary>Gives the demo its past by living it: every visit, topic, revisit and verdict comes from the running proxy.</summary>
internal static class DemoHistory
{
    public const int Pages = 130;
    public const string BlockedTopic = "health-fitness";

    /// <summary>The proxy drops work when its queues are full, so the reader stays only this many ads ahead.</summary>
    private const int MaxAdsAhead = 10;

    private static readonly TimeSpan StallLimit = TimeSpan.FromSeconds(60);

    /// <summary>Every page is revisited at once, and without a browser, which would take minutes.</summary>
    public static string[] Overrides(DataFolder folder) =>
    [
        "Proxy:Port=0", "Dashboard:Port=0", "Revisit:Ratio=1", "Revisit:SiteGapSeconds=0", $"Revisit:Browser={Path.Combine(folder.Path, "no-browser")}",
    ];

    public static async Task CreateAsync(DemoWebServer web, DataFolder folder, Settings settings, Action<int> onPagesRead, CancellationToken cancellation)
    {
        await using var service = await RunningService.StartAsync(folder, settings, cancellation);
        var engine = service.Engine;
        engine.Policy.Update(policy => policy.Add(new Rule { Action = RuleAction.Block, Topics = [BlockedTopic] }));

        using var browser = new ScriptedBrowser(service.Address.ProxyPort, CertificateAuthority.LoadOrCreate(folder.CertsFolder, engine.Time).Certificate);
        await browser.ReadAsync(web.TourUrl, cancellation);
        foreach (var (index, url) in DemoReader.Pages(seed: 1).Take(Pages).Index())
        {
            await browser.ReadAsync(url, cancellation);
            await UntilAsync(() => HasJudged(engine, browser.AdsReported - MaxAdsAhead), cancellation);
            onPagesRead(index + 1);
        }

        await UntilAsync(() => HasJudged(engine, browser.AdsReported) && engine.Revisits!.Queued == 0, cancellation);
    }

    private static bool HasJudged(AdEngine engine, int ads) => engine.History.Ads().Count >= ads;

    private static async Task UntilAsync(Func<bool> isDone, CancellationToken cancellation)
    {
        for (var deadline = DateTime.UtcNow + StallLimit; !isDone(); await Task.Delay(10, cancellation))
        {
            if (DateTime.UtcNow > deadline)
            {
                throw new TimeoutException("The demo's starting history stalled. Run `myadchoices doctor` to see why.");
            }
        }
    }
}
