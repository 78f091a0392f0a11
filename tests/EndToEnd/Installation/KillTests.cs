using System.Diagnostics;
using MyAdChoices.DemoWeb;
using MyAdChoices.Storage;
using Serilog.Core;

namespace MyAdChoices.EndToEnd.Tests.Installation;

/// <summary>Kills the service, and a command that is adding a rule, at random moments while pages are being visited.</summary>
internal sealed class KillTests
{
    private const int Visitors = 2;

    private int _pages;

    [TestCase(3)]
    [TestCase(50, Explicit = true, TestName = "Fifty_kills")]
    public async Task After_each_kill_the_service_starts_with_its_CA_and_every_acknowledged_rule(int kills)
    {
        await using var web = await DemoWebServer.StartAsync();
        await using var product = new Product(web);
        var random = new Random(8);
        await product.StartAsync();
        var authority = product.Authority.Certificate;
        var acknowledged = new List<string>();

        for (var kill = 1; kill <= kills; kill++)
        {
            using var client = Visitor.Through(product.ProxyPort, authority);
            await client.GetStringAsync(web.Publishers[0].Url);
            using var killed = new CancellationTokenSource();
            Task[] load =
            [
                AddRulesAsync(product, $"round{kill}", acknowledged, killed.Token),
                .. Enumerable.Range(0, Visitors).Select(_ => VisitAsync(web, client, killed.Token)),
            ];

            // However slow the machine, each round has a rule to lose.
            await Eventually.HoldsAsync(() => load[0].IsFaulted || acknowledged.Count >= kill, "a rule to be acknowledged");
            await Task.Delay(random.Next(2500));
            await Task.WhenAll(product.KillAsync(), killed.CancelAsync());
            await Task.WhenAll(load);

            await product.StartAsync();
            var policy = await product.TryAsync("policy", "list", "--json");
            Assert.That((policy.ExitCode, policy.Error), Is.EqualTo((0, "")), $"kill {kill}");
            Assert.That(acknowledged.Where(site => !policy.Output.Contains($"\"{site}\"", StringComparison.Ordinal)), Is.Empty, $"kill {kill}");
            Assert.That(product.Authority.Certificate.Thumbprint, Is.EqualTo(authority.Thumbprint), $"kill {kill}");
        }

        await product.KillAsync();
        var file = Path.Combine(product.DataDir, "history.db");
        using var history = HistoryStore.Open(file, TimeProvider.System, Logger.None);
        await TestContext.Out.WriteLineAsync(
            $"{kills} kills, {acknowledged.Count} rules acknowledged, {_pages} pages asked for, {history.Visits().Count} visits kept.");
        Assert.That(HistoryHealth.Of(file).SetAside, Is.Empty);
    }

    private static async Task AddRulesAsync(Product product, string prefix, List<string> acknowledged, CancellationToken killed)
    {
        for (var number = 0; !killed.IsCancellationRequested; number++)
        {
            var site = $"{prefix}-{number}.test";
            using var command = Process.Start(
                new ProcessStartInfo(Product.Executable, ["policy", "add", "block", "--site", site, "--data-dir", product.DataDir])
                { RedirectStandardOutput = true });
            await using (killed.Register(command.Kill))
            {
                if ((await command.StandardOutput.ReadToEndAsync(CancellationToken.None)).StartsWith("Added", StringComparison.Ordinal))
                {
                    acknowledged.Add(site);
                }

                await command.WaitForExitAsync(CancellationToken.None);
            }
        }
    }

    private async Task VisitAsync(DemoWebServer web, HttpClient client, CancellationToken killed)
    {
        try
        {
            while (true)
            {
                var page = Interlocked.Increment(ref _pages);
                var publisher = web.Publishers[page % web.Publishers.Count];
                await client.GetStringAsync(publisher.UrlOf(publisher.Articles[0], edition: page), killed);
            }
        }
        catch (Exception failure) when (failure is HttpRequestException or IOException or OperationCanceledException)
        {
            // The service has been killed.
        }
    }
}
