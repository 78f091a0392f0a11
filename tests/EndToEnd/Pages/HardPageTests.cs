using Microsoft.AspNetCore.Http;
using PuppeteerSharp;

namespace MyAdChoices.EndToEnd.Tests.Pages;

/// <summary>Masks on pages that defend themselves, and on pages that move.</summary>
internal sealed class HardPageTests
{
    private const string Sheet = "body{margin:0}#ad{display:block;width:300px;height:250px;background:#eef}";

    private Rig _rig;

    private string Ad => $"""<a id="ad" href="{_rig.ClickUrl("brightmolar.test")}">Smile</a>""";

    [OneTimeSetUp]
    public async Task StartAsync() => _rig = await Rig.StartAsync(prepare: async product =>
    {
        await File.AppendAllTextAsync(product.ListFile, "##.promo-box\n");
        await product.RunAsync("policy", "add", "block", "--topic", "health-fitness");
    });

    [OneTimeTearDown]
    public async Task StopAsync() => await _rig.DisposeAsync();

    [TestCase("Content-Security-Policy", "default-src 'none'; style-src 'self'")]
    [TestCase("Content-Security-Policy", "script-src 'nonce-abc' 'strict-dynamic'; img-src 'self'; connect-src 'self'; style-src 'self'")]
    [TestCase("Content-Security-Policy", "require-trusted-types-for 'script'; trusted-types app")]
    [TestCase("Cross-Origin-Embedder-Policy", "require-corp")]
    [TestCase("Referrer-Policy", "no-referrer")]
    public async Task A_mask_appears_under_a_strict_header_with_no_complaint(string header, string value)
    {
        var origin = $"https://strict{Guid.NewGuid():N}.test";
        ServeText(origin, "/site.css", "text/css", Sheet);
        await using var page = await _rig.Browser.NewPageAsync();
        await page.EvaluateExpressionOnNewDocumentAsync(
            "var complaints = []; for (const type of ['securitypolicyviolation', 'error', 'unhandledrejection']) addEventListener(type, e => complaints.push(e.violatedDirective ?? type))");

        await page.GoToAsync(_rig.Serve($"{origin}/", $"""<!doctype html><link rel="stylesheet" href="/site.css">{Ad}""", (header, value)));

        await Screen.ExpectAsync(page, "#ad", Badge.Any, masked: true);
        Assert.That(await page.EvaluateExpressionAsync<string[]>("complaints"), Is.Empty);
    }

    [Test]
    public async Task A_mask_appears_under_a_service_worker_that_answers_everything_with_its_shell()
    {
        ServeText("https://app.test", "/worker.js", "text/javascript", """
            oninstall = event => event.waitUntil(caches.open('app').then(cache => cache.add(new Request('/', { headers: { Accept: 'text/html' } }))));
            onfetch = event => event.respondWith(event.request.mode === 'navigate' ? fetch(event.request) : caches.match('/'));
            """);
        await using var page = await _rig.OpenAsync(_rig.Serve("https://app.test/", $"<!doctype html><style>{Sheet}</style>{Ad}"));
        await page.EvaluateExpressionAsync("navigator.serviceWorker.register('/worker.js').then(() => navigator.serviceWorker.ready).then(() => true)");

        await page.ReloadAsync();

        Assert.That(await page.EvaluateExpressionAsync<string>("fetch('https://elsewhere.test/x').then(r => r.text())"), Does.Contain("Smile"));
        await Screen.ExpectAsync(page, "#ad", Badge.Any, masked: true);
    }

    [Test]
    public async Task A_mask_appears_over_plain_http()
    {
        await using var origin = await PlainOrigin.StartAsync($"<!doctype html><style>{Sheet}</style>{Ad}");
        await using var rig = await Rig.StartAsync(prepare: async product =>
        {
            product.MapHost("plain.test", origin.Port);
            await product.RunAsync("policy", "add", "block", "--topic", "health-fitness");
        });

        await using var page = await rig.OpenAsync("http://plain.test/");

        await Screen.ExpectAsync(page, "#ad", Badge.Any, masked: true);
    }

    [TestCase("<div style='height:600px'></div>{0}<div style='height:3000px'></div>", "scrollTo(0, 500)", TestName = "the page scrolls")]
    [TestCase("<div id='pane' style='height:500px;overflow:auto'><div style='height:200px'></div>{0}<div style='height:900px'></div></div>", "pane.scrollTop = 150", TestName = "a pane scrolls")]
    [TestCase("<div style='height:3000px'><div style='height:300px'></div><div style='position:sticky;top:10px'>{0}</div></div>", "scrollTo(0, 1200)", TestName = "its slot sticks")]
    [TestCase("{0}", "ad.style.width = '700px'", TestName = "it grows")]
    [TestCase("<div id='gap' style='height:10px'></div>{0}", "gap.style.height = '400px'", TestName = "it is pushed down")]
    [TestCase("<div style='transform:scale(.8);transform-origin:0 0;padding:99px'>{0}</div>", "ad.style.marginLeft = '200px'", TestName = "it is scaled")]
    public async Task A_mask_follows_its_ad(string layout, string move)
    {
        await using var page = await OpenAsync(layout.Replace("{0}", Ad, StringComparison.Ordinal));
        await Screen.ExpectAsync(page, "#ad", Badge.Any, masked: true);

        await page.EvaluateExpressionAsync(move);

        await Screen.ExpectAsync(page, "#ad", Badge.Any, masked: true);
        var (screen, box) = (await Screen.OfAsync(page), await Screen.BoxAsync(page, "#ad"));
        Assert.That(screen.DarkShare(new(0, 0, 1280, 900)) * 1280 * 900, Is.LessThan(box.Width * box.Height * 1.05), "nothing else is covered");
    }

    [TestCase("<nav id='menu' hidden style='position:absolute;z-index:5;{0}'></nav>", "menu.hidden = false")]
    [TestCase("<nav id='menu' hidden style='position:fixed;{0}'></nav>", "menu.hidden = false")]
    [TestCase("<dialog id='menu' style='margin:0;padding:0;border:0;{0}'></dialog>", "menu.showModal()")]
    public async Task A_mask_stays_under_the_pages_menus(string menu, string open)
    {
        await using var page = await OpenAsync(menu.Replace("{0}", "left:60px;top:60px;width:150px;height:120px;background:#fff", StringComparison.Ordinal) + Ad);
        await Screen.ExpectAsync(page, "#ad", Badge.Any, masked: true);

        await page.EvaluateExpressionAsync(open);

        await Eventually.HoldsAsync(async () => (await Screen.OfAsync(page)).DarkShare(new(62, 62, 146, 116)) == 0, "the menu to show");
        Assert.That((await Screen.OfAsync(page)).DarkShare(new(0, 190, 300, 60)), Is.EqualTo(1));
    }

    [Test]
    public async Task A_slot_with_nothing_readable_gets_a_badge_and_what_is_no_ad_gets_none()
    {
        var embed = _rig.Serve("https://maps.test/embed", "<body style='background:#cfc'><a href='https://maps.test/larger'>View a larger map</a>");
        var sync = _rig.Serve($"https://{_rig.Web.Networks[0].Host}/sync-only", "<script>1</script>");
        await using var page = await OpenAsync($"""
            <style>div,iframe{"{"}width:300px;height:150px;border:0;display:block{"}"}</style>
            <div id="empty" class="promo-box">Advertisement</div>
            <div id="filled" class="promo-box"><canvas width="300" height="150"></canvas></div>
            <iframe id="embed" src="{embed}"></iframe><iframe id="sync" src="{sync}"></iframe>
            <p>The author writes a long sentence, and in the middle of it <a href="{_rig.ClickUrl("brightmolar.test")}">links to a dentist</a> for money.</p>
            <a href="https://social.test/share?url=https%3A%2F%2Fbrightmolar.test%2F" style="display:block;height:50px">Share</a>
            """);

        await Screen.ExpectAsync(page, "#filled", Badge.Any, masked: false);
        await Eventually.HoldsAsync(() => page.EvaluateExpressionAsync<bool>("performance.getEntriesByType('resource').some(e => e.name.endsWith('?7'))"), "the page to settle");
        var overlays = await Task.WhenAll(page.Frames.Select(frame => frame.EvaluateExpressionAsync<int>("document.querySelectorAll('myadchoices-overlay').length")));
        Assert.That(overlays.Sum(), Is.EqualTo(1));
        Assert.That((await Screen.OfAsync(page)).FirstPixelOf(0xccffcc), Is.Not.Null, "the embedded map shows");
    }

    [Test]
    public async Task An_ad_in_a_shadow_root_attached_later_is_masked()
    {
        await using var page = await OpenAsync("<div id='host' style='width:300px;height:250px'></div><style>body{background:#fff}</style>");
        await Task.Delay(TimeSpan.FromSeconds(1));

        await page.EvaluateFunctionAsync("html => { host.attachShadow({ mode: 'open' }).innerHTML = html }", $"<style>{Sheet}</style>{Ad}");

        await Screen.ExpectAsync(page, "#host", Badge.Any, masked: true);
    }

    [Test]
    public async Task A_late_slot_on_a_quiet_page_is_found_and_an_editor_is_left_alone()
    {
        await using var page = await OpenAsync($$"""
            <div id="editor" contenteditable>{{Ad}}</div><div id="slot" class="promo-box" style="width:300px;height:100px"></div>
            <script>setTimeout(() => slot.innerHTML = '<canvas width="300" height="100"></canvas>', 300)</script>
            """);

        await Screen.ExpectAsync(page, "#slot", Badge.Any, masked: false);
        Assert.That(await page.EvaluateExpressionAsync<string>("editor.innerHTML"), Does.Not.Contain("myadchoices"));
    }

    [Test]
    public async Task An_ad_in_nested_frames_counts_once_for_the_innermost_network()
    {
        var (outer, inner) = (_rig.Web.Networks[1].Host, _rig.Web.Networks[0].Host);
        var creative = _rig.Serve($"https://{inner}/nested", $"""<a style="display:block;height:230px" href="{_rig.ClickUrl("lighterdays.test")}">Lose weight</a><iframe hidden src="https://{outer}/sync"></iframe>""");
        var wrapper = _rig.Serve($"https://{outer}/wrapper", $"""<body style="margin:0"><iframe src="{creative}" style="border:0;width:300px;height:250px"></iframe>""");
        await using var page = await _rig.OpenAsync(_rig.Serve(
            "https://nesting.test/", $"""<!doctype html><div class="promo-box"><iframe id="ad" src="{wrapper}" style="border:0;width:300px;height:250px"></iframe></div>"""));

        await Screen.ExpectAsync(page, "#ad", Badge.Any, masked: true);

        var ads = await _rig.Product.AdsAsync(listed => listed.Count(ad => ad.Site == "nesting.test") == 1, "one ad");
        Assert.That(ads.Where(ad => ad.Site == "nesting.test").Select(ad => (ad.Selector, ad.Advertiser)), Is.EqualTo(new[] { (inner, "lighterdays.test") }));
    }

    [Test]
    public async Task A_slow_ad_frame_is_covered_from_outside_and_then_counts_once()
    {
        var (network, mayLoad) = (_rig.Web.Networks[0].Host, new TaskCompletionSource());
        _rig.Web.Serve(network, "/slow", async context =>
        {
            await mayLoad.Task;
            context.Response.ContentType = "text/html";
            await context.Response.WriteAsync($"<!doctype html><style>{Sheet}</style>{Ad}");
        });
        await using var page = await _rig.OpenAsync(_rig.Serve("https://patient.test/", "<!doctype html><body>"));
        await page.EvaluateFunctionAsync(
            "html => { document.body.innerHTML = html }", $"""<iframe id="ad" src="https://{network}/slow" style="border:0;width:300px;height:250px"></iframe>""");
        await _rig.Product.AdsAsync(listed => listed.Any(ad => ad.Site == "patient.test"), "the empty frame");

        mayLoad.SetResult();

        await Screen.ExpectAsync(page, "#ad", Badge.Any, masked: true);
        var ads = await _rig.Product.AdsAsync(listed => listed.Count(ad => ad.Site == "patient.test") == 1, "one ad");
        Assert.That(ads.Single(ad => ad.Site == "patient.test").Advertiser, Is.EqualTo("brightmolar.test"));
    }

    [Test]
    public async Task A_page_still_returns_from_the_back_forward_cache([Values("no-cache", "no-store")] string caching)
    {
        await using var page = await _rig.OpenAsync(_rig.Serve($"https://{caching}.test/", $"<!doctype html><style>{Sheet}</style>{Ad}", ("Cache-Control", caching)));
        await Screen.ExpectAsync(page, "#ad", Badge.Any, masked: true);
        await page.EvaluateExpressionAsync("window.isSameDocument = true");

        await page.GoToAsync(_rig.Serve("https://next.test/", "<!doctype html>Next"));
        await page.GoBackAsync();

        var blockers = await page.EvaluateExpressionAsync<string>("JSON.stringify(performance.getEntriesByType('navigation')[0].notRestoredReasons)");
        Assert.That(await page.EvaluateExpressionAsync<bool>("window.isSameDocument === true"), blockers);
        await Screen.ExpectAsync(page, "#ad", Badge.Any, masked: true);
    }

    private Task<IPage> OpenAsync(string body) => _rig.OpenAsync(_rig.Serve($"https://layout.test/{Guid.NewGuid():N}", $"<!doctype html><style>{Sheet}</style>{body}"));

    private void ServeText(string origin, string path, string mediaType, string text) => _rig.Web.Serve(new Uri(origin).Host, path, context =>
    {
        context.Response.ContentType = mediaType;
        return context.Response.WriteAsync(text);
    });
}
