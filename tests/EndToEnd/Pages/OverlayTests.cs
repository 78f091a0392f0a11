using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Http;
using PuppeteerSharp;
using PuppeteerSharp.Input;

namespace MyAdChoices.EndToEnd.Tests.Pages;

/// <summary>A mask holds, the person can always look under it, and the script rests when the page does.</summary>
internal sealed class OverlayTests
{
    private const string Ad = CaseSite.HealthAd;
    private const string FramedAd = """<iframe id="ad" src="https://googleads.g.doubleclick.net/parts/creative.html" width="300" height="250" style="border:0"></iframe>""";
    private const string SealedAd = """<iframe id="ad" sandbox src="https://googleads.g.doubleclick.net/parts/creative.html" width="300" height="250" style="border:0"></iframe>""";
    private const string ShadowAd = $"""<div><template shadowrootmode="open"><p style="height:50px;margin:0">News</p>{Ad}</template></div>""";

    private Rig _rig;

    [OneTimeSetUp]
    public async Task StartAsync()
    {
        // The service must come back on the same port.
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var port = ((IPEndPoint)listener.LocalEndpoint).Port;
        listener.Stop();
        _rig = await CaseSite.StartAsync($"Proxy:Port={port}");
    }

    [OneTimeTearDown]
    public async Task StopAsync() => await _rig.DisposeAsync();

    [TestCase(Ad, TestName = "The mouse looks under a link's mask")]
    [TestCase(FramedAd, TestName = "The mouse looks under a frame's mask")]
    [TestCase(SealedAd, TestName = "The mouse looks under a sealed frame's mask")]
    public async Task The_mouse_looks_under_a_mask_and_the_badge_says_why(string ad)
    {
        await using var page = await OpenMaskedAsync(ad);
        await PointAtAdAsync(page);

        await page.Mouse.ClickAsync(60, 13);
        await ExpectYellowAsync(page, isShown: true);
        await page.Mouse.ClickAsync(60, 13);
        await ExpectYellowAsync(page, isShown: false);
        await page.Mouse.ClickAsync(13, 13);

        var why = await _rig.Browser.WaitForTargetAsync(target => target.Url.Contains($":{_rig.Product.DashboardPort}/", StringComparison.Ordinal));
        await (await why.PageAsync()).CloseAsync();
        Assert.That(page.Url, Does.Contain("paper"));
    }

    [Test]
    public async Task The_keyboard_looks_under_a_mask_by_tab_and_by_shortcut()
    {
        await using var page = await OpenMaskedAsync(Ad);

        foreach (var key in new[] { Key.Tab, Key.Tab, Key.Tab, Key.Enter })
        {
            await page.Keyboard.PressAsync(key);
        }

        await ExpectYellowAsync(page, isShown: true);
        await page.Keyboard.DownAsync(Key.Alt);
        await page.Keyboard.DownAsync(Key.Shift);
        await page.Keyboard.PressAsync("KeyU");
        await ExpectYellowAsync(page, isShown: false);
    }

    [Test]
    [Platform("Linux")]
    public async Task No_masked_ad_is_printed()
    {
        using var folder = new TemporaryFolder();
        await using var page = await OpenMaskedAsync($"""<center>{Ad}{SealedAd}{FramedAd}<p style="background:#0ff">Article</p>{ShadowAd}</center>""");
        await ExpectYellowAsync(page, isShown: false);

        await page.PdfAsync(folder.File("page.pdf"), new PdfOptions { PrintBackground = true, Width = "8in", Height = "14in" });

        using var printer = Process.Start("pdftoppm", ["-png", "-r", "48", "-singlefile", folder.File("page.pdf"), folder.File("page")]);
        await printer.WaitForExitAsync();
        var paper = new Screen(await File.ReadAllBytesAsync(folder.File("page.png")));
        Assert.That((paper.CountOf(CaseSite.Yellow), paper.CountOf(CaseSite.Cyan) > 0), Is.EqualTo((0, true)));
    }

    [Test]
    public async Task A_frame_that_runs_no_script_is_read_even_if_it_loads_after_it_was_reported()
    {
        var mayAnswer = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        _rig.Web.Serve("googleads.g.doubleclick.net", "/late.html", async context =>
        {
            await mayAnswer.Task;
            await CaseSite.SendFile(context, Path.Combine(CaseSite.Folder, "parts", "creative.html"));
        });
        await using var page = await _rig.OpenAsync(_rig.Serve("https://late-frame.test/", "<!doctype html><body>"));
        await page.EvaluateExpressionAsync("""
            document.body.innerHTML = '<iframe id=ad sandbox src="https://googleads.g.doubleclick.net/late.html" width=300 height=250 style="border:0"></iframe>'
            """);
        await Screen.ExpectAsync(page, "#ad", Badge.Any, masked: false);

        mayAnswer.SetResult();

        await Screen.ExpectAsync(page, "#ad", Badge.Any, masked: true);
    }

    [Test]
    public async Task In_a_long_feed_only_near_ads_keep_a_filter_and_none_shows_after_a_jump()
    {
        var far = string.Concat(Enumerable.Repeat(Ad.Replace("id=\"ad\"", "class=\"far\"", StringComparison.Ordinal) + "<p style='height:900px'>Story</p>", 11));
        await using var page = await OpenMaskedAsync($"{Ad}<p style='height:3000px'>Story</p>{far}");
        await Eventually.HoldsAsync(
            () => page.EvaluateExpressionAsync<bool>("document.querySelectorAll('feImage').length >= 12 && [...document.querySelectorAll('.far')].every(ad => getComputedStyle(ad).filter == 'none')"),
            "far ads without a filter");
        await using var film = await Film.StartAsync(page);

        await page.EvaluateExpressionAsync("{ const last = [...document.querySelectorAll('.far')].pop(); last.id = 'last'; last.scrollIntoView() }");

        await Screen.ExpectAsync(page, "#last", Badge.Any, masked: true);
        Assert.That(film.Frames().Select(frame => frame.CountOf(CaseSite.Yellow)), Is.Not.Empty.And.All.Zero);
    }

    [TestCase("passing", "event.respondWith(fetch(event.request))")]
    [TestCase("keeping", """
        event.respondWith(caches.open('all').then(async cache => (event.request.destination === 'image' && await cache.match(event.request, { ignoreSearch: true }))
          || fetch(event.request).then(async reply => (event.request.destination === 'image' && await cache.put(event.request, reply.clone()), reply))))
        """)]
    [TestCase("refusing", "event.request.destination === 'image' && event.respondWith(Response.error())")]
    [TestCase("slowly-refusing", "event.request.destination === 'image' && event.respondWith(after(400, Response.error()))")]
    [TestCase("silent", "event.request.destination === 'image' && event.respondWith(new Promise(() => {}))")]
    [TestCase("slowly-replacing", """
        event.request.destination === 'image' && event.respondWith(after(400,
          new Response('<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>', { headers: { 'Content-Type': 'image/svg+xml' } })))
        """)]
    public async Task A_masked_ad_never_blinks_into_view_under_a_service_worker(string name, string onFetch)
    {
        _rig.Web.Serve($"{name}.test", "/worker.js", context =>
        {
            context.Response.ContentType = "text/javascript";
            return context.Response.WriteAsync($"const after = (wait, reply) => new Promise(give => setTimeout(give, wait, reply)); onfetch = event => {{ {onFetch} }}");
        });
        await using var page = await _rig.OpenAsync(_rig.Serve($"https://{name}.test/", "<!doctype html><body style='margin:0'>"));
        await page.EvaluateExpressionAsync("navigator.serviceWorker.register('/worker.js').then(() => navigator.serviceWorker.ready).then(() => true)");
        await page.ReloadAsync();
        await using var film = await Film.StartAsync(page);

        await page.EvaluateFunctionAsync("html => { document.body.innerHTML = html }", Ad);
        await Screen.ExpectAsync(page, "#ad", Badge.Any, masked: true);
        await Eventually.HoldsAsync(() => page.EvaluateExpressionAsync<bool>(HasLoaded(7)), "six reloads");

        Assert.That(film.Frames().Select(frame => frame.CountOf(CaseSite.Yellow)), Is.Not.Empty.And.All.Zero);
        Assert.That(await page.EvaluateExpressionAsync<int>("caches.open('all').then(cache => cache.keys()).then(keys => keys.filter(key => key.url.includes('overlay')).length)"), Is.Zero);
    }

    [Test]
    public async Task Masks_outlast_the_service_and_an_ad_added_meanwhile_gets_one_when_it_is_back()
    {
        var slow = new TaskCompletionSource();
        _rig.Web.Serve("garage.test", "/offer", async context =>
        {
            await slow.Task;
            await context.Response.WriteAsync("<title>New cars</title>");
        });
        var other = Ad.Replace("clinic", "garage").Replace("#ff0", "#f0f").Replace("\"ad\"", "\"other\"");
        await using var page = await OpenMaskedAsync($"{Ad}{other}<div id='late'></div>");

        await _rig.Product.KillAsync();
        slow.SetResult();
        await page.EvaluateFunctionAsync("html => { late.innerHTML = html }", Ad.Replace("offer", "offer%3F2"));
        await ExpectYellowAsync(page, isShown: true);
        Assert.That((await Screen.LookAsync(page, "#ad")).Masked, Is.True);
        await _rig.Product.StartAsync();

        await Screen.ExpectAsync(page, "#late a", Badge.Any, masked: true);
        await Screen.ExpectAsync(page, "#other", Badge.Any, masked: false);
        await Screen.ExpectAsync(page, "#ad", Badge.Any, masked: true);
        Assert.That((await _rig.Product.AdsAsync()).Where(ad => ad.Site == new Uri(page.Url).Host), Has.Exactly(3).Items);
    }

    [Test]
    public async Task A_new_rule_reaches_a_page_when_it_comes_back_into_view_and_nothing_runs_meanwhile()
    {
        await using var page = await _rig.Browser.NewPageAsync();

        // The page's clock runs fifty times as fast for the script, so that its reloads are soon over.
        await page.EvaluateExpressionOnNewDocumentAsync("""
            var pending = 0;
            for (const name of ['setTimeout', 'setInterval', 'requestAnimationFrame']) {
              const start = window[name];
              window[name] = (work, wait) => (pending++, start(() => { pending -= name !== 'setInterval'; work() }, wait > 1500 ? wait / 50 : wait));
            }
            """);
        await page.GoToAsync(_rig.Serve("https://returning.test/", $"<!doctype html>{Ad.Replace("clinic", "motors")}"));
        await Eventually.HoldsAsync(() => page.EvaluateExpressionAsync<bool>($"{HasLoaded(11)} && pending === 0"), "the last reload, and no timer after it");

        await using var other = await _rig.Browser.NewPageAsync();
        await _rig.Product.RunAsync("policy", "add", "block", "--site", "returning.test");
        await page.BringToFrontAsync();

        await Screen.ExpectAsync(page, "#ad", Badge.Any, masked: true);
    }

    [Test]
    public async Task Of_two_thousand_ads_those_in_view_are_masked_wherever_the_page_is_scrolled()
    {
        var ads = Enumerable.Range(0, 2000).Select(number => Ad.Replace("offer", $"offer%3F{number}").Replace("\"ad\"", $"\"ad{number}\""));
        await using var page = await OpenMaskedAsync($"<script>var faults = 0; onerror = () => faults++</script>{Ad}{string.Concat(ads)}");

        await page.EvaluateExpressionAsync("ad1500.scrollIntoView()");

        await ExpectYellowAsync(page, isShown: false);
        await Eventually.HoldsAsync(async () => (await Screen.LookAsync(page, "#ad1501")).Masked, "a mask far down");
        Assert.That(await page.EvaluateExpressionAsync<int>("faults"), Is.Zero);
    }

    [Test]
    public async Task A_frame_too_small_for_an_ad_gets_a_small_script_and_no_more()
    {
        var sync = _rig.Serve("https://sync.test/", "<!doctype html><img src='https://partner.test/pixel'>");
        await using var page = await OpenMaskedAsync($"{FramedAd}<iframe src='{sync}' hidden></iframe><iframe src='{sync}' width='0' height='0'></iframe>");

        var sizes = await Task.WhenAll(page.Frames.Where(frame => frame.Url == sync).Select(frame => frame.EvaluateExpressionAsync<int>(
            "performance.getEntries().some(e => e.name.endsWith('/script')) ? -1 : performance.getEntriesByType('navigation')[0].decodedBodySize")));

        Assert.That(sizes, Has.Exactly(2).InRange(1000, 12_000));
    }

    private static string HasLoaded(int turn) => $"performance.getEntriesByType('resource').some(e => e.name.endsWith('?{turn}'))";

    private static Task<int> ExpectYellowAsync(IPage page, bool isShown) => Eventually.ReadAsync(
        async () => (await Screen.OfAsync(page)).CountOf(CaseSite.Yellow), yellow => isShown ? yellow > 60_000 : yellow == 0, $"the ad {(isShown ? "shown" : "hidden")}");

    private static Task PointAtAdAsync(IPage page) => Eventually.HoldsAsync(
        async () =>
        {
            await page.Mouse.MoveAsync(500, 500);
            await page.Mouse.MoveAsync(150, 100);
            await page.Mouse.MoveAsync(13, 13);
            return (await Screen.OfAsync(page)).FirstPixelOf(0x2b2e36) is { Y: < 6 };
        },
        "the button");

    private async Task<IPage> OpenMaskedAsync(string body)
    {
        var page = await _rig.OpenAsync(_rig.Serve($"https://paper{Guid.NewGuid():N}.test/", $"<!doctype html><body style='margin:0'>{body}"));
        await Screen.ExpectAsync(page, "#ad", Badge.Any, masked: true);
        return page;
    }
}
