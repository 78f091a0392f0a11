// Times every page over a full history, and fails if one takes longer than the target.
using System.Diagnostics;
using MyAdChoices.Dashboard;
using MyAdChoices.Dashboard.Tests.Harness;
using MyAdChoices.Engine;
using MyAdChoices.Engine.Configuration;
using MyAdChoices.Policies;
using MyAdChoices.Storage;

const int Rounds = 11;
const int TargetMilliseconds = 300;

string[] heaviest = ["/?period=all", "/ads?search=shop1&topic=travel&page=50", "/profile?period=all"];
var scratch = Directory.CreateTempSubdirectory("myadchoices-benchmark-");
try
{
    var folder = DataFolder.Open(scratch.FullName);
    SampleHistory.Write(folder, HistoryStore.Capacity);
    await using var engine = new AdEngine(folder, Settings.Load(null, ["Lists:AutoUpdate=false"]), Serilog.Core.Logger.None);
    await engine.Loaded;
    engine.Policy.Replace(new Policy(RuleAction.Allow, engine.Taxonomy.TopLevel.Select(topic => new Rule { Action = RuleAction.Block, Topics = [topic.Id] })));
    await using var server = await DashboardServer.StartAsync(engine, 0);
    using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri($"http://127.0.0.1:{server.Port}") };
    await client.GetStringAsync(DashboardServer.SignInUrl(server.Port, folder.Token, "/stamp"));

    Console.WriteLine(
        $"{engine.History.Ads().Count:N0} ads, {engine.History.Visits().Count:N0} visits, {engine.Ledger.Progress().Count:N0} selectors, "
        + $"{engine.Ledger.Trackers().Count:N0} trackers, {engine.Policy.Current.Rules.Count} rules; {Environment.ProcessorCount} cores. Times in ms.");
    Console.WriteLine($"{"Page",-56} {"First",6} {"Median",6} {"Worst",6} {"CPU",6}");
    var slowest = 0.0;
    foreach (var path in EveryPage.Paths.Concat(heaviest))
    {
        var first = await TimeAsync();
        var cpuBefore = Environment.CpuUsage.TotalTime;
        var times = new double[Rounds];
        for (var round = 0; round < Rounds; round++)
        {
            times[round] = await TimeAsync();
        }

        var cpu = (Environment.CpuUsage.TotalTime - cpuBefore).TotalMilliseconds / Rounds;
        Console.WriteLine($"{path,-56} {first,6:F0} {times.Order().ElementAt(Rounds / 2),6:F0} {times.Max(),6:F0} {cpu,6:F0}");
        slowest = Math.Max(slowest, times.Append(first).Max());

        async Task<double> TimeAsync()
        {
            // As while browsing, the history has changed since the last request.
            engine.History.SaveAd(engine.History.FindAd("ad1")!);
            engine.History.SaveVisit(engine.History.Visits()[^1]);
            var watch = Stopwatch.StartNew();
            await client.GetStringAsync(path);
            return watch.Elapsed.TotalMilliseconds;
        }
    }

    Console.WriteLine($"The slowest answer took {slowest:F0} ms; the target is {TargetMilliseconds} ms.");
    return slowest <= TargetMilliseconds ? 0 : 1;
}
finally
{
    scratch.Delete(recursive: true);
}
