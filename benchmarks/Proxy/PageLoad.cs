using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using PuppeteerSharp;

namespace MyAdChoices.Proxy.Benchmarks;

/// <summary>Loads one page in two Chromiums by turns: one direct, one through the product.</summary>
internal static class PageLoad
{
    private const int WarmUpLoads = 5;
    private const int LoadsPerRound = 6;

    public static async Task MeasureAsync(Origins origins, Server ours, int rounds)
    {
        using var connection = await Connection.OpenAsync(ours, Origins.Publisher, origins.DelayedPort);
        await using var direct = await TestChromium.LaunchAsync("--host-resolver-rules=\"MAP * 127.0.0.1\"", $"--ignore-certificate-errors-spki-list={Pin(origins.Certificate)}");
        await using var proxied = await TestChromium.LaunchThroughProxyAsync(ours.Port, Pin(connection.Certificate));
        IPage[] tabs = [await direct.NewPageAsync(), await proxied.NewPageAsync()];

        // Reporting each request to the developer tools costs more than the request.
        await Task.WhenAll(tabs.Select(tab => tab.Client.SendAsync("Network.disable")));
        List<double>[] times = [[], []];
        for (var load = 0; load < WarmUpLoads + (rounds * LoadsPerRound); load++)
        {
            foreach (var (tab, results) in tabs.Zip(times))
            {
                results.Add(await LoadAsync(tab, $"https://{Origins.Publisher}:{origins.DelayedPort}/{load}.html"));
            }
        }

        var (without, with) = (times[0].Skip(WarmUpLoads).Median(), times[1].Skip(WarmUpLoads).Median());
        Report.Line($"Load of a {Origins.PageRequests}-request page with {Origins.PageFrames} frames, direct", without, "ms");
        Report.Line($"The same through {ours.Name}", with, "ms");
        Report.AtMost("Added load time", ((with / without) - 1) * 100, "%", 5);
    }

    private static async Task<double> LoadAsync(IPage tab, string url)
    {
        await tab.GoToAsync(url);
        var missing = await tab.EvaluateExpressionAsync<string[]>("[...document.querySelectorAll('p > img')].filter(image => !image.naturalWidth).map(image => image.src)");
        var time = await tab.EvaluateExpressionAsync<double>("performance.getEntriesByType('navigation')[0].loadEventStart");

        // What this browser and the product still have to do must not slow the other browser's turn.
        await tab.GoToAsync("about:blank");
        await Task.Delay(700);
        return time > 0 && missing.Length == 0 ? time : throw new IOException($"{url} lacked {missing.Length} images after {time} ms: {missing.FirstOrDefault()}.");
    }

    private static string Pin(X509Certificate2 certificate) => Convert.ToBase64String(SHA256.HashData(certificate.PublicKey.ExportSubjectPublicKeyInfo()));
}
