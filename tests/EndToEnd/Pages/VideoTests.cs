using PuppeteerSharp;

namespace MyAdChoices.EndToEnd.Tests.Pages;

/// <summary>Video.js plays an ad that comes through a VAST wrapper, from a host on no list, in the element that plays the programme.</summary>
internal sealed class VideoTests
{
    private const string IsMuted = "document.querySelector('video').muted";

    [Test]
    public async Task A_preroll_and_a_midroll_are_masked_and_muted_and_the_programme_is_neither()
    {
        await using var rig = await CaseSite.StartAsync();
        await using var page = await rig.OpenAsync("https://television.test/parts/player.html");

        foreach (var start in new[] { "void player.play()", "playAd()" })
        {
            await page.EvaluateExpressionAsync(start);
            await ExpectMaskAsync(page);
            Assert.That(await page.EvaluateExpressionAsync<bool>(IsMuted), Is.True);

            await page.EvaluateExpressionAsync("player.ads.endLinearAdMode()");
            await Eventually.ReadAsync(async () => (await Screen.OfAsync(page)).CountOf(CaseSite.Cyan), cyan => cyan > 640 * 300, "the programme");
            Assert.That((await Screen.OfAsync(page)).ShowsAnyBadge(), Is.False);
            Assert.That(await page.EvaluateExpressionAsync<bool>(IsMuted), Is.False);
        }

        var ads = await rig.Product.AdsAsync();
        Assert.That(ads.Select(ad => (ad.Selector, ad.Advertiser)), Has.Exactly(2).Items.And.All.EqualTo(("doubleclick.net", "clinic.test")));
    }

    [Test]
    public async Task A_setting_leaves_the_sound_on()
    {
        await using var rig = await CaseSite.StartAsync("Video:MuteAds=false");
        await using var page = await rig.OpenAsync("https://television.test/parts/player.html");

        await page.EvaluateExpressionAsync("void player.play()");

        await ExpectMaskAsync(page);
        Assert.That(await page.EvaluateExpressionAsync<bool>(IsMuted), Is.False);
    }

    // The player's own bar lies over the foot of the mask.
    private static Task ExpectMaskAsync(IPage page) => Eventually.HoldsAsync(
        async () => await page.EvaluateExpressionAsync<bool>("player.ads.inAdBreak() && player.currentTime() > 0")
            && (await Screen.OfAsync(page)).LookOf(new(0, 0, 640, 320)).Is(Badge.Plain, masked: true),
        "a mask on the ad");
}
