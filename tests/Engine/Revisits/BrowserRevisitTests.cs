using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Http;
using MyAdChoices.Engine.Revisits;

namespace MyAdChoices.Engine.Tests.Revisits;

[Platform("Linux")]
internal sealed class BrowserRevisitTests
{
    private RevisitRig _rig;

    [SetUp]
    public Task StartAsync() => (_rig = new RevisitRig()).StartAsync(_rig.WatchedChromium());

    [TearDown]
    public async Task StopAsync() => await _rig.DisposeAsync();

    [Test]
    public async Task Each_revisit_starts_empty_and_the_browser_requests_nothing_for_itself()
    {
        _rig.Serve("news.test/story", "<script>fetch(`/stored-${localStorage.length}`); localStorage.mark = 1</script>");

        await _rig.RevisitAsync("news.test/story");
        await _rig.RevisitAsync("news.test/story");

        (string, string?)[] once = [("news.test/story", null), ("news.test/stored-0", "seen=1")];
        Assert.That(_rig.Requests.Select(request => (request.Url, request.Cookie)), Is.EqualTo(once.Concat(once)));
        Assert.That(_rig.BrowserIds, Has.Length.EqualTo(1));
        Assert.That(_rig.Revisitor.Status, Has.Property("Done").EqualTo(2).And.Property("Problem").Null.And.Property("Browser").Not.Null);
    }

    [Test]
    public async Task Frames_and_workers_show_the_user_agent_and_languages_of_each_visit()
    {
        _rig.Serve("news.test/story", "<iframe src=http://ads.test/frame></iframe>");
        _rig.Serve("ads.test/frame", """<script>new Worker(URL.createObjectURL(new Blob(["fetch('http://ads.test/worker')"])))</script>""");

        foreach (var (agent, language) in new[] { ("Mozilla/5.0 (X11; \"$HOME\") Firefox/153.0", "de-CH,de;q=0.9,en;q=0.8"), ("Other/1", "ja") })
        {
            _rig.Requests.Clear();
            await _rig.RevisitAsync("news.test/story", agent, language);

            Assert.That(_rig.Urls, Does.Contain("ads.test/worker"));
            Assert.That(_rig.Requests.Select(request => (request.UserAgent, request.Language)), Is.All.EqualTo((agent, language)));
        }
    }

    // Client hints go only to secure origins, which localhost names are.
    [TestCase("Mozilla/5.0 (Windows NT 10.0; rv:153.0) Gecko/20100101 Firefox/153.0", null, "Win32-undefined")]
    [TestCase("Mozilla/5.0 (Macintosh) Chrome/140.0.0.0 Safari/537.36 Edg/141.0.0.0",
        "\"Chromium\";v=\"140\", \"Microsoft Edge\";v=\"141\", \"Not.A/Brand\";v=\"99\"", "MacIntel-macOS")]
    public async Task Client_hints_agree_with_the_user_agent(string agent, string? brands, string platforms)
    {
        const string Tell = "<script>fetch(`/${navigator.platform}-${navigator.userAgentData?.platform}`)</script>";
        _rig.Serve("news.localhost/story", $"{Tell}<iframe src=http://other.localhost/frame></iframe>");
        _rig.Serve("other.localhost/frame", Tell);

        await _rig.RevisitAsync("news.localhost/story", agent);

        Assert.That(_rig.Urls, Is.SupersetOf([$"news.localhost/{platforms}", $"other.localhost/{platforms}"]));
        Assert.That(_rig.Requests.Select(request => request.Brands), Is.All.EqualTo(brands));
    }

    [Test]
    public async Task A_late_consent_dialog_is_answered_as_set_and_the_reloaded_page_is_read_to_its_end()
    {
        _rig.Consent = MyAdChoices.Engine.Configuration.ConsentChoice.Accept;
        _rig.Sightings = () => _rig.Urls.Count(url => url == "news.test/ad-false");
        _rig.Serve("news.test/story", """
            <div style="height:2000px"></div><p id=end>The end</p>
            <dialog id=wall>We use cookies for advertising. <button>Reject</button>
            <button onclick="sessionStorage.accepted = 1; location.reload()">Accept</button></dialog>
            <script>
            history.scrollRestoration = "manual";
            if (!sessionStorage.accepted) setTimeout(() => wall.showModal(), 500);
            else new IntersectionObserver(([end]) => end.isIntersecting && fetch(`/ad-${navigator.userActivation.hasBeenActive}`)).observe(end);
            </script>
            """);

        await _rig.RevisitAsync("news.test/story");

        Assert.That(_rig.Urls, Is.EqualTo(["news.test/story", "news.test/story", "news.test/ad-false"]));
    }

    [Test]
    public async Task The_page_is_scrolled_past_its_dialog_but_gets_no_gesture_window_or_download()
    {
        _rig.Serve("news.test/file", context =>
        {
            context.Response.Headers.ContentDisposition = "attachment; filename=revisit-download.bin";
            return context.Response.WriteAsync("bytes");
        });
        _rig.Serve("news.test/story", """
            <iframe src=/file></iframe><div style="height:3000px"></div><p id=end>The end</p>
            <script>
            fetch(`/confirmed-${confirm("Accept cookies?")}`);
            new IntersectionObserver(([end]) => {
              if (end.isIntersecting) {
                fetch(`/end-gesture-${navigator.userActivation.hasBeenActive}`);
                open("/window");
              }
            }).observe(document.getElementById("end"));
            </script>
            """);

        await _rig.RevisitAsync("news.test/story");

        Assert.That(_rig.Urls, Is.EquivalentTo(["news.test/story", "news.test/file", "news.test/confirmed-false", "news.test/end-gesture-false"]));
        var downloads = Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), "Downloads", "revisit-download.bin");
        Assert.That(downloads, Does.Not.Exist);
    }

    [Test]
    public async Task Loopback_is_reached_only_through_the_proxy_and_WebRTC_sends_nothing()
    {
        using var tcp = new TcpListener(IPAddress.Loopback, 0);
        using var udp = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        tcp.Start();
        _rig.Serve($"{tcp.LocalEndpoint}/story", $$"""
            <script>
            const peer = new RTCPeerConnection({ iceServers: [{ urls: "stun:{{udp.Client.LocalEndPoint}}" }] });
            peer.createDataChannel("data");
            peer.setLocalDescription().then(() => fetch("/gathering"));
            </script>
            """);

        await _rig.RevisitAsync($"{tcp.LocalEndpoint}/story");

        Assert.That(_rig.Urls, Does.Contain($"{tcp.LocalEndpoint}/gathering"));
        Assert.That((tcp.Pending(), udp.Available), Is.EqualTo((false, 0)));
    }

    [Test]
    public async Task A_browser_that_dies_during_a_revisit_is_replaced_for_the_next()
    {
        _rig.Serve("news.test/slow", context => Task.Delay(Timeout.Infinite, context.RequestAborted));
        _rig.Offer("news.test/slow");
        _rig.Offer("news.test/next");
        await Eventually.HoldsAsync(() => _rig.Urls.Contains("news.test/slow"), "the first revisit");

        using var browser = Process.GetProcessById(_rig.BrowserIds.Single());
        browser.Kill();
        await _rig.IdleAsync();

        Assert.That(_rig.Urls, Does.Contain("news.test/next"));
        Assert.That(_rig.BrowserIds, Has.Length.EqualTo(2));
        Assert.That(_rig.Revisitor.Status.Done, Is.EqualTo(1));
    }

    [Test]
    public async Task The_browser_starts_on_need_and_stops_when_idle()
    {
        Assert.That(_rig.ProfileFolder, Does.Not.Exist);
        await _rig.RevisitAsync("news.test/story");
        var process = $"/proc/{_rig.BrowserIds.Single()}";
        Assert.That(new[] { process, _rig.ProfileFolder }, Is.All.Matches<string>(Directory.Exists));

        await Eventually.HoldsAsync(
            () =>
            {
                _rig.Time.Advance(Revisitor.IdleStop);
                return !Directory.Exists(process) && !Directory.Exists(_rig.ProfileFolder);
            },
            "no browser and no profile");

        await _rig.RevisitAsync("news.test/again");
        await _rig.Revisitor.DisposeAsync();
        Assert.That(_rig.Urls, Does.Contain("news.test/again"));
        Assert.That($"/proc/{_rig.BrowserIds[1]}", Does.Not.Exist);
    }

    [Test]
    public async Task Forgetting_a_site_breaks_off_its_revisit()
    {
        var abandoned = new TaskCompletionSource();
        _rig.Serve("news.test/slow", context =>
        {
            context.RequestAborted.Register(abandoned.SetResult);
            return abandoned.Task;
        });
        _rig.Offer("news.test/slow");
        await Eventually.HoldsAsync(() => _rig.Urls.Contains("news.test/slow"), "the revisit");

        _rig.Revisitor.Forget("news.test");

        await Eventually.HoldsAsync(() => abandoned.Task.IsCompleted, "a closed connection");
        await _rig.IdleAsync();
        Assert.That(_rig.Revisitor.Status.Done, Is.Zero);
    }
}
