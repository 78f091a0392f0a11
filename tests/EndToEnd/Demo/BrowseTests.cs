using MyAdChoices.DemoWeb;
using MyAdChoices.EndToEnd.Tests.Harness;

namespace MyAdChoices.EndToEnd.Tests.Demo;

[Platform("Linux")]
internal sealed class BrowseTests
{
    [Test]
    public async Task Browse_opens_a_profile_that_trusts_the_proxy_with_the_dashboard_signed_in([Values] bool serviceAlreadyRuns)
    {
        using var window = new WindowedBrowser();
        await using var web = await DemoWebServer.StartAsync();
        await using var product = new Product(web, $"Revisit:Browser={window.Executable}");
        await (serviceAlreadyRuns ? product.StartAsync() : Task.CompletedTask);
        var publisher = web.Publishers[0];

        var browsing = product.TryAsync("browse", publisher.Host);
        var browser = await window.AttachAsync();
        try
        {
            var dashboard = await WindowedBrowser.TabAsync(browser, "http://127.0.0.1:");
            Assert.That(await dashboard.EvaluateExpressionAsync<int>("fetch('/').then(reply => reply.status)"), Is.EqualTo(200));
            await product.AdsAsync(ads => ads.Any(ad => ad.Site == publisher.Host), "an ad from the page that was named");
            Assert.That(window.Profile, Does.StartWith(product.DataDir));
            Assert.That(window.Arguments, Has.None.Contains("ticket"));
        }
        finally
        {
            await browser.CloseAsync();
        }

        Assert.That(await browsing, Has.Property("ExitCode").Zero.And.Property("Error").Empty);
        Assert.That(File.Exists(Path.Combine(product.DataDir, "service.json")), Is.EqualTo(serviceAlreadyRuns));
    }

    [Test]
    public async Task Browse_ends_when_the_browser_is_closed_at_once()
    {
        await using var web = await DemoWebServer.StartAsync();
        await using var product = new Product(web, "Revisit:Browser=/bin/true");

        Assert.That((await product.TryAsync("browse")).ExitCode, Is.Zero);
    }

    [Test]
    public async Task Browse_serves_a_browser_that_was_already_open_until_that_closes()
    {
        using var window = new WindowedBrowser();
        await using var web = await DemoWebServer.StartAsync();
        await using var product = new Product(web, $"Revisit:Browser={window.Executable}");
        await product.StartAsync();
        await product.RunAsync("browse");
        var browser = await window.AttachAsync();
        await product.KillAsync();

        var browsing = product.TryAsync("browse", web.Publishers[0].Host);
        try
        {
            await WindowedBrowser.TabAsync(browser, web.Publishers[0].Url);

            // Longer than it takes to notice a closed profile.
            await Task.WhenAny(browsing, Task.Delay(TimeSpan.FromSeconds(5)));
            Assert.That(browsing.IsCompleted, Is.False);
        }
        finally
        {
            await browser.CloseAsync();
        }

        Assert.That((await browsing).ExitCode, Is.Zero);
    }

    [TestCase("file:///etc/hosts", "/bin/false", 2, "is not a web address")]
    [TestCase("slowtrack.test", "no-such-browser", 1, "no-such-browser, which was not found")]
    [TestCase("slowtrack.test", "/bin/false", 1, "exit code 1|no display")]
    public async Task What_cannot_be_opened_gives_one_line(string url, string browser, int exitCode, string cause)
    {
        await using var web = await DemoWebServer.StartAsync();
        await using var product = new Product(web, $"Revisit:Browser={browser}");

        var result = await product.TryAsync("browse", url);

        Assert.That(result.ExitCode, Is.EqualTo(exitCode));
        Assert.That(result.Error.TrimEnd(), Does.Match(cause).And.Not.Contain("\n"));
    }
}
