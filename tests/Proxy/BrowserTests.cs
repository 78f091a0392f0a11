using System.Collections.Concurrent;
using System.Text;
using PuppeteerSharp;

namespace MyAdChoices.Proxy.Tests;

/// <summary>Loads the same bytes in Chromium through interception and through a tunnel, and compares what the page sees.</summary>
internal sealed class BrowserTests
{
    private const string Html = "Content-Type: text/html\r\n";
    private const string Read = "https://site.test";
    private const string Unread = "https://unread.site.test";
    private const string Russian = "Съешь же ещё этих мягких французских булок, да выпей чаю. В чащах юга жил бы цитрус? Да, но фальшивый экземпляр! ";

    private readonly ConcurrentDictionary<string, Func<Message, string>> _pages = new();
    private RawOrigin _origin;
    private Rig _rig;
    private IBrowser _browser;
    private IPage _tab;

    [OneTimeSetUp]
    public async Task StartAsync()
    {
        _origin = new RawOrigin((request, stream) => stream.SendAsync(_pages.TryGetValue(request.Target, out var page) ? page(request) : Wire.Response("", "", "404 Not Found")));
        _rig = await Rig.StartAsync(_origin.Port, options => options with { ClientStep = Wire.Limit });
        _rig.Options.Tunnels.Add(Unread);
        _browser = await TestChromium.LaunchThroughProxyAsync(_rig.Proxy.Port, $"{_rig.Options.Authority.LeafKeyPin},{TestPki.LeafKeyPin}");
        _tab = await _browser.NewPageAsync();
        _tab.DefaultTimeout = _tab.DefaultNavigationTimeout = 120_000;
    }

    [OneTimeTearDown]
    public async Task StopAsync()
    {
        await _tab.DisposeAsync();
        await _browser.DisposeAsync();
        await _rig.DisposeAsync();
        _origin.Dispose();
    }

    private static IEnumerable<TestCaseData> Pages()
    {
        var padding = $"<!doctype html><html lang=x><head id=h><!--{new string(' ', 930)}-->";
        yield return Case("UTF-8 declared late", Encode($"{padding}<meta charset=utf-8><p>più", 65001));
        yield return Case("windows-1251 declared late", Encode($"{padding}<meta charset=windows-1251><p>{Russian}", 1251));
        yield return Case("Shift_JIS declared late", Encode($"{padding}<meta http-equiv=content-type content='text/html;charset=Shift_JIS'><p>表示ソフト", 932));
        yield return Case("declared in the body", Encode($"<!doctype html><p>{Russian}<meta charset=koi8-r>", 20866));
        yield return Case("declared far down the head", Encode($"{padding}<title>{new string('t', 6000)}</title><meta charset=koi8-r><p>{Russian}", 20866));
        yield return Case("undeclared", Encode($"<!doctype html><head><title>{Russian}</title></head><p>{Russian}{Russian}", 1251));
        yield return Case("undeclared and long", Encode($"<!doctype html><table>{string.Concat(Enumerable.Repeat($"<tr><td><pre>\n{Russian}</pre>", 90))}</table>", 1251));
        yield return Case("UTF-16", Encode("\uFEFF<!doctype html><p>più", 1200), times: 0);
        yield return Case("a mark before the doctype", "\xEF\xBB\xBF<!doctype html><p>x");
        yield return Case("a comment before the doctype", "<!-- c --><!doctype html><p>x");
        yield return Case("an XML declaration before the doctype", "<?xml version=\"1.0\"?><!doctype html><p>x");
        yield return Case("an element before the doctype", "<x-a></x-a><!doctype html><p>x");
        yield return Case("no doctype", "<body class=b>x");
        yield return Case("a frameset", "<html><frameset><frame></frameset></html>");

        static TestCaseData Case(string name, string page, int times = 1) => new TestCaseData(page, times).SetArgDisplayNames(name);

        static string Encode(string text, int codePage) =>
            Wire.Text((CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage)).GetBytes(text));
    }

    [TestCaseSource(nameof(Pages))]
    public async Task A_page_keeps_its_encoding_mode_and_content(string page, int times)
    {
        const string Look = "[document.characterSet, document.compatMode, document.documentElement.outerHTML].join()";
        var path = Serve(Wire.Response(page));

        var expected = await LoadAsync(Unread + path, Look);

        foreach (var site in new[] { Read, "http://site.test" })
        {
            Assert.That(await LoadAsync(site + path, Look), Is.EqualTo(expected), site);
            Assert.That(await InsertionsAsync(), Is.EqualTo(times), site);
        }
    }

    [TestCase("default-src 'none'")]
    [TestCase("script-src 'unsafe-inline'")]
    [TestCase("default-src 'self' 'unsafe-inline'")]
    [TestCase("script-src 'nonce-good' 'strict-dynamic' 'unsafe-inline'; child-src 'none'")]
    [TestCase("script-src 'self' 'unsafe-inline'|default-src 'nonce-good' 'self'")]
    [TestCase("script-src-elem 'self'; script-src 'unsafe-inline'; img-src 'none'; connect-src 'none'")]
    [TestCase("require-trusted-types-for 'script'; trusted-types app; script-src 'nonce-good'")]
    public async Task Under_a_policy_the_script_runs_and_reaches_its_host_and_the_page_may_do_what_it_could_before(string policies)
    {
        const string Probe = """
            async host => {
              const load = (tag, url) => new Promise(done => {
                const element = document.body.appendChild(Object.assign(document.createElement(tag), { src: url }));
                [element.onload, element.onerror] = [() => done(true), () => done(false)];
              });
              const socket = new Promise(done => {
                const opened = new WebSocket(`wss://${host}/`);
                [opened.onopen, opened.onerror] = [() => done(true), () => done(false)];
              }).catch(() => false);
              const fetched = fetch(`https://${host}/picture`).then(() => true, () => false);
              await load('iframe', `https://${host}/picture?frame`);
              return [await load('img', `https://${host}/picture`), await fetched, await socket].join();
            }
            """;
        const string Look = "[window.inline, window.nonced, window.external_, window.handler, getComputedStyle(document.body).color].join()";
        const string Body = "<script>inline=1</script><script nonce=good>nonced=1</script><script src=/external.js></script>"
            + "<style>body{color:red}</style><body onload='handler=1'>";
        _pages["/external.js"] = _ => Wire.Response("external_=1", "Content-Type: text/javascript\r\n");
        _pages["/picture"] = _ => Wire.Response("<svg xmlns='http://www.w3.org/2000/svg'/>", "Content-Type: image/svg+xml\r\nAccess-Control-Allow-Origin: *\r\n");
        var headers = string.Concat(policies.Split('|').Select(policy => $"Content-Security-Policy: {policy}\r\n"));
        var metas = string.Concat(policies.Split('|').Select(policy => $"<meta http-equiv=Content-Security-Policy content=\"{policy}\">"));

        foreach (var response in new[] { Wire.Response($"<!doctype html>{Body}", Html + headers), Wire.Response($"<!doctype html>{metas}<meta charset=utf-8>{Body}") })
        {
            var path = Serve(response);
            var expected = (await LoadAsync(Unread + path, Look), await _tab.EvaluateFunctionAsync<string>(Probe, "other.site.test"));

            Assert.That((await LoadAsync(Read + path, Look), await _tab.EvaluateFunctionAsync<string>(Probe, "other.site.test")), Is.EqualTo(expected));
            Assert.That(await InsertionsAsync(), Is.EqualTo(1));
            Assert.That(await _tab.EvaluateFunctionAsync<string>(Probe, Rig.Reserved), Is.EqualTo("true,true,true"));
            Assert.That(_tab.Frames.Select(frame => frame.Url), Has.One.EqualTo($"https://{Rig.Reserved}/picture?frame"));
        }
    }

    [Test]
    public async Task A_refresh_in_a_head_that_never_closes_still_redirects()
    {
        var next = Serve(Wire.Response("<!doctype html><title>next</title>"));

        await _tab.GoToAsync(Read + Serve(Wire.Response($"<!doctype html><html><head><meta http-equiv=refresh content=\"0; url={next}\">")));

        await Eventually.HoldsAsync(() => _tab.Url == Read + next, "the redirect");
    }

    [Test]
    public async Task The_policy_on_a_304_still_admits_the_cached_script()
    {
        _pages["/cached"] = request => request["If-None-Match"] is null
            ? Wire.Response("<!doctype html><script>own=1</script>", $"{Html}ETag: \"1\"\r\nCache-Control: no-cache\r\n")
            : "HTTP/1.1 304 Not Modified\r\nETag: \"1\"\r\nContent-Security-Policy: default-src 'none'\r\n\r\n";

        Assert.That(await LoadAsync($"{Read}/cached", "[window.own, window.inserted].join()"), Is.EqualTo("1,1"));
        await _tab.ReloadAsync();

        Assert.That(await _tab.EvaluateExpressionAsync<string>("[window.own, window.inserted].join()"), Is.EqualTo(",1"));
    }

    [Test]
    public async Task The_script_runs_under_COEP_and_a_service_worker_that_answers_everything_else_with_its_shell()
    {
        const string Isolated = "Cross-Origin-Embedder-Policy: require-corp\r\nCross-Origin-Opener-Policy: same-origin\r\n";
        const string Worker = "onfetch = e => e.respondWith(e.request.mode == 'navigate' ? fetch(e.request) : new Response('<!doctype html>shell'))";
        _pages["/worker.js"] = _ => Wire.Response(Worker, $"Content-Type: text/javascript\r\n{Isolated}");
        var url = $"https://app.site.test{Serve(Wire.Response("<!doctype html><p>app", Html + Isolated))}";
        await LoadAsync(url, "navigator.serviceWorker.register('/worker.js').then(() => navigator.serviceWorker.ready).then(() => '')");

        var seen = await LoadAsync(url, "[crossOriginIsolated, !!navigator.serviceWorker.controller, window.inserted].join()");

        Assert.That(seen, Is.EqualTo("true,true,1"));
    }

    [Test]
    public async Task A_page_saved_through_a_download_link_is_the_original()
    {
        const string Page = "<!doctype html><p>report";
        using var folder = new TemporaryFolder();
        await _tab.Client.SendAsync("Browser.setDownloadBehavior", new { behavior = "allow", downloadPath = folder.Path });

        await LoadAsync(Read + Serve(Wire.Response($"<!doctype html><a download=report.html href={Serve(Wire.Response(Page))}>save</a>")), "''");
        await _tab.ClickAsync("a");

        await Eventually.HoldsAsync(() => File.Exists(folder.File("report.html")), "the download");
        Assert.That(await File.ReadAllTextAsync(folder.File("report.html")), Is.EqualTo(Page));
    }

    [Test]
    public async Task The_redirect_into_a_new_tunnel_reaches_the_origin_at_the_first_try()
    {
        // The origin fails the proxy while the host is being listed, as one that demands a client certificate does.
        var path = Serve(Wire.Response("<!doctype html><p>reached"));
        var page = _pages[path];
        _pages[path] = request =>
        {
            if (_rig.Options.Tunnels.Find("strict.site.test") is not null)
            {
                return page(request);
            }

            _rig.Options.Tunnels.Add("strict.site.test");
            return Wire.Response("not for you", "Content-Length: 1\r\n");
        };

        Assert.That(await LoadAsync($"https://strict.site.test{path}", "document.body.textContent"), Is.EqualTo("reached"));
        Assert.That(await InsertionsAsync(), Is.Zero);
    }

    [Test]
    public async Task A_fetch_that_gets_no_answer_fails_as_it_does_without_the_proxy([Values("same-origin", "no-cors")] string mode)
    {
        var broken = Serve(Wire.Response("ok", "Content-Length: 1\r\n"));
        var look = $"fetch('{broken}', {{ mode: '{mode}' }}).then(response => `status ${{response.status}}`, failure => failure.name)";
        var path = Serve(Wire.Response("<!doctype html><p>app"));

        Assert.That(new[] { await LoadAsync(Unread + path, look), await LoadAsync(Read + path, look) }, Is.All.EqualTo("TypeError"));
    }

    [Test]
    public async Task A_page_that_cancels_its_requests_earns_no_host_a_tunnel()
    {
        await LoadAsync(Read + Serve(Wire.Response("<!doctype html><body>")), "''");

        // The pauses vary, so that many of the cancellations fall in the middle of a handshake.
        await _tab.EvaluateFunctionAsync("""
            async () => {
              for (let round = 0; round < 60; round++) {
                for (let n = 0; n < 6; n++) fetch(`https://cancelled${round % 20}.site.test/${n}`, { mode: 'no-cors' }).catch(() => 0);
                await new Promise(done => setTimeout(done, round % 20 * 2));
                stop();
              }
            }
            """);

        Assert.That(_rig.Options.Tunnels.Learned.Entries, Is.Empty);
    }

    [Test]
    public async Task A_site_without_HTTPS_loads_although_the_browser_tries_that_first()
    {
        // Chromium never upgrades a name under .test. The origin's certificate does not cover these two.
        const string Look = "location.protocol + document.title";
        var path = Serve(Wire.Response("<!doctype html><title>plain</title>"));

        Assert.That(await LoadAsync($"http://old.example.com{path}", Look), Is.EqualTo("http:plain"));
        Assert.That(await LoadAsync($"https://new.example.com{path}", Look), Is.EqualTo("https:This connection is not safe"));
    }

    private string Serve(string response)
    {
        var path = $"/{_pages.Count}";
        _pages[path] = _ => response;
        return path;
    }

    private async Task<string> LoadAsync(string url, string expression)
    {
        await _tab.GoToAsync(url);
        return await _tab.EvaluateExpressionAsync<string>(expression);
    }

    private Task<int> InsertionsAsync() => _tab.EvaluateExpressionAsync<int>("window.inserted ?? 0");
}
