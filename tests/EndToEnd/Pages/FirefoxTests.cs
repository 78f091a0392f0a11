using System.Diagnostics;
using System.Drawing;
using Microsoft.AspNetCore.Http;
using MyAdChoices.DemoWeb;

namespace MyAdChoices.EndToEnd.Tests.Pages;

[Platform("Linux")]
internal sealed class FirefoxTests
{
    [Test]
    public async Task Firefox_shows_masks_while_trusting_the_ca_through_its_own_store()
    {
        await using var web = await DemoWebServer.StartAsync();
        await using var product = new Product(web);
        using var home = new TemporaryFolder();
        await product.RunAsync("policy", "add", "block", "--topic", "health-fitness");
        await product.StartAsync();
        var profile = await MakeProfileAsync(home, product);
        var mayFinishLoading = ServeAds(web);

        // Firefox takes its screenshot when the page has loaded, which the page puts off until the verdicts are in.
        var firefox = RunAsync(home, TestChromium.OnPath("firefox-esr", "firefox") ?? "firefox",
            "--headless", "--no-remote", "--profile", profile, "--window-size=1280,600", "--screenshot", home.File("shot.png"), "https://paper.test/");
        try
        {
            await product.AdsAsync(ads => ads.Count(ad => ad.Masked) == 3 && ads.Any(ad => ad is { Masked: false, Topic: not null }), "four verdicts");
            await Task.Delay(TimeSpan.FromSeconds(8));
        }
        finally
        {
            mayFinishLoading.SetResult();
            await firefox;
        }

        var screen = new Screen(await File.ReadAllBytesAsync(home.File("shot.png")));
        Assert.That(
            Enumerable.Range(0, 4).Select(slot => screen.LookOf(new Rectangle(slot * 300, 0, 300, 250))),
            Is.EqualTo(new[] { true, true, true, false }.Select(masked => new Look(Badge.Orange, masked))));
    }

    private static TaskCompletionSource ServeAds(DemoWebServer web)
    {
        var network = web.Networks[0].Host;
        string Creative(string advertiser) =>
            $"<body style='margin:0'><a style='display:block;height:250px;background:#eef' href='https://{network}/click?adurl=https%3A%2F%2F{advertiser}%2Fwelcome'>Offer</a>";
        void Serve(string host, string path, string html) => web.Serve(host, path, context =>
        {
            context.Response.ContentType = "text/html";
            return context.Response.WriteAsync(html);
        });

        Serve(network, "/health", Creative("brightmolar.test"));
        Serve(network, "/hotel", Creative("lanternhotels.test"));
        Serve("paper.test", "/", $$"""
            <!doctype html><style>body{margin:0}iframe{float:left;width:300px;height:250px;border:0}</style>
            <iframe src="https://{{network}}/health"></iframe><iframe sandbox srcdoc="{{Creative("ironleafgym.test")}}"></iframe>
            <iframe id="friendly"></iframe><iframe src="https://{{network}}/hotel"></iframe><img src="/wait" width="1" height="1">
            <script>const inner = friendly.contentDocument; inner.open(); inner.write("{{Creative("glucosteady.test")}}"); inner.close();</script>
            """);
        var mayFinishLoading = new TaskCompletionSource();
        web.Serve("paper.test", "/wait", _ => mayFinishLoading.Task);
        return mayFinishLoading;
    }

    private static async Task<string> MakeProfileAsync(TemporaryFolder home, Product product)
    {
        var profile = Directory.CreateDirectory(home.File("profile")).FullName;
        await File.WriteAllTextAsync(home.File("ca.pem"), await product.RunAsync("ca", "export"));
        await RunAsync(home, "certutil", "-N", "-d", $"sql:{profile}", "--empty-password");
        await RunAsync(home, "certutil", "-A", "-d", $"sql:{profile}", "-n", "MyAdChoices", "-t", "C,,", "-i", home.File("ca.pem"));
        await File.WriteAllTextAsync(Path.Combine(profile, "user.js"), $"""
            user_pref("network.proxy.type", 1);
            user_pref("network.proxy.http", "127.0.0.1");
            user_pref("network.proxy.http_port", {product.ProxyPort});
            user_pref("network.proxy.ssl", "127.0.0.1");
            user_pref("network.proxy.ssl_port", {product.ProxyPort});
            user_pref("network.proxy.failover_direct", false);
            user_pref("network.proxy.allow_bypass", false);
            user_pref("network.dns.forceResolve", "127.0.0.1");
            user_pref("extensions.enabledScopes", 0);
            """);
        return profile;
    }

    private static async Task RunAsync(TemporaryFolder home, string program, params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(program, arguments)
        {
            Environment = { ["HOME"] = home.Path },
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });
        try
        {
            var output = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync()).WaitAsync(TimeSpan.FromMinutes(3));
            await process.WaitForExitAsync();
            Assert.That(process.ExitCode, Is.Zero, string.Concat(output));
        }
        finally
        {
            process.Kill(entireProcessTree: true);
        }
    }
}
