using System.Diagnostics;
using PuppeteerSharp;

namespace MyAdChoices.DemoWeb.Benchmarks;

/// <summary>Browses without a break, with a masking rule and revisits on, and prints what the service's process holds.</summary>
internal static class Soak
{
    private const int Samples = 15;

    /// <summary>Returns 1 if the service ended, a page failed or an ad was clicked.</summary>
    public static async Task<int> RunAsync(string executable, TimeSpan length)
    {
        await using var bench = new Bench(executable, await DemoWebServer.StartAsync(new DemoWebOptions { RefreshAfter = TimeSpan.FromSeconds(1) }));
        await bench.CommandAsync("policy", "add", "block", "--topic", "health-fitness");
        await bench.StartServiceAsync();
        var (service, clock) = (bench.Service!, Stopwatch.StartNew());
        var (pages, failed, sampled) = (0, 0, 0);

        Console.WriteLine("| Minute | Pages | Ads served | Resident MiB | Handles | Threads | CPU seconds |");
        Console.WriteLine("|---|---|---|---|---|---|---|");
        foreach (var url in DemoReader.Pages(seed: 1).TakeWhile(_ => sampled < Samples && !service.HasExited))
        {
            try
            {
                await bench.ReadAsync(url, TimeSpan.FromSeconds(2));
                pages++;
            }
            catch (Exception failure) when (failure is PuppeteerException or TimeoutException)
            {
                failed++;
                Console.Error.WriteLine(failure.Message);
            }

            if (clock.Elapsed >= length * (sampled + 1) / Samples && !service.HasExited)
            {
                sampled++;
                service.Refresh();
                Console.WriteLine(
                    $"| {clock.Elapsed.TotalMinutes:0.0} | {pages} | {(bench.Web.Impressions is [.., var last] ? last.Id : 0)} | {service.WorkingSet64 >> 20} "
                    + $"| {service.HandleCount} | {service.Threads.Count} | {service.TotalProcessorTime.TotalSeconds:0} |");
            }
        }

        Console.WriteLine($"Failed pages: {failed}. Clicks: {bench.Web.Clicks.Count}. The service {(service.HasExited ? "ended" : "still runs")}.");
        return failed == 0 && bench.Web.Clicks.Count == 0 && !service.HasExited ? 0 : 1;
    }
}
