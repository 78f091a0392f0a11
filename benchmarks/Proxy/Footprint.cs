using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json;
using MyAdChoices.Dashboard;
using MyAdChoices.Storage;

namespace MyAdChoices.Proxy.Benchmarks;

/// <summary>A day with the product in short: its first ad, browsing, the dashboard, an erasure, rest. Memory includes helper processes.</summary>
internal sealed class Footprint(Origins origins, Server ours, AdPages pages, DataFolder folder, int dashboardPort) : IDisposable
{
    private const int Parts = 5;

    private static readonly TimeSpan Rest = TimeSpan.FromMinutes(2);

    private static readonly string[] Screens =
    [
        "/", "/?period=all", "/hide", "/ads", "/ads?period=all",
        "/ads?period=all&search=shop1&topic=travel&page=5", $"/ads/{FullHistory.AdId(FullHistory.OldAd)}", "/companies",
        $"/companies/{FullHistory.BusyCompany}", "/profile", "/profile?period=all", "/profile/health-fitness", "/policy",
        "/policy/rule?topic=travel/trains&class=interest-based", "/settings", "/settings/population",
    ];

    private readonly HttpClient _dashboard = new(new SocketsHttpHandler { UseProxy = false })
    {
        BaseAddress = new Uri($"http://127.0.0.1:{dashboardPort}"),
        DefaultRequestHeaders = { Authorization = new("Bearer", folder.Token) },
    };

    public async Task VerdictsAsync()
    {
        Report.AtMost("First paint to verdict, the first ad after the start", await pages.TimeToVerdictAsync("inn.test"), "ms", 1000);
        var times = new List<double>();
        while (times.Count < 15)
        {
            times.Add(await pages.TimeToVerdictAsync("inn.test"));
        }

        Report.AtMost("First paint to verdict, a known advertiser", times.Median(), "ms", 150);
    }

    public async Task BrowsingAsync()
    {
        var browsing = Task.Run(async () =>
        {
            for (var page = 0; page < 30; page++)
            {
                await pages.BrowseAsync(pictures: 3, TimeSpan.FromSeconds(1.5));
            }
        });
        var (peak, helped) = (0.0, false);
        for (; !browsing.IsCompleted; await Task.Delay(100))
        {
            (peak, helped) = (Math.Max(peak, ours.MegabytesWithHelpers), helped || ours.HasHelpers);
        }

        await browsing;
        Report.AtMost("Peak memory while browsing with OCR at work", helped ? peak : throw new IOException("No OCR helper ran."), "MB", 350);
    }

    public async Task ScreensAsync()
    {
        await _dashboard.GetStringAsync(DashboardServer.SignInUrl(dashboardPort, folder.Token, "/stamp"));
        var (slowest, slowestFirst) = (0.0, 0.0);
        foreach (var screen in Screens)
        {
            var times = new List<double>();
            while (times.Count < 6)
            {
                // As while browsing, the history has changed since the last request.
                using var page = await Connection.OpenAsync(ours, Origins.Publisher, origins.Http1Port);
                await page.GetPageAsync();
                times.Add(await TimeAsync(() => _dashboard.GetStringAsync(screen)));
            }

            Report.Line($"  {screen}", times.Median(), "ms", $"the first time {times[0]:N0}");
            (slowest, slowestFirst) = (Math.Max(slowest, times.Median()), Math.Max(slowestFirst, times[0]));
        }

        Report.AtMost("The slowest dashboard page", slowest, "ms", 150);
        Report.Line("The slowest first opening of a page", slowestFirst, "ms");
    }

    public async Task ForgetAsync()
    {
        JsonElement forgotten = default;
        var peakBefore = ours.PeakMegabytes;
        var time = await TimeAsync(async () => forgotten = await PostAsync("history/forget", new { site = FullHistory.BusySite }));
        Report.AtMost($"Forgetting a site that is in {forgotten.GetProperty("records").GetInt32():N0} records", time / 1000, "s", 2);
        Report.Line("Peak memory of the service itself, up to the end of that", ours.PeakMegabytes, "MB", $"before it: {peakBefore:N0}");
    }

    public async Task RestAsync()
    {
        await Task.Delay(Rest);
        Report.AtMost("Memory after two idle minutes", ours.MegabytesWithHelpers, "MB", 160);
        Report.Line("  of which is not mapped from files", ours.AnonymousMegabytes, "MB");
        var cpu = ours.Cpu;
        await Task.Delay(TimeSpan.FromMinutes(1));
        Report.AtMost("CPU in an idle minute", (ours.Cpu - cpu).TotalSeconds, "s", 0.1);
        Report.AtMost("First paint to verdict, the first ad after that rest", await pages.TimeToVerdictAsync("lodge.test"), "ms", 1000);
    }

    /// <summary>Ten times a usual day. The time of each fifth shows whether it grows with the work done.</summary>
    public async Task TenfoldAsync()
    {
        await InPartsAsync("600 tabs in turn", 600, _ => pages.BrowseAsync(pictures: 0, TimeSpan.Zero));
        await InPartsAsync("20,000 hosts", 20_000, async number =>
        {
            using var connection = await Connection.OpenAsync(ours, $"host{number}.test", origins.DelayedPort);
            await connection.GetHeadAsync("/now/");
        });
        var now = DateTimeOffset.UtcNow;
        await InPartsAsync("an import of 50,000 pages", 200, batch => PostAsync("history/import", Enumerable.Range(batch * 250, 250)
            .Select(page => new { url = $"https://old{page % 5000}.test/{page}", title = $"Night train {page}", time = now.AddMinutes(-page) })));
        await PostAsync("history/import", Array.Empty<object>());
        await Task.Delay(Rest);
        Report.AtMost("Memory two idle minutes after all that", ours.MegabytesWithHelpers, "MB", 160);
    }

    public void Dispose() => _dashboard.Dispose();

    private static async Task<double> TimeAsync(Func<Task> work)
    {
        var started = Stopwatch.GetTimestamp();
        await work();
        return Stopwatch.GetElapsedTime(started).TotalMilliseconds;
    }

    private async Task InPartsAsync(string work, int count, Func<int, Task> doOne)
    {
        var seconds = new List<double>();
        foreach (var part in Enumerable.Range(0, count).Chunk(count / Parts))
        {
            var cpu = ours.Cpu;
            foreach (var number in part)
            {
                await doOne(number);
            }

            seconds.Add((ours.Cpu - cpu).TotalSeconds);
        }

        Report.Line($"CPU for {work}", seconds.Sum(), "s", $"each fifth: {string.Join(", ", seconds.Select(part => $"{part:N1}"))}");
    }

    private async Task<JsonElement> PostAsync(string path, object body)
    {
        using var response = await _dashboard.PostAsJsonAsync($"/api/{path}", body);
        return await response.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonElement>();
    }
}
