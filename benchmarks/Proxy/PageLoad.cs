using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using PuppeteerSharp;

namespace MyAdChoices.Proxy.Benchmarks;

/// <summary>Loads one page in two Chromiums by turns: one direct, one through the product.</summary>
internal static class PageLoad
{
    private const int WarmUpLoads = 5;
    private const int LoadsPerRound = 20;

    public static async Task MeasureAsync(Origins origins, Server ours, int rounds)
    {
        using var connection = await Connection.OpenAsync(ours, Origins.Publisher, origins.DelayedPort);
        await using var direct = await TestChromium.LaunchAsync("--host-resolver-rules=\"MAP * 127.0.0.1\"", $"--ignore-certificate-errors-spki-list={Pin(origins.Certificate)}");
        await using var proxied = await TestChromium.LaunchThroughProxyAsync(ours.Port, Pin(connection.Certificate));
        IPage[] tabs = [await direct.NewPageAsync(), await proxied.NewPageAsync()];

        // Reporting each request to the developer tools costs more than the request.
        await Task.WhenAll(tabs.Select(tab => tab.Client.SendAsync("Network.disable")));

        // A person's frames have no debugger, which would stop each one as it starts and report all that runs in it.
        await Task.WhenAll(tabs.Select(tab => tab.Client.SendAsync("Target.setAutoAttach", new { autoAttach = false, waitForDebuggerOnStart = false, flatten = true })));
        List<double>[] times = [[], []];
        var cpu = TimeSpan.Zero;
        for (var load = 0; load < WarmUpLoads + (rounds * LoadsPerRound); load++)
        {
            cpu = load == WarmUpLoads ? ours.Cpu : cpu;
            foreach (var (tab, results) in tabs.Zip(times))
            {
                results.Add(await LoadAsync(tab, $"https://{Origins.Publisher}:{origins.DelayedPort}/{load}.html"));
            }
        }

        var (without, with) = (times[0].Skip(WarmUpLoads).Median(), times[1].Skip(WarmUpLoads).Median());
        Report.Line($"Load of a {Origins.PageRequests}-request page with {Origins.PageFrames} frames, direct", without, "ms");
        Report.Line($"The same through {ours.Name}", with, "ms");
        Report.Line($"CPU of {ours.Name} for one load", (ours.Cpu - cpu).TotalMilliseconds / (rounds * LoadsPerRound), "ms");

        // The machine's speed drifts, so each load is set against the direct one just before it.
        var added = times[0].Zip(times[1], (plain, through) => Math.Log(through / plain)).Skip(WarmUpLoads).ToList();
        var mean = added.Average();
        Report.AtMost("Added load time", (Math.Exp(mean) - 1) * 100, "%", 5);
        Report.Line("  its standard error", Math.Sqrt(added.Average(ratio => Math.Pow(ratio - mean, 2)) / (added.Count - 1)) * 100, "%");
    }

    private static async Task<double> LoadAsync(IPage tab, string url)
    {
        await OpenAsync(tab, url);
        var missing = await tab.EvaluateExpressionAsync<string[]>("[...document.querySelectorAll('p > img')].filter(image => !image.naturalWidth).map(image => image.src)");
        var time = await tab.EvaluateExpressionAsync<double>("performance.getEntriesByType('navigation')[0].loadEventStart");

        // What this browser and the product still have to do must not slow the other browser's turn.
        await OpenAsync(tab, "about:blank");
        await Task.Delay(700);
        return time > 0 && missing.Length == 0 ? time : throw new IOException($"{url} lacked {missing.Length} images after {time} ms: {missing.FirstOrDefault()}.");
    }

    // Puppeteer's own navigation waits for news of the frames.
    private static async Task OpenAsync(IPage tab, string url)
    {
        var loaded = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        void OnLoad(object? sender, EventArgs arguments) => loaded.TrySetResult();
        tab.Load += OnLoad;
        await tab.Client.SendAsync("Page.navigate", new { url });
        await loaded.Task.WaitAsync(TimeSpan.FromMinutes(1));
        tab.Load -= OnLoad;
    }

    private static string Pin(X509Certificate2 certificate) => Convert.ToBase64String(SHA256.HashData(certificate.PublicKey.ExportSubjectPublicKeyInfo()));
}
