using Microsoft.AspNetCore.Http;

namespace MyAdChoices.EndToEnd.Tests.Pages;

internal sealed class BusyPageTests
{
    private const int AdsPerTab = 120;

    [Test]
    public async Task Three_tabs_of_ads_with_slow_landings_are_all_masked_and_recorded_under_a_selector_rule()
    {
        await using var rig = await Rig.StartAsync();
        await rig.Product.RunAsync("policy", "add", "block", "--selector", rig.Web.Networks[0].Host);
        foreach (var site in new[] { "one", "two", "three" })
        {
            var advertisers = Enumerable.Range(0, AdsPerTab).Select(number => $"{site}-shop{number}.test").ToList();
            advertisers.ForEach(advertiser => rig.Web.Serve(advertiser, "/", async context =>
            {
                await Task.Delay(TimeSpan.FromSeconds(9), context.RequestAborted);
                await context.Response.WriteAsync("<title>Shop</title>");
            }));
            var ads = advertisers.Select(advertiser => $"<div><a href='{rig.ClickUrlTo($"https://{advertiser}/")}'>Offer</a></div>");
            var page = await rig.OpenAsync(rig.Serve($"https://{site}.test/", $$"""
                <!doctype html><style>body{margin:0} div{float:left;margin:2px} a{display:block;width:120px;height:70px;background:#f0f}</style>{{string.Concat(ads)}}
                """));

            var corners = await page.EvaluateExpressionAsync<int[][]>("[...document.querySelectorAll('body a')].map(ad => [ad.offsetLeft, ad.offsetTop])");
            var boxes = Array.ConvertAll(corners, corner => new System.Drawing.Rectangle(corner[0], corner[1], 120, 70));
            await Eventually.ReadAsync(
                async () => await Screen.OfAsync(page) is var screen ? boxes.Count(box => IsMasked(screen, box)) : 0,
                masked => masked == AdsPerTab, "every ad of the tab masked");
        }

        var listed = await rig.Product.AdsAsync(ads => ads.Length == 3 * AdsPerTab, "every ad's record");
        Assert.That(listed.Where(ad => !ad.Masked), Is.Empty);
    }

    // An ad that is only covered has no badge. On ads this small, the badge and its label take a good share of the mask.
    private static bool IsMasked(Screen screen, System.Drawing.Rectangle ad) => screen.DarkShare(ad) > 0.75 && screen.LookOf(ad).Badge != Badge.None;
}
