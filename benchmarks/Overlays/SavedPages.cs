using System.IO.Compression;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Extensions;
using MyAdChoices.Ads;
using MyAdChoices.EndToEnd.Tests.Harness;
using PuppeteerSharp;

namespace MyAdChoices.Overlays.Benchmarks;

/// <summary>Replays saved pages from loopback with every ad blocked, and saves each screen with and without the script, to be looked at.</summary>
internal static class SavedPages
{
    private const int MaxScreens = 14;

    public static async Task ReplayAsync(string dataFolder, string screenshots, string? listFile)
    {
        Directory.CreateDirectory(screenshots);
        await using var rig = await Rig.StartAsync(prepare: async product =>
        {
            await File.WriteAllTextAsync(product.ListFile, listFile is null ? AdKnowledge.StarterAdList : await File.ReadAllTextAsync(listFile));
            await product.RunAsync("policy", "default", "block");
        });
        foreach (var file in Directory.GetFiles(Path.Combine(dataFolder, "ads", "saved"), "*.jsonl.gz").Order())
        {
            var resources = await ReadAsync(file);
            rig.Web.AnswerFirst = context => AnswerAsync(context, resources);
            var name = Path.GetFileName(file).Split('.')[0];

            // The replay's server speaks only HTTPS.
            var url = resources[0].Url.Replace("http://", "https://", StringComparison.Ordinal);
            await rig.Product.RunAsync("pause");
            await PhotographAsync(rig, url, Path.Combine(screenshots, $"{name}-direct"));
            await rig.Product.RunAsync("resume");
            var before = (await rig.Product.AdsAsync()).Length;
            await PhotographAsync(rig, url, Path.Combine(screenshots, $"{name}-masked"));
            Console.WriteLine($"{name}: {(await rig.Product.AdsAsync()).Length - before} ads listed");
        }
    }

    private static async Task<List<Resource>> ReadAsync(string file)
    {
        using var lines = new StreamReader(new GZipStream(File.OpenRead(file), CompressionMode.Decompress));
        var rows = (await lines.ReadToEndAsync()).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        return [.. rows.Select(row => JsonSerializer.Deserialize<Resource>(row, JsonSerializerOptions.Web)!)];
    }

    /// <summary>Matches on host and path, then on the likest query.</summary>
    private static Task AnswerAsync(HttpContext context, List<Resource> resources)
    {
        var asked = new Uri(context.Request.GetEncodedUrl());
        var resource = resources
            .Where(saved => Uri.TryCreate(saved.Url, UriKind.Absolute, out var url) && url.Host == asked.Host && url.AbsolutePath == asked.AbsolutePath)
            .MaxBy(saved => new Uri(saved.Url).Query.AsSpan().CommonPrefixLength(asked.Query));
        (context.Response.StatusCode, context.Response.ContentType) = (resource is null ? 404 : 200, resource?.Type);
        context.Response.Headers.AccessControlAllowOrigin = "*";
        return context.Response.Body.WriteAsync(resource?.Body ?? []).AsTask();
    }

    private static async Task PhotographAsync(Rig rig, string url, string prefix)
    {
        var context = await rig.Browser.CreateBrowserContextAsync();
        var page = await context.NewPageAsync();
        await page.GoToAsync(url, timeout: 180_000);
        await Task.Delay(TimeSpan.FromSeconds(6));
        for (var screen = 0; screen < MaxScreens; screen++)
        {
            await page.ScreenshotAsync($"{prefix}-{screen:D2}.png", new ScreenshotOptions { CaptureBeyondViewport = false });
            if (!await page.EvaluateExpressionAsync<bool>("(before => (scrollBy({ top: innerHeight, behavior: 'instant' }), scrollY > before))(scrollY)"))
            {
                break;
            }

            await Task.Delay(TimeSpan.FromSeconds(1));
        }

        await context.CloseAsync();
    }

    private sealed record Resource(string Url, string? Type, byte[] Body);
}
