using System.Diagnostics;
using System.Text.Json;
using MyAdChoices.Ads;
using MyAdChoices.EndToEnd.Tests.Harness;
using PuppeteerSharp;

namespace MyAdChoices.Overlays.Benchmarks;

/// <summary>What the script costs a page's main thread, against the same page on a paused site in the same browser.</summary>
internal static class PageCost
{
    private const int Loads = 9;
    private const int Frames = 200;
    private const string PausedHost = "direct.test";

    // Past the last reload of an overlay.
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(42);
    private static readonly TimeSpan Rest = TimeSpan.FromSeconds(5);

    private const string ChangeRows = """
        const rows = document.querySelectorAll('.row');
        const step = frame => { for (let i = 0; i < 20; i++) rows[(frame * 20 + i) % 40].firstChild.textContent = `Price ${frame}` };
        """;

    private const string Scroll = "const step = () => scrollBy(0, 40);";

    /// <param name="listFile">EasyList, for its thousands of slot rules. The starter list is used without it.</param>
    /// <returns>Whether every target was met.</returns>
    public static async Task<bool> MeasureAsync(string? listFile)
    {
        await using var rig = await Rig.StartAsync(prepare: async product =>
        {
            await File.AppendAllTextAsync(product.ListFile, listFile is null ? AdKnowledge.StarterAdList : await File.ReadAllTextAsync(listFile));
            await product.RunAsync("policy", "add", "block", "--topic", "health-fitness");
        });
        await rig.Product.RunAsync("pause", "--site", PausedHost);
        string Ad(int number) =>
            $"<a href='{rig.ClickUrl(number % 2 == 0 ? "brightmolar.test" : "emberroast.test")}' style='display:block;width:300px;height:200px;background:#f0f'>Offer</a>";

        var rows = Repeat(6000, row => $"<div class='row' style='position:absolute;left:0;top:{row * 22}px;width:1200px'><span>Price</span> of item {row}</div>");
        var board = $"<aside style='position:relative;z-index:1;margin-left:900px'>{Repeat(4, Ad)}</aside><main>{rows}</main>";
        var feed = Repeat(100, post =>
            $"<section>{Repeat(3, story => $"<article style='position:relative'><h2><a href='/{post}/{story}'>Story {post}</a></h2><p>{Sentence}</p></article>")}{Ad(post)}</section>");
        string Article(int ads) => Repeat(2000, paragraph =>
            $"<div class='block b{paragraph % 50}'><p class='text'>{Sentence} <a href='{(paragraph % 4 == 0 ? "https://source.test" : "")}/{paragraph}'>a source</a>, <em>stressed</em>"
            + $" and <span class='note'>noted</span>.</p><hr></div>{(paragraph % 500 == 0 && paragraph / 500 < ads ? Ad(paragraph / 500) : "")}");

        Console.WriteLine($"{"main-thread CPU time",-46} {"direct",8} {"script",8}  target");
        bool[] met =
        [
            await MeasureHeavyPageAsync(rig, "4 ads over 6,000 rows", board, ChangeRows),
            await MeasureHeavyPageAsync(rig, "a feed with 100 ads", feed, Scroll),
            await MeasureLoadsAsync(rig, Article(0), ads: 0),
            await MeasureLoadsAsync(rig, Article(4), ads: 4),
        ];
        return met.All(each => each);
    }

    private static string Sentence => "The night train leaves the harbour at ten, and reaches the mountains a little before dawn.";

    private static string Repeat(int count, Func<int, string> part) => string.Concat(Enumerable.Range(0, count).Select(part));

    private static async Task<bool> MeasureHeavyPageAsync(Rig rig, string name, string body, string step)
    {
        var results = new List<(double AtRest, double Frame, double Gap)>();
        foreach (var url in Serve(rig, body))
        {
            await using var page = await OpenAsync(rig);
            await page.GoToAsync(url);
            await Task.Delay(url.Contains(PausedHost, StringComparison.Ordinal) ? Rest : Settling);
            var atRest = await CpuOfAsync(page, () => Task.Delay(Rest)) / Rest.TotalMilliseconds * 100;
            var clock = Stopwatch.StartNew();
            var frames = await CpuOfAsync(page, () => page.EvaluateExpressionAsync(
                $"(async () => {{ {step} for (let frame = 0; frame < {Frames}; frame++) {{ step(frame); await new Promise(requestAnimationFrame) }} }})()"));
            results.Add((atRest, frames / Frames, clock.Elapsed.TotalMilliseconds / Frames));
            await ExpectOverlaysAsync(page, url);
        }

        var (direct, ours) = (results[0], results[1]);
        return Report($"{name}: at rest, % of a core", direct.AtRest, ours.AtRest, direct.AtRest + 1)
            & Report($"{name}: a frame, ms", direct.Frame, ours.Frame, (direct.Frame * 1.25) + 1.5)

            // Painting is done off the main thread, and shows only here.
            & Report($"{name}: between frames, ms", direct.Gap, ours.Gap, (direct.Gap * 1.25) + 1.5);
    }

    private static async Task<bool> MeasureLoadsAsync(Rig rig, string article, int ads)
    {
        var urls = Serve(rig, $"<main><h1>Night trains</h1>{article}</main>");
        List<double>[] times = [[], []];
        var nodes = 0;
        for (var load = 0; load < Loads; load++)
        {
            foreach (var (url, results) in urls.Zip(times))
            {
                // The first navigation starts the site's process, whose clock is then read.
                await using var page = await OpenAsync(rig);
                await page.GoToAsync(rig.Serve($"{url}/empty", "<!doctype html>"));
                results.Add(await CpuOfAsync(page, async () =>
                {
                    await page.GoToAsync(url);
                    await Task.Delay(TimeSpan.FromSeconds(2));
                }));
                nodes = await page.EvaluateExpressionAsync<int>("document.evaluate('count(//node())', document).numberValue");
                await (ads > 0 ? ExpectOverlaysAsync(page, url) : Task.CompletedTask);
            }
        }

        var (direct, ours) = (times[0].Order().ElementAt(Loads / 2), times[1].Order().ElementAt(Loads / 2));
        return Report($"{nodes:N0} nodes with {ads} ads: the load, ms", direct, ours, direct * 1.1);
    }

    private static string[] Serve(Rig rig, string body)
    {
        var path = Guid.NewGuid().ToString("N");
        return [.. new[] { PausedHost, "paper.test" }.Select(host => rig.Serve($"https://{host}/{path}", $"<!doctype html><title>Trains</title>{body}"))];
    }

    private static async Task<IPage> OpenAsync(Rig rig)
    {
        var page = await rig.Browser.NewPageAsync();
        page.DefaultTimeout = 120_000;

        // Reporting each request to the developer tools costs more than the request.
        await page.Client.SendAsync("Network.disable");
        await page.Client.SendAsync("Performance.enable");
        return page;
    }

    /// <summary>A script that found no ad would be cheap for the wrong reason.</summary>
    private static async Task ExpectOverlaysAsync(IPage page, string url)
    {
        var overlays = await page.EvaluateExpressionAsync<int>("document.querySelectorAll('myadchoices-overlay').length");
        if (overlays > 0 == url.Contains(PausedHost, StringComparison.Ordinal))
        {
            throw new InvalidOperationException($"{url} has {overlays} overlays.");
        }
    }

    private static async Task<double> CpuOfAsync(IPage page, Func<Task> work)
    {
        async Task<double> MillisecondsAsync() => (await page.Client.SendAsync<JsonElement>("Performance.getMetrics")).GetProperty("metrics")
            .EnumerateArray().Single(metric => metric.GetProperty("name").GetString() == "ThreadTime").GetProperty("value").GetDouble() * 1000;

        var before = await MillisecondsAsync();
        await work();
        return await MillisecondsAsync() - before;
    }

    private static bool Report(string name, double direct, double ours, double most)
    {
        Console.WriteLine($"{name,-46} {direct,8:F2} {ours,8:F2}  at most {most:F2}{(ours <= most ? "" : "  MISSED")}");
        return ours <= most;
    }
}
