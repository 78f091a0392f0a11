using System.IO.Compression;
using System.Text.Json;
using MyAdChoices.EndToEnd.Tests.Harness;

namespace MyAdChoices.Overlays.Benchmarks;

/// <summary>Shows recorded creatives, as saved after their scripts ran, in an ad frame in Chromium. Every host is mapped to loopback.</summary>
internal static class RecordedCreatives
{
    private static readonly JsonSerializerOptions SnakeCase = new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower };

    public static async Task MeasureAsync(string dataFolder, string? screenshots)
    {
        using var lines = new StreamReader(new GZipStream(File.OpenRead(Path.Combine(dataFolder, "ads", "creatives.jsonl.gz")), CompressionMode.Decompress));
        var creatives = (await lines.ReadToEndAsync()).Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => JsonSerializer.Deserialize<Creative>(line, SnakeCase)!).Where(creative => creative.Stage == "dom").ToList();

        // The bundled starter list, as a new installation has it.
        await using var rig = await Rig.StartAsync(["Lists:Files="]);
        var badged = new List<bool>();
        foreach (var (index, creative) in creatives.Index())
        {
            var frame = rig.Serve($"https://tpc.googlesyndication.com/creative/{index}", creative.Html);
            await using var page = await rig.Browser.NewPageAsync();
            await page.GoToAsync(
                rig.Serve($"https://page{index}.test/", $"""<!doctype html><iframe id="ad" src="{frame}" width="970" height="600" style="border:0"></iframe>"""),
                PuppeteerSharp.WaitUntilNavigation.DOMContentLoaded);
            badged.Add(await ShowsBadgeAsync(page));
            if (screenshots is not null)
            {
                await page.ScreenshotAsync(Path.Combine(Directory.CreateDirectory(screenshots).FullName, $"{index}.png"));
            }
        }

        await Task.Delay(TimeSpan.FromSeconds(3));
        var adsBySite = (await rig.Product.AdsAsync()).ToLookup(ad => ad.Site);
        var rows = creatives.Index().Select(row => (row.Index, Creative: row.Item, Badged: badged[row.Index], Ads: adsBySite[$"page{row.Index}.test"].ToList())).ToList();
        var readable = rows.Where(row => row.Creative.InMarkup).ToList();
        Console.WriteLine($"creatives                         {rows.Count}");
        Console.WriteLine($"with a badge on screen            {rows.Count(row => row.Badged)}");
        Console.WriteLine($"listed by `ads`                   {rows.Count(row => row.Ads.Count > 0)}");
        Console.WriteLine($"landing in the markup             {readable.Count}");
        Console.WriteLine($"  listed with a right advertiser  {readable.Count(row => row.Ads.Any(row.Creative.LeadsTo))}");
        Console.WriteLine($"ads with a wrong advertiser       {rows.Sum(row => row.Ads.Count(ad => ad.Advertiser is not null && !row.Creative.LeadsTo(ad)))} of {rows.Sum(row => row.Ads.Count)}");
        foreach (var row in rows.Where(row => !row.Badged || (row.Creative.InMarkup && !row.Ads.Any(row.Creative.LeadsTo))))
        {
            Console.WriteLine($"missed {row.Index} {row.Creative.Id}: badge {row.Badged}, listed [{string.Join(' ', row.Ads.Select(ad => ad.Advertiser ?? "?"))}]");
        }
    }

    private static async Task<bool> ShowsBadgeAsync(PuppeteerSharp.IPage page)
    {
        for (var tries = 0; tries < 30; tries++, await Task.Delay(300))
        {
            if ((await Screen.OfAsync(page)).ShowsAnyBadge())
            {
                return true;
            }
        }

        return false;
    }

    private sealed record Creative(string Id, string Html, string Stage, bool InMarkup, string[] LandingDomains)
    {
        public bool LeadsTo(ListedAd ad) => LandingDomains.Contains(ad.Advertiser);
    }
}
