using MyAdChoices.DemoWeb;
using MyAdChoices.EndToEnd.Tests.Pages;
using PuppeteerSharp;

namespace MyAdChoices.EndToEnd.Tests.Script;

/// <summary>Runs the unit tests of the script's modules in Chromium, since they need its layout. No service takes part.</summary>
internal sealed class ModuleTests
{
    private const string Folder = "tests/EndToEnd/Script";

    private static readonly string[] Files = [.. Directory.GetFiles(Path.Combine(CaseSite.Repository, Folder), "*.test.js").Select(Path.GetFileName).Order()];

    private DemoWebServer _web;
    private IBrowser _browser;

    [OneTimeSetUp]
    public async Task StartAsync()
    {
        _web = await DemoWebServer.StartAsync();
        _web.AnswerFirst = context => CaseSite.SendFile(context, CaseSite.Repository + context.Request.Path);
        _browser = await TestChromium.LaunchAsync($"--host-resolver-rules=\"MAP * 127.0.0.1:{_web.Port}\"", "--no-proxy-server", "--ignore-certificate-errors");
    }

    [OneTimeTearDown]
    public async Task StopAsync()
    {
        await _browser.DisposeAsync();
        await _web.DisposeAsync();
    }

    [TestCaseSource(nameof(Files))]
    public async Task The_modules_pass(string file)
    {
        await using var page = await _browser.NewPageAsync();
        await page.GoToAsync($"https://paper.test/{Folder}/page.html", timeout: 120_000);

        var outcomes = await page.EvaluateFunctionAsync<string[]>("async file => (await import(`./${file}`), (await import('./runner.js')).run())", file);

        Assert.That(outcomes, Is.Not.Empty.And.All.StartsWith("passed: "));
    }
}
