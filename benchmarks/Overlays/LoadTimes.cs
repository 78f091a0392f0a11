using MyAdChoices.EndToEnd.Tests.Harness;

namespace MyAdChoices.Overlays.Benchmarks;

/// <summary>Plays a page that fakes ads and times their overlays many times over, to tell one verdict from another.</summary>
internal static class LoadTimes
{
    private const int Rounds = 1000;

    private const string TimeLoads = """
        async (urls, rounds) => {
          const times = urls.map(() => []), canvas = document.createElement('canvas').getContext('2d');
          for (let round = 0; round < rounds; round++) {
            for (const [, index] of urls.map((_, index) => [Math.random(), index]).sort((one, other) => one[0] - other[0])) {
              const image = new Image(), start = performance.now();
              await new Promise(loaded => { image.onload = loaded; image.src = `${urls[index]}?timed${round}` });
              canvas.drawImage(image, 0, 0, 300, 150);
              times[index].push(performance.now() - start);
            }
          }
          return times;
        }
        """;

    private const string OverlayUrls = "[...new Set(performance.getEntriesByType('resource').map(e => e.name.split('?')[0]).filter(url => url.includes('/overlay/')))]";

    public static async Task MeasureAsync()
    {
        (string Name, string Advertiser, bool IsRed, bool Masked)[] ads =
        [
            ("plain", "emberroast.test", false, false),
            ("plain (control)", "goodpup.test", false, false),
            ("masked", "brightmolar.test", false, true),
            ("retargeted", "lanternhotels.test", true, false),
        ];
        await using var rig = await Rig.StartAsync(prepare: product => product.RunAsync("policy", "add", "block", "--topic", "health-fitness"));
        await using var page = await rig.OpenAsync("https://lanternhotels.test/");
        await page.GoToAsync(rig.Serve("https://snoop.test/", "<!doctype html><main></main>"));

        // One at a time, so that the overlays' addresses come in the ads' order.
        foreach (var (index, ad) in ads.Index())
        {
            await page.EvaluateFunctionAsync(
                "html => document.querySelector('main').insertAdjacentHTML('beforeend', html)",
                $"""<a id="ad{index}" style="display:block;width:600px;height:200px" href="{rig.ClickUrl(ad.Advertiser)}"></a>""");
            await Eventually.HoldsAsync(
                async () => await Screen.LookAsync(page, $"#ad{index}") is { Badge: not Badge.None } look
                    && (look.Badge == Badge.Red, look.Masked) == (ad.IsRed, ad.Masked),
                $"the {ad.Name} ad's verdict");
        }

        var times = await page.EvaluateFunctionAsync<double[][]>(TimeLoads, await page.EvaluateExpressionAsync<string[]>(OverlayUrls), Rounds);
        Console.WriteLine($"{Rounds} shuffled loads of each. Chance alone keeps the last column within 0.5 ± {2.58 * Math.Sqrt(1.0 / (6 * Rounds)):F3} in 99 runs of 100.");
        Console.WriteLine($"{"overlay",-16} {"median ms",9} {"slower than plain",18}");
        foreach (var (ad, own) in ads.Zip(times))
        {
            var slower = own.Average(time => times[0].Average(plain => (Math.Sign(Math.Round(time - plain, 2)) + 1) / 2.0));
            Console.WriteLine($"{ad.Name,-16} {own.Order().ElementAt(Rounds / 2),9:F2} {slower,18:F3}");
        }
    }
}
