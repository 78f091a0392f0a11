using System.Text.Json;

namespace MyAdChoices.EndToEnd.Tests.Pages;

/// <summary>A page that fakes ads must learn nothing of their verdicts.</summary>
internal sealed class SecrecyTests
{
    // Everything that a script can read of the ad in #id, and of the requests made for it, but for their random ids.
    private const string Probe = """
        async (id, url) => {
          const ad = document.getElementById(id), filter = getComputedStyle(ad.firstElementChild).filter.split('"')[1];
          const overlay = document.querySelector(filter).closest('myadchoices-overlay');
          const styles = element => { const s = getComputedStyle(element); return [...s].map(name => name + ':' + s.getPropertyValue(name)).join(';') };
          const attempt = async work => { try { return String(await work()) } catch (fault) { return fault.name } };
          const image = new Image();
          image.src = url;
          await image.decode();
          const canvas = document.createElement('canvas').getContext('2d');
          canvas.drawImage(image, 0, 0, 10, 10);
          const box = ad.getBoundingClientRect(), filtered = document.createElement('canvas').getContext('2d');
          filtered.filter = `url(${filter})`;
          filtered.fillRect(0, 0, 300, 150);
          return JSON.stringify({
            markup: overlay.outerHTML, inside: overlay.shadowRoot, text: overlay.innerText, children: ad.querySelectorAll('*').length,
            styles: [overlay, ad.firstElementChild].map(styles), animations: ad.getAnimations({ subtree: true }).length,
            hits: [[5, 5], [100, 100]].map(([x, y]) => document.elementFromPoint(box.x + x, box.y + y).localName),
            natural: [image.naturalWidth, image.naturalHeight],
            pixels: await attempt(() => canvas.getImageData(0, 0, 1, 1).data),
            filtered: await attempt(() => filtered.getImageData(150, 75, 1, 1).data),
            cors: await attempt(async () => (await fetch(url)).status),
            opaque: await attempt(async () => { const r = await fetch(url, { mode: 'no-cors' }); return [r.type, r.status, (await r.blob()).size, [...r.headers]] }),
            why: await attempt(async () => (await fetch(url.replace('overlay/', 'why/'), { mode: 'no-cors' })).type),
            timing: performance.getEntriesByName(url).slice(0, 1).map(e => [e.transferSize, e.encodedBodySize, e.decodedBodySize, e.responseStatus, e.contentType, e.responseStart]),
          }).replace(/[0-9a-f]{32}/g, 'ID');
        }
        """;

    private const string Loads = """
        () => JSON.stringify(Object.values(Object.groupBy(
          performance.getEntriesByType('resource').filter(e => e.name.includes('/overlay/')), e => e.name.split('?')[0])).map(loads => loads.map(e => e.name)))
        """;

    [Test]
    public async Task A_masked_a_retargeted_and_a_plain_ad_read_the_same()
    {
        await using var rig = await Rig.StartAsync(prepare: product => product.RunAsync("policy", "add", "block", "--topic", "health-fitness"));
        string[] advertisers = ["brightmolar.test", "lanternhotels.test", "emberroast.test"];
        var fakes = advertisers.Select((advertiser, index) =>
            $"""<div id="ad{index}" style="position:relative;width:900px;height:250px"><a style="display:block;width:300px;height:250px;background:#eef" href="{rig.ClickUrl(advertiser)}"></a></div>""");
        await using var page = await rig.OpenAsync("https://lanternhotels.test/");

        await page.GoToAsync(rig.Serve("https://snoop.test/", $"<!doctype html><title>Snoop</title>{string.Concat(fakes)}"));
        await Screen.ExpectAsync(page, "#ad0 a", Badge.Plain, masked: true);
        await Screen.ExpectAsync(page, "#ad1 a", Badge.Red, masked: false);
        await Screen.ExpectAsync(page, "#ad2 a", Badge.Plain, masked: false);

        // Every overlay goes through the same numbered loads, though each has had its verdict for a while.
        var loads = await Eventually.ReadAsync(
            async () => JsonSerializer.Deserialize<string[][]>(await page.EvaluateFunctionAsync<string>(Loads)), ads => ads.All(ad => ad.Length >= 9), "nine loads of each overlay");
        Assert.That(loads.Select(ad => string.Join(' ', ad.Take(9).Select(url => url.Split('?')[1]).Order())), Has.Exactly(3).EqualTo("1 2 3 4 5 6 7 8 9"));

        var readings = new List<string>();
        for (var index = 0; index < advertisers.Length; index++)
        {
            readings.Add(await page.EvaluateFunctionAsync<string>(Probe, $"ad{index}", loads[index][0]));
        }

        Assert.That(readings.Distinct(), Has.Exactly(1).Items);
        Assert.That(readings[0], Does.Contain("\"pixels\":\"SecurityError\"").And.Contain("\"cors\":\"TypeError\"").And.Contain("\"inside\":null"));
        Assert.That(readings[0], Does.Contain("\"filtered\":\"SecurityError\""));
    }

    [Test]
    public async Task Neither_answers_nor_pictures_wait_for_a_verdict_and_a_late_one_applies()
    {
        await using var rig = await Rig.StartAsync(prepare: product => product.RunAsync("policy", "add", "block", "--topic", "health-fitness"));
        var mayAnswer = new TaskCompletionSource();
        rig.Web.Serve("4418.test", "/", async context =>
        {
            await mayAnswer.Task;
            context.Response.ContentType = "text/html";
            await context.Response.Body.WriteAsync(
                "<title>Dental clinic: dentists, implants and teeth whitening</title><p>Our dentists treat toothache, gum disease and cavities."u8.ToArray());
        });
        await using var page = await rig.OpenAsync(rig.Serve(
            "https://snoop.test/", $"""<!doctype html><a id="ad" style="display:block;width:300px;height:250px;background:#eef" href="{rig.ClickUrlTo("https://4418.test/")}"></a>"""));

        await Eventually.HoldsAsync(async () => (await page.EvaluateFunctionAsync<string>(Loads)).Contains("?5", StringComparison.Ordinal), "five loads while the landing hangs");
        mayAnswer.SetResult();

        // By then the cover has been lifted, so a mask can only come from the verdict.
        await Eventually.HoldsAsync(async () => (await page.EvaluateFunctionAsync<string>(Loads)).Contains("?9", StringComparison.Ordinal), "the load at 8 s");
        await Screen.ExpectAsync(page, "#ad", Badge.Plain, masked: true);
    }

    [Test]
    public async Task A_cover_is_lifted_when_no_verdict_blocks_the_ad()
    {
        await using var rig = await Rig.StartAsync(prepare: product => product.RunAsync("policy", "add", "block", "--topic", "health-fitness"));
        rig.Web.Serve("4418.test", "/", context => Task.Delay(Timeout.Infinite, context.RequestAborted));

        await using var page = await rig.OpenAsync(rig.Serve(
            "https://snoop.test/", $"""<!doctype html><a id="ad" style="display:block;width:300px;height:250px;background:#eef" href="{rig.ClickUrlTo("https://4418.test/")}"></a>"""));

        await Screen.ExpectAsync(page, "#ad", Badge.Plain, masked: false);
    }

    [Test]
    public async Task Two_installations_add_the_same_bytes()
    {
        await using var web = await DemoWeb.DemoWebServer.StartAsync();
        var pages = new List<string>();
        foreach (var blocks in new[] { false, true })
        {
            await using var product = new Product(web);
            await product.RunAsync("policy", "default", blocks ? "block" : "allow");
            await product.StartAsync();
            using var client = product.BrowserLikeClient();
            pages.Add(await client.GetStringAsync(web.HomeUrl));
        }

        Assert.That(pages[0], Is.EqualTo(pages[1]));
        Assert.That(pages[0], Does.Contain("overlay.myadchoices.invalid"));
    }
}
