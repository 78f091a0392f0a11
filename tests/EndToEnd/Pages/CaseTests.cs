using System.Collections.Concurrent;
using System.Text.RegularExpressions;

namespace MyAdChoices.EndToEnd.Tests.Pages;

/// <summary>Compares each page of <c>Cases/</c> with itself loaded directly. Its <c>ads</c> meta tag says how many ads it has.</summary>
internal sealed partial class CaseTests
{
    // The pages spend their time waiting for their own timers, so several are open at once.
    private const int Windows = 4;

    private static readonly string[] Names = [.. Directory.GetFiles(CaseSite.Folder, "*.html").Select(Path.GetFileNameWithoutExtension).Order()];

    private static readonly string[] Placements =
        ["hydration", "nth-child", "quoted-reply", "own-globals", "layouts", "exits", "frames", "shadow-feed", "vignette", "skin-link"];

    private Rig _rig;
    private Dictionary<string, Task<string>> _faults;
    private ListedAd[] _ads;

    [OneTimeSetUp]
    public async Task LoadAllAsync()
    {
        _rig = await CaseSite.StartAsync();
        await _rig.Product.RunAsync("pause", "--site", CaseSite.DirectHost);
        _faults = await CompareAsync(OpenWindowAsync, Names, "test");
        _ads = await _rig.Product.AdsAsync();
    }

    [OneTimeTearDown]
    public async Task StopAsync() => await _rig.DisposeAsync();

    [TestCaseSource(nameof(Names))]
    public async Task A_page_loses_its_health_ads_and_nothing_else(string name)
    {
        var expected = int.Parse(AdCount().Match(await File.ReadAllTextAsync(Path.Combine(CaseSite.Folder, $"{name}.html"))).Value);

        Assert.That(await _faults[name], Is.Empty);
        Assert.That(_ads.Where(ad => ad.Site == $"{name}.test"), Has.Exactly(expected).Items);
    }

    [Test]
    public void The_site_is_the_selector_of_what_it_labels() =>
        Assert.That(_ads.Where(ad => ad.Site == "sponsored-feeds.test").Select(ad => ad.Selector), Is.Not.Empty.And.All.EqualTo("sponsored-feeds.test"));

    [Test]
    [Platform("Linux")]
    public async Task Overlays_are_placed_as_well_in_firefox()
    {
        await using var firefox = await Firefox.StartAsync(_rig.Product.ProxyPort);

        var faults = await CompareAsync(firefox.OpenWindowAsync, Placements, "firefox.test");

        Assert.That(await Task.WhenAll(faults.Values), Is.All.Empty);
    }

    // A context has a window of its own, and so is never a hidden tab.
    private async Task<Tab> OpenWindowAsync()
    {
        var page = await (await _rig.Browser.CreateBrowserContextAsync()).NewPageAsync();
        return new Tab(url => page.GoToAsync(url, timeout: 120_000), page.EvaluateExpressionAsync<string>, () => Screen.OfAsync(page));
    }

    private static async Task<Dictionary<string, Task<string>>> CompareAsync(Func<Task<Tab>> open, string[] names, string ending)
    {
        var faults = new Dictionary<string, Task<string>>();
        var waiting = new ConcurrentQueue<string>(names);
        await Task.WhenAll(Enumerable.Range(0, Windows).Select(async _ =>
        {
            var page = await open();
            while (waiting.TryDequeue(out var name))
            {
                var comparing = CompareAsync(page, name, $"{name}.{ending}");
                lock (faults)
                {
                    faults[name] = comparing;
                }

                await ((Task)comparing).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }

            await page.GoToAsync("about:blank");
        }));
        return faults;
    }

    /// <summary>What differs and should not, in words.</summary>
    private static async Task<string> CompareAsync(Tab page, string name, string host)
    {
        await LoadAsync(page, $"https://{CaseSite.DirectHost}/{name}.html", settleMilliseconds: 700);
        var (direct, directCheck) = (await page.ScreenAsync(), await CheckAsync(page));
        Assert.That(new[] { CaseSite.Yellow, CaseSite.Magenta, CaseSite.Cyan }.Sum(direct.CountOf), Is.Positive, $"{name} shows something");

        // Long enough for a slot or a background to have been taken for an ad.
        await LoadAsync(page, $"https://{host}/{name}.html", settleMilliseconds: 1500);
        return await Eventually.ReadAsync(
            async () =>
            {
                var (screen, check) = (await page.ScreenAsync(), await CheckAsync(page));
                bool Keeps(int colour, double share) => screen.CountOf(colour) >= direct.CountOf(colour) * share;
                return string.Concat(
                    screen.CountOf(CaseSite.Yellow) > 0 ? $"{name} shows a health ad. " : "",
                    direct.CountOf(CaseSite.Yellow) > 0 && !screen.ShowsAnyBadge() ? $"{name} has no badge. " : "",
                    Keeps(CaseSite.Magenta, 0.95) ? "" : $"{name} hides another ad. ",
                    Keeps(CaseSite.Cyan, 0.995) ? "" : $"{name} hides content. ",
                    Keeps(CaseSite.Green, 0.95) ? "" : $"{name} hides a control. ",
                    check == directCheck ? "" : $"{name} gives {check}, not {directCheck}.");
            },
            faults => faults.Length == 0, "no faults");
    }

    /// <summary>A page with more to do after loading sets <c>isBusy</c> meanwhile.</summary>
    private static async Task LoadAsync(Tab page, string url, int settleMilliseconds)
    {
        await page.GoToAsync(url);
        await Task.Delay(settleMilliseconds);
        await Eventually.HoldsAsync(
            async () => await page.EvaluateAsync("String(window.isBusy || [...document.querySelectorAll('video')].some(video => !video.currentTime))") == "false",
            $"{url} to be done");
    }

    private static Task<string> CheckAsync(Tab page) => page.EvaluateAsync("window.check ? check() + JSON.stringify(check()) : ''");

    [GeneratedRegex("""(?<=name="ads" content=")\d+""")]
    private static partial Regex AdCount();
}
