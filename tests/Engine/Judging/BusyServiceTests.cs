using MyAdChoices.Policies;
using static MyAdChoices.Engine.Tests.Judging.JudgingRig;

namespace MyAdChoices.Engine.Tests.Judging;

[Parallelizable(ParallelScope.All)]
internal sealed class BusyServiceTests
{
    private static readonly Rule ByNetwork = new() { Action = RuleAction.Block, Selectors = [Network] };

    [Test]
    public async Task Hundreds_of_ads_are_masked_before_their_landings_answer_and_all_are_recorded()
    {
        await using var rig = await StartAsync();
        rig.Block(ByNetwork);
        var landing = rig.ServeLater("slow.test", HotelWords);
        var ads = new List<string>();
        foreach (var site in new[] { "one.test", "two.test", "three.test" })
        {
            var tab = await rig.OpenAsync(site);
            for (var number = 0; number < 120; number++)
            {
                ads.Add(await rig.ShowAdAsync(tab, "slow.test"));
            }
        }

        foreach (var ad in ads)
        {
            await rig.ExpectAsync(ad, Paint.Masked);
        }

        landing.SetResult();
        await Eventually.HoldsAsync(() => rig.Engine.History.Ads().Count(ad => ad.Masked) == ads.Count, "every ad's record");
    }

    [Test]
    public async Task A_new_rule_reaches_an_ad_on_screen_and_its_mask_outlasts_a_restart()
    {
        await using var rig = await StartAsync();
        var tab = await rig.OpenAsync("paper.test");
        var ad = await rig.ShowAdAsync(tab, "shop.test");
        await rig.RecordAsync(ad);

        rig.Block(ByNetwork);
        Assert.That(await rig.PaintOfAsync(ad), Is.EqualTo(Paint.Masked));
        await rig.RecordAsync(ad, record => record.Masked);

        await rig.RestartAsync();
        Assert.That(await rig.PaintOfAsync(ad), Is.EqualTo(Paint.Masked));
        Assert.That(await rig.PaintOfAsync(new string('a', 32)), Is.EqualTo(Paint.Covered), "an ad that the service never heard of");
    }

    [Test]
    public async Task A_mask_for_a_word_on_the_landing_page_outlasts_a_restart()
    {
        await using var rig = await StartAsync("History:KeepAdWords=false");
        rig.Block(new() { Action = RuleAction.Block, About = ["zorvix"] });
        rig.Serve("inn.test", Page($"{HotelWords} by Zorvix"));
        var ad = await rig.ShowAdAsync(await rig.OpenAsync("paper.test"), "inn.test");
        await rig.RecordAsync(ad, record => record.Masked);

        await rig.RestartAsync();

        var paint = await Eventually.ReadAsync(() => rig.PaintOfAsync(ad), seen => seen != Paint.Covered, "a decision");
        Assert.That(paint, Is.EqualTo(Paint.Masked));
    }

    [Test]
    public async Task Forgetting_lifts_no_mask_and_a_pause_covers_nothing()
    {
        await using var rig = await StartAsync();
        rig.Block(ByNetwork);
        var tab = await rig.OpenAsync("paper.test");
        var ad = await rig.ShowAdAsync(tab, "shop.test");
        await rig.RecordAsync(ad);

        await rig.Engine.ForgetAsync(null);
        rig.Engine.Pauses.Start("paper.test", null);

        Assert.That(await rig.PaintOfAsync(ad), Is.EqualTo(Paint.Masked));
        Assert.That(await rig.PaintOfAsync(await rig.ShowAdAsync(tab, "shop.test")), Is.EqualTo(Paint.Shown));
        Assert.That(rig.Engine.History.Ads(), Is.Empty);
    }
}
