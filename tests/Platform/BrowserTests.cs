using System.Text.Json;

namespace MyAdChoices.Platform.Tests;

internal sealed class BrowserTests
{
    [Test]
    [Platform("Linux")]
    public void A_configured_browser_is_used_or_none_is()
    {
        using var test = new TestMachine();
        var (chromium, other) = (test.StandIn("bin/chromium"), test.StandIn("bin/other"));
        File.WriteAllText(test.PathOf("bin/google-chrome"), "not executable");
        File.CreateSymbolicLink(test.PathOf("bin/google-chrome-stable"), test.PathOf("gone"));
        string Find(string configured) => BrowserLocator.Find(configured, test.Variables.GetValueOrDefault, windows: false);

        Assert.That(new[] { null, " ", "other", $"\"{other}\"" }.Select(Find), Is.EqualTo(new[] { chromium, chromium, other, other }));
        Assert.That(new[] { "none", test.PathOf("none"), test.PathOf("bin"), "a\0b" }.Select(Find), Is.All.Null);
    }

    [Test]
    [Platform("Linux")]
    public void A_snap_gets_its_profiles_where_it_may_open_them()
    {
        using var test = new TestMachine();
        var (snap, wrapper) = (test.StandIn("snap/bin/chromium"), test.StandIn("bin/chromium-browser", "exec /snap/bin/chromium \"$@\""));
        var link = File.CreateSymbolicLink(test.PathOf("bin/link"), snap).FullName;
        string Folder(string browser, string wanted) => SnapBrowser.ProfileFolder(browser, test.PathOf(wanted), test.PathOf("home"));

        Assert.That(new[] { snap, wrapper, link }.Select(browser => Folder(browser, "home/.local/profile")).Distinct().Single(),
            Does.StartWith(test.PathOf("home/snap/chromium/common/myadchoices/profile-")));
        Assert.That(Folder(snap, "one/profile"), Is.Not.EqualTo(Folder(snap, "two/profile")));
        Assert.That(Folder(test.StandIn("bin/chrome"), "data/profile"), Is.EqualTo(test.PathOf("data/profile")));
    }

    [Test]
    public void Edge_is_found_where_Windows_installs_it()
    {
        using var folder = new TemporaryFolder();
        var edge = Path.Combine(Directory.CreateDirectory(folder.File("Microsoft/Edge/Application")).FullName, "msedge.exe");
        File.WriteAllText(edge, "");
        Assert.That(BrowserLocator.Find(null, name => name == "ProgramFiles(x86)" ? folder.Path : null, windows: true), Is.EqualTo(edge));
    }

    [Test]
    public void Only_web_addresses_are_opened([Values("file:///nowhere", "no-such-program", "--help")] string address) =>
        Assert.That(() => BrowserLocator.OpenInDefaultBrowser(address), Throws.ArgumentException);

    [Test]
    public void The_pac_file_sends_local_hosts_direct_and_falls_back_to_direct()
    {
        string[] local =
        [
            "localhost", "app.localhost", "LOCALHOST.", "printer", "nas.local", "router.home.arpa", "127.0.0.1", "10.1.2.3", "172.31.0.1",
            "192.168.1.1", "169.254.1.1", "100.100.1.1", "::1", "[::1]", "fd12:3456::1", "fe80::1",
        ];
        string[] remote = ["news.test", "overlay.myadchoices.invalid", "10.news.test", "local.test", "172.32.0.1", "100.128.0.1", "2001:db8::1", "fd.test"];
        var script =
            $"{ProxyAutoConfig.Script(9470)}\nfor (const host of {JsonSerializer.Serialize(local.Concat(remote))}) console.log(FindProxyForURL('', host));";

        var answers = Machine.Current.Run("node", "-e", script).OrThrow("").Split('\n', StringSplitOptions.RemoveEmptyEntries);

        Assert.That(answers, Is.EqualTo(local.Select(_ => "DIRECT").Concat(remote.Select(_ => "PROXY 127.0.0.1:9470; DIRECT"))));
    }
}
