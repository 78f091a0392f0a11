using System.Runtime.Versioning;
using Microsoft.AspNetCore.Http;
using MyAdChoices.DemoWeb;

namespace MyAdChoices.EndToEnd.Tests.Installation;

/// <summary>Real browsers, with no flag that overrides their certificate checks, sent to the proxy by its PAC file.</summary>
[Platform("Linux")]
[SupportedOSPlatform("linux")]
internal sealed class BrowserTrustTests
{
    private const string Site = "trust-check.test";

    private DemoWebServer _web;
    private Product _product;
    private Account _account;
    private int _loads;

    private string PacAddress => $"http://127.0.0.1:{_product.DashboardPort}/proxy.pac";

    [SetUp]
    public async Task StartAsync()
    {
        _web = await DemoWebServer.StartAsync();
        _product = new Product(_web);
        _account = new Account("certutil");
        await _product.StartAsync();
    }

    [TearDown]
    public async Task StopAsync()
    {
        await _product.DisposeAsync();
        await _web.DisposeAsync();
        _account.Dispose();
    }

    [Test]
    public async Task Chromium_accepts_the_proxy_after_trust_and_refuses_it_after_untrust()
    {
        await ChangeAsync("trust");
        Assert.That(await ChromiumAsync(), Does.Contain("Served through the proxy"));

        await ChangeAsync("untrust");
        await RestartAsync();
        Assert.That(await ChromiumAsync(), Does.Contain("ERR_CERT_AUTHORITY_INVALID"));
    }

    [Test]
    public async Task Firefox_accepts_the_proxy_after_trust_and_refuses_it_after_untrust()
    {
        var profile = _account.Folder("home/.mozilla/firefox/test.default");
        await File.WriteAllTextAsync(Path.Combine(profile, "prefs.js"), "");

        await ChangeAsync("trust");
        Assert.That(await FirefoxAsync(profile), Is.EqualTo("accepted"));

        await ChangeAsync("untrust");
        await RestartAsync();
        Assert.That(await FirefoxAsync(profile), Is.EqualTo("refused"));
    }

    private async Task ChangeAsync(string verb)
    {
        var result = await _account.RunProductAsync("ca", verb, "--data-dir", _product.DataDir);
        Assert.That(result.ExitCode, Is.Zero, result.Error);
    }

    private async Task RestartAsync()
    {
        await _product.KillAsync();
        await _product.StartAsync();
    }

    private string NewPage()
    {
        var path = $"/{++_loads}";
        _web.Serve(Site, path, context =>
        {
            context.Response.ContentType = "text/html";
            context.Response.Headers.AccessControlAllowOrigin = "*";
            return context.Response.WriteAsync("<!doctype html><p>Served through the proxy");
        });
        return $"https://{Site}{path}";
    }

    private async Task<string> ChromiumAsync()
    {
        var result = await _account.RunProgramAsync(TestChromium.Executable,
        [
            "--headless", "--disable-gpu", "--disable-background-networking", "--disable-component-update", "--no-first-run", "--password-store=basic",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", $"--proxy-pac-url={PacAddress}",
            $"--user-data-dir={_account.Folder($"chromium-{_loads}")}",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(), "--dump-dom", NewPage(),
        ]);
        return result.Output + result.Error;
    }

    /// <summary>Firefox cannot print a page, so a plain HTTP page, which needs no trust, tries the HTTPS one and reports back.</summary>
    private async Task<string> FirefoxAsync(string profile)
    {
        var outcome = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        await using var reporter = await Reporter.StartAsync(NewPage(), outcome);
        await File.WriteAllTextAsync(Path.Combine(profile, "user.js"), $"""
            user_pref("network.proxy.type", 2);
            user_pref("network.proxy.autoconfig_url", "{PacAddress}");
            user_pref("network.proxy.failover_direct", false);
            user_pref("network.proxy.allow_bypass", false);
            user_pref("network.dns.forceResolve", "127.0.0.1");
            user_pref("network.trr.mode", 5);
            user_pref("network.captive-portal-service.enabled", false);
            user_pref("network.connectivity-service.enabled", false);
            user_pref("toolkit.startup.max_resumed_crashes", -1);
            user_pref("browser.sessionstore.resume_from_crash", false);
            """);
        using var firefox = _account.StartProgram(
            Account.Find("firefox-esr", "firefox"), "--headless", "--no-remote", "--profile", profile, reporter.Urls.Single());
        try
        {
            firefox.BeginOutputReadLine();
            firefox.BeginErrorReadLine();
            return await outcome.Task.WaitAsync(TimeSpan.FromMinutes(3));
        }
        finally
        {
            firefox.Kill(entireProcessTree: true);
            await firefox.WaitForExitAsync();
        }
    }
}
