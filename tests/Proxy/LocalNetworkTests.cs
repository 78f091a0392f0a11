using System.Net;
using System.Security.Cryptography.X509Certificates;
using PuppeteerSharp;

namespace MyAdChoices.Proxy.Tests;

/// <summary>Names under public.test are mapped, and so count as on the internet. All others resolve to loopback, as a router's would to the LAN.</summary>
internal sealed class LocalNetworkTests
{
    private const string Chrome = "User-Agent: Mozilla/5.0 AppleWebKit/537.36 Chrome/156.0.0.0\r\nAccept-Encoding: gzip\r\n";
    private const string Page = """<!doctype html><title>Device</title><img src="/own.svg">""";

    /// <summary>Each way of asking, with a referrer and without. It ends when all have been answered or refused.</summary>
    private const string TryEveryWay = """
        device => Promise.allSettled(['unsafe-url', 'no-referrer'].flatMap(referrerPolicy => {
            const add = (tag, more) => new Promise(done =>
                document.body.append(Object.assign(document.createElement(tag), { referrerPolicy, onload: done, onerror: done }, more)));
            return [
                fetch(`${device}/get-${referrerPolicy}`, { mode: 'no-cors', referrerPolicy }),
                fetch(`${device}/post-${referrerPolicy}`, { mode: 'no-cors', referrerPolicy, method: 'POST', body: 'x' }),
                fetch(`${device}/html-${referrerPolicy}`, { referrerPolicy, headers: { Accept: 'text/html', 'Upgrade-Insecure-Requests': '1' } }),
                add('img', { src: `${device}/img-${referrerPolicy}` }),
                add('iframe', { src: `${device}/frame-${referrerPolicy}` }),
                new Promise(done => new WebSocket(`${device.replace('http', 'ws')}/socket-${referrerPolicy}`).onclose = done),
            ];
        })).then(() => {})
        """;

    private RawOrigin _internet;
    private RawOrigin _device;
    private Rig _rig;
    private IBrowser _browser;
    private IPage _tab;

    [OneTimeSetUp]
    public async Task StartAsync()
    {
        _internet = new RawOrigin(Wire.Response("<!doctype html><body>")) { Tls = RawOrigin.Presenting(TestPki.Leaf(TestPki.Root, "public.test")) };
        _device = new RawOrigin((request, stream) => stream.SendAsync(
            Wire.Response(Page, $"Content-Type: text/html\r\n{(request.Target == "/discreet" ? "Referrer-Policy: no-referrer\r\n" : "")}")));
        _rig = await Rig.StartAsync(
            new UpstreamOptions($"*public.test=internet.test:{_internet.Port},rebound.test:80=127.0.0.1:{_internet.Port}")
            {
                Names = new NameResolver(name => name.EndsWith(".test", StringComparison.Ordinal) ? [IPAddress.Loopback] : []),
            },
            options => options with { ClientStep = Wire.Limit });
        _browser = await TestChromium.LaunchThroughProxyAsync(
            _rig.Proxy.Port, $"{_rig.Options.Authority.LeafKeyPin},{TestPki.LeafKeyPin}", "--disable-features=HttpsUpgrades");
        _tab = await _browser.NewPageAsync();
        _tab.DefaultTimeout = _tab.DefaultNavigationTimeout = 120_000;
    }

    [OneTimeTearDown]
    public async Task StopAsync()
    {
        await _tab.DisposeAsync();
        await _browser.DisposeAsync();
        await _rig.DisposeAsync();
        _device.Dispose();
        _internet.Dispose();
    }

    [SetUp]
    public void ForgetRequests() => _device.Requests.Clear();

    [Test]
    public async Task A_public_page_reaches_no_device_even_one_that_the_person_has_open([Values("http", "https")] string scheme)
    {
        var device = $"{scheme}://router-{scheme}.site.test:{_device.Port}";
        await _tab.GoToAsync(device);
        await _tab.GoToAsync($"{scheme}://public.test/");
        _device.Requests.Clear();

        await _tab.EvaluateFunctionAsync(TryEveryWay, device);

        Assert.That(Reached().Except(["/favicon.ico"]), Is.Empty);
    }

    [Test]
    public async Task Chromium_still_guards_the_addresses_that_it_reaches_directly([Values("http", "https")] string scheme)
    {
        const string Fetch = "url => fetch(url, { mode: 'no-cors' }).then(() => 'reached', () => 'refused')";
        var url = $"http://127.0.0.1:{_device.Port}/direct";

        await _tab.GoToAsync($"{scheme}://public.test/");
        var fromInternet = await _tab.EvaluateFunctionAsync<string>(Fetch, url);
        await _tab.GoToAsync($"{scheme}://intranet.site.test:{_device.Port}/");

        Assert.That((fromInternet, await _tab.EvaluateFunctionAsync<string>(Fetch, url)), Is.EqualTo(("refused", "reached")));
    }

    [Test]
    public async Task A_page_that_is_marked_as_public_still_reaches_the_internet_and_the_overlay_host([Values("http", "https")] string scheme)
    {
        await _tab.GoToAsync($"{scheme}://public.test/");
        _internet.Requests.Clear();

        await _tab.EvaluateFunctionAsync(TryEveryWay, $"{scheme}://other.public.test");
        var overlay = await _tab.EvaluateFunctionAsync<string[]>(
            """
            host => Promise.all([
                fetch(`https://${host}/`).then(() => 'fetched', () => 'refused'),
                new Promise(done => Object.assign(new WebSocket(`wss://${host}/`), { onopen: () => done('open'), onerror: () => done('refused') })),
            ])
            """,
            Rig.Reserved);

        Assert.That(overlay, Is.EqualTo(["fetched", "open"]));
        Assert.That(
            _internet.Requests.Select(request => request.Target),
            Is.SupersetOf(["/get-unsafe-url", "/post-no-referrer", "/img-unsafe-url", "/frame-unsafe-url", "/socket-unsafe-url"]));
    }

    [TestCase("", new string[0])]
    [TestCase("Content-Security-Policy: base-uri 'none'\r\n", new[] { "base-uri 'none'", "treat-as-public-address" })]
    public async Task Marking_a_page_as_public_never_replaces_its_stored_policy(string policy, string[] expected)
    {
        using var site = new RawOrigin($"HTTP/1.1 304 Not Modified\r\n{policy}\r\n");
        await using var rig = await Rig.StartAsync(
            new UpstreamOptions($"site.test=internet.test:{site.Port}") { Names = new NameResolver(_ => [IPAddress.Loopback]) });

        Assert.That((await rig.GetAsync("/", Chrome + Rig.Navigation)).All("Content-Security-Policy"), Is.EqualTo(expected));
    }

    [Test]
    public async Task An_intranet_page_that_the_person_opens_works_and_reaches_its_neighbours([Values("http", "https")] string scheme)
    {
        await _tab.GoToAsync($"{scheme}://public.test/");
        var arrived = _tab.WaitForNavigationAsync();
        await _tab.EvaluateFunctionAsync("url => { location = url }", $"{scheme}://wiki-{scheme}.site.test:{_device.Port}/start#part");
        await arrived;

        await _tab.EvaluateFunctionAsync(TryEveryWay, $"{scheme}://files.site.test:{_device.Port}");

        Assert.That(_tab.Url, Does.EndWith("/start#part"));
        Assert.That(Reached(), Is.SupersetOf(["/start", "/own.svg", "/get-unsafe-url", "/post-unsafe-url", "/frame-unsafe-url", "/socket-unsafe-url"]));
    }

    [Test]
    public async Task An_intranet_page_that_sends_no_referrers_gets_its_own_files()
    {
        await _tab.GoToAsync($"http://cloud.site.test:{_device.Port}/discreet");

        Assert.That(_device.Requests.Single(request => request.Target == "/own.svg")["Referer"], Is.Null);
    }

    [Test]
    public async Task A_name_that_was_public_and_now_leads_to_a_device_gains_nothing()
    {
        var device = $"http://rebound.test:{_device.Port}";
        await _rig.GetPlainAsync("http://rebound.test/");
        await _rig.GetPlainAsync($"{device}/by-a-program");

        var own = await _rig.GetPlainAsync($"{device}/secret", $"{Chrome}Referer: {device}/\r\n");
        var other = await _rig.GetPlainAsync($"http://nas.test:{_device.Port}/secret", $"{Chrome}Referer: {device}/\r\n");

        Assert.That((own.Status, other.Status), Is.EqualTo((403, 403)));
        Assert.That(own.Body, Does.Contain("is on your local network").And.Contain("tunnels add rebound.test"));
        Assert.That(Reached(), Is.EqualTo(["/by-a-program"]));
    }

    [TestCase("User-Agent: curl/8.0\r\n", 200)]
    [TestCase("User-Agent: Mozilla/5.0 (Windows NT; Windows NT 10.0) WindowsPowerShell/5.1\r\n", 200)]
    [TestCase(Chrome + "Origin: chrome-extension://abcdef\r\n", 200)]
    [TestCase(Chrome + "Referer: http://192.168.1.1/\r\n", 200)]
    [TestCase(Chrome + "Referer: http://printer.local/\r\n", 200)]
    [TestCase(Chrome + "Referer: http://198.51.100.7/\r\n", 403)]
    [TestCase(Chrome + "Sec-Fetch-Dest: document\r\n", 200)]
    [TestCase(Chrome + "Sec-Fetch-Dest: document\r\nSec-Fetch-Site: none\r\nSec-Purpose: prefetch\r\n", 403)]
    [TestCase(Chrome + "Origin: null\r\n", 403)]
    public async Task Only_web_pages_are_kept_out_and_an_upload_arrives_whole(string headers, int status)
    {
        var (host, body) = ($"{Guid.NewGuid():N}.test:{_device.Port}", new string('x', OriginClient.MaxResentBodyBytes + 1));

        var received = await _rig.SendPlainAsync($"PUT http://{host}/ HTTP/1.1\r\nHost: {host}\r\n{headers}Content-Length: {body.Length}\r\n\r\n{body}");

        Assert.That(received.Status, Is.EqualTo(status));
        Assert.That(_device.Requests.Any(request => request.Body == body), Is.EqualTo(status == 200));
    }

    [Test]
    public async Task The_person_can_open_a_device_to_every_page()
    {
        _rig.Options.Tunnels.Add("media.test");

        Assert.That((await _rig.GetPlainAsync($"http://media.test:{_device.Port}/", $"{Chrome}Referer: https://public.test/\r\n")).Status, Is.EqualTo(200));
    }

    [Test]
    public async Task The_addresses_in_a_public_site_s_certificate_reach_no_device()
    {
        var link = CertificateRevocationListBuilder.BuildCrlDistributionPointExtension([$"http://router.test:{_device.Port}/reboot"]);
        using var site = new RawOrigin(Wire.Response("ok")) { Tls = RawOrigin.Presenting(TestPki.Leaf(TestPki.Root, extension: link)) };
        await using var rig = await Rig.StartAsync(
            new UpstreamOptions($"site.test=127.0.0.1:{site.Port}") { Names = new NameResolver(_ => [IPAddress.Loopback]) });

        Assert.That((await rig.GetAsync()).Body, Is.EqualTo("ok"));
        Assert.That(Reached(), Has.None.EqualTo("/reboot"));
    }

    private IEnumerable<string> Reached() => _device.Requests.Select(request => request.Target);
}
