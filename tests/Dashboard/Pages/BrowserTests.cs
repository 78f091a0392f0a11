using Deque.AxeCore.Commons;
using PuppeteerSharp;

namespace MyAdChoices.Dashboard.Tests.Pages;

/// <summary>With DASHBOARD_SCREENSHOTS set to a folder, a picture of each page is saved there.</summary>
internal sealed class BrowserTests
{
    private const string Audit = """
        async () => [
          ...(await axe.run({ resultTypes: ["violations"] })).violations
            .map(found => `${found.impact} ${found.id}: ${found.nodes[0].html}`),
          ...[...document.querySelectorAll(".card .site")]
            .filter(name => name.getBoundingClientRect().right > name.closest(".card").getBoundingClientRect().right)
            .map(name => `a name leaves its card: ${name.innerText}`),
          ...(document.documentElement.scrollWidth > innerWidth ? ["scrolls sideways"] : []),
        ]
        """;

    // Colour does not change the layout, so the first two cover both.
    private static readonly (string Scheme, int Width)[] Views = [("light", 1280), ("dark", 360), ("dark", 1280), ("light", 360)];

    private IBrowser _browser;

    [OneTimeSetUp]
    public async Task StartAsync() => _browser = await TestChromium.LaunchAsync();

    [OneTimeTearDown]
    public async Task StopAsync() => await _browser.DisposeAsync();

    [Test]
    public async Task No_page_breaks_an_accessibility_rule_or_its_own_content_policy([Values("empty", "full")] string state)
    {
        await using var dashboard = await RunningDashboard.StartAsync(historySize: state == "full" ? 1500 : 0);
        if (state == "full")
        {
            await dashboard.SubmitAsync("/policy/add", "topic=health-fitness", "topic=personal-finance");
            await dashboard.SubmitAsync("/policy/add", "class=retargeted");
            await dashboard.SubmitAsync("/policy/add", "action=allow", "topic=health-fitness/cancer");
            await dashboard.SubmitAsync("/tunnels/add", "site=intranet.test");
            await dashboard.SubmitAsync("/corrections/set", "site=railshop.test", "topic=travel/trains");
        }

        await using var page = await NewPageAsync();
        List<string> problems = [];
        page.Console += (_, message) => problems.AddRange(message.Message.Text.Contains("Content Security", StringComparison.Ordinal) ? [message.Message.Text] : []);
        page.PageError += (_, error) => problems.Add(error.Message);

        await page.GoToAsync(dashboard.Url("/"));
        problems.AddRange(await AuditAsync(page, $"{state}-signed-out"));
        await page.GoToAsync(dashboard.SignInUrl());
        foreach (var path in EveryPage.Paths)
        {
            await page.GoToAsync(dashboard.Url(path));
            problems.AddRange(await AuditAsync(page, state + path.Split('?')[0].Replace('/', '-')));
        }

        Assert.That(problems, Is.Empty, string.Join('\n', problems));
    }

    [Test]
    public async Task A_rule_is_searched_for_previewed_and_saved_by_keyboard()
    {
        await using var dashboard = await RunningDashboard.StartAsync(historySize: 300);
        var travelAds = dashboard.Engine.History.Ads().Count(ad => ad.Topic.StartsWith("travel/", StringComparison.Ordinal));
        await using var page = await NewPageAsync();
        await page.GoToAsync(dashboard.SignInUrl("/policy/rule"));

        await page.TypeAsync("#topic-search", "travel");
        await Eventually.HoldsAsync(
            async () =>
            {
                await page.Keyboard.PressAsync("Tab");
                return await page.EvaluateExpressionAsync<bool>("document.activeElement.value === 'travel'");
            },
            "Tab to reach the topic");
        await page.Keyboard.PressAsync("Space");
        await ExpectTextAsync(page, $"It matches {travelAds} of your last 300 ads");
        await Task.WhenAll(page.WaitForNavigationAsync(), page.Keyboard.PressAsync("Enter"));

        await ExpectTextAsync(page, "Rule saved: Block ads about Travel.");
    }

    [Test]
    public async Task An_open_page_takes_up_new_ads_by_itself()
    {
        await using var dashboard = await RunningDashboard.StartAsync(historySize: 5);
        var history = dashboard.Engine.History;
        await using var page = await NewPageAsync();

        await page.GoToAsync(dashboard.SignInUrl("/ads/late"));
        history.SaveAd(history.Ads()[0] with { Id = "late", Reason = "The verdict came late." });
        await ExpectTextAsync(page, "The verdict came late.");

        await page.GoToAsync(dashboard.Url("/ads"));
        await page.TypeAsync("[name=search]", "half-typed");
        history.SaveAd(history.Ads()[0] with { Id = "new", Advertiser = "newcomer.test" });
        await ExpectTextAsync(page, "newcomer.test");
        Assert.That(await page.EvaluateExpressionAsync<string>("document.activeElement.value"), Is.EqualTo("half-typed"));
    }

    [Test]
    public async Task Pickers_take_everyday_words_and_Back_and_an_ended_pause_leave_nothing_stale()
    {
        await using var dashboard = await RunningDashboard.StartAsync(historySize: 5);
        await using var page = await NewPageAsync();
        await page.GoToAsync(dashboard.SignInUrl("/policy/rule"));
        await page.TypeAsync("#topic-search", "casino");
        await page.WaitForSelectorAsync("[value='hobbies-interests/gambling']", new WaitForSelectorOptions { Visible = true });
        await ExpectTextAsync(page, "Tick Gambling under Subjects");

        dashboard.Engine.Pauses.Start("clinic.test", duration: null);
        await page.GoToAsync(dashboard.Url("/settings"));
        await page.TypeAsync("#corrections [type=search]", "railway");
        await page.WaitForFunctionAsync("() => document.querySelector('#corrections select').value === 'travel/trains'");
        await ExpectTextAsync(page, "clinic.test");
        dashboard.Engine.Pauses.End("clinic.test");
        await page.WaitForFunctionAsync("() => !document.querySelector('#pause').innerText.includes('clinic.test')");

        await page.GoToAsync(dashboard.Url("/ads"));
        await page.TypeAsync("[name=search]", "nothing");
        await Task.WhenAll(page.WaitForNavigationAsync(), page.Keyboard.PressAsync("Enter"));
        await ExpectTextAsync(page, "No ad matches");
        await page.EvaluateExpressionAsync("history.back()");
        await page.WaitForFunctionAsync("() => document.querySelector('.why') && document.querySelector('[name=search]').value === ''");
    }

    private static Task<IJSHandle> ExpectTextAsync(IPage page, string text) =>
        page.WaitForFunctionAsync("text => document.body?.innerText.includes(text)", text);

    private static async Task<List<string>> AuditAsync(IPage page, string name)
    {
        await page.EvaluateExpressionAsync(new BundledAxeScriptProvider().GetScript() + ";0");
        List<string> problems = [];
        var folder = Environment.GetEnvironmentVariable("DASHBOARD_SCREENSHOTS");
        foreach (var (scheme, width) in folder is null ? Views[..2] : Views)
        {
            await page.SetViewportAsync(new ViewPortOptions { Width = width, Height = 800 });
            await page.EmulateMediaFeaturesAsync([new MediaFeatureValue { MediaFeature = MediaFeature.PrefersColorScheme, Value = scheme }]);
            if (folder is not null)
            {
                await page.ScreenshotAsync(Path.Combine(Directory.CreateDirectory(folder).FullName, $"{name}.{scheme}.{width}.png"), new ScreenshotOptions { FullPage = true });
            }

            problems.AddRange((await page.EvaluateFunctionAsync<string[]>(Audit)).Select(problem => $"{name}, {scheme}, {width}: {problem}"));
        }

        return problems;
    }

    private async Task<IPage> NewPageAsync()
    {
        var page = await _browser.NewPageAsync();
        page.DefaultTimeout = page.DefaultNavigationTimeout = 120_000;
        return page;
    }
}
