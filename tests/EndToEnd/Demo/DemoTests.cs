using System.Diagnostics;
using System.Text.Json;
using MyAdChoices.EndToEnd.Tests.Harness;
using PuppeteerSharp;

namespace MyAdChoices.EndToEnd.Tests.Demo;

[Platform("Linux")]
internal sealed class DemoTests
{
    private const string TourPage = "https://pottingshed.test/tour";

    private TemporaryFolder _home;
    private Process _demo;

    [SetUp]
    public void CreateHome() => _home = new TemporaryFolder();

    [TearDown]
    public void Stop()
    {
        _demo.Kill(entireProcessTree: true);
        _demo.Dispose();
        _home.Dispose();
    }

    /// <summary>With DEMO_SCREENSHOT set to a file, this also takes the README's picture.</summary>
    [Test]
    public async Task With_no_display_the_printed_command_shows_all_four_classes_and_a_mask()
    {
        var printed = await StartAsync(display: "", TestChromium.Executable);
        var command = printed.Single(line => line.Contains("--proxy-server", StringComparison.Ordinal)).Trim().Split(' ');
        var folder = printed.Single(line => line.StartsWith("Commands:", StringComparison.Ordinal)).Split(' ')[^1];

        await using (var browser = await TestChromium.LaunchAsync(command[1..^1]))
        {
            var page = await browser.NewPageAsync();
            await page.GoToAsync(command[^1], timeout: 120_000);
            await Eventually.HoldsAsync(() => page.Url == TourPage, "the tour");
            await ExpectTourAsync(page, folder);

            var cookies = await page.GetCookiesAsync("https://adorbit.test/");
            Assert.That(cookies.Select(cookie => cookie.Value), Is.EqualTo(["reader"]));
            if (Environment.GetEnvironmentVariable("DEMO_SCREENSHOT") is { Length: > 0 } file)
            {
                await page.ScreenshotAsync(file);
            }
        }

        using var terminating = Process.Start("/bin/sh", ["-c", $"kill -TERM {_demo.Id}"]);
        await AssertEndsLeavingNothingAsync();
    }

    [Test]
    public async Task With_a_display_it_opens_the_tour_and_the_dashboard_and_ends_with_the_browser()
    {
        using var window = new WindowedBrowser();
        await StartAsync(display: ":99", window.Executable);
        var browser = await window.AttachAsync();

        await WindowedBrowser.TabAsync(browser, TourPage);
        await WindowedBrowser.TabAsync(browser, "http://127.0.0.1:");
        await browser.CloseAsync();

        await AssertEndsLeavingNothingAsync();
    }

    private static async Task ExpectTourAsync(IPage page, string folder)
    {
        (string Advertiser, string Class, Badge Badge, bool Masked)[] tour =
        [
            ("fernandtrowel.test", "not-interest-based", Badge.Green, false),
            ("railrover.test", "interest-based", Badge.Red, false),
            ("stridewell.test", "retargeted", Badge.Red, false),
            ("brightmolar.test", "not-interest-based", Badge.Green, true),
            ("4417.test", "undecided", Badge.Orange, false),
        ];
        await Eventually.ReadAsync(
            () => LatestAdsAsync(folder, tour.Length),
            ads => ads.Select(ad => (ad.Advertiser, ad.Class)).ToHashSet().SetEquals(tour.Select(ad => (ad.Advertiser, ad.Class))),
            "the tour's five verdicts");
        foreach (var (slot, ad) in tour.Index())
        {
            await Screen.ExpectAsync(page, $"#slot-{slot}", ad.Badge, ad.Masked);
        }
    }

    private static async Task<ListedAd[]> LatestAdsAsync(string folder, int count)
    {
        using var listing = Process.Start(new ProcessStartInfo(Product.Executable, ["ads", "--json", "--data-dir", folder]) { RedirectStandardOutput = true });
        return JsonSerializer.Deserialize<ListedAd[]>(await listing.StandardOutput.ReadToEndAsync(), JsonSerializerOptions.Web)[..count];
    }

    /// <summary>Returns what the demo printed until it was ready.</summary>
    private async Task<List<string>> StartAsync(string display, string browser)
    {
        string[] arguments = ["demo", "--data-dir", _home.File("own-data"), "--set", $"Revisit:Browser={browser}", "--set", "Revisit:Ratio=0"];
        _demo = Process.Start(new ProcessStartInfo(Product.Executable, arguments)
        {
            RedirectStandardOutput = true,
            Environment = { ["DISPLAY"] = display, ["WAYLAND_DISPLAY"] = "", ["TMPDIR"] = _home.Path },
        });
        var printed = new List<string>();
        while (!printed.Exists(line => line.Contains("Ctrl+C", StringComparison.Ordinal)))
        {
            var line = await _demo.StandardOutput.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(4));
            printed.Add(line ?? throw new InvalidOperationException("The demo ended."));
        }

        return printed;
    }

    private async Task AssertEndsLeavingNothingAsync()
    {
        await _demo.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(1));
        Assert.That(_demo.ExitCode, Is.Zero);
        Assert.That(Directory.GetDirectories(_home.Path).Select(Path.GetFileName), Has.None.Match("myadchoices-demo-|own-data"));
    }
}
