using Microsoft.AspNetCore.Http;
using MyAdChoices.Engine.PageChannel;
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
    public async Task A_mask_for_a_bids_category_holds_when_the_page_reports_its_ad_again_after_a_restart()
    {
        const string Click = $"http://{Network}/click?ad=7f3a9c2e51d84b06";
        await using var rig = await StartAsync();
        rig.Block(new() { Action = RuleAction.Block, Subjects = ["gambling"] });
        var bid = new { id = "1", impid = "1", price = 1, adm = $"<a href=\"{Click}\">Go</a>", cat = new[] { "IAB9-7" } };
        rig.Serve(Network, context => context.Response.WriteAsJsonAsync(new { id = "1", seatbid = new[] { new { bid = new[] { bid } } } }));
        var tab = await rig.OpenAsync("paper.test");
        await rig.CallAsync(tab, $"http://{Network}/openrtb2/auction");
        var sighting = new { id = new string('b', 32), clicks = new[] { Click }, html = bid.adm, text = "Go" };
        await rig.SendAsync(tab, "sighting", new { sighting });
        var visit = (await rig.RecordAsync(sighting.id, record => record.Masked)).VisitId;

        await rig.RestartAsync();
        await rig.SendAsync(tab, "sighting", new { sighting, repeats = true });
        await rig.RecordAsync(await rig.ShowAdAsync(await rig.OpenAsync("other.test"), "shop.test"));

        Assert.That(await rig.PaintOfAsync(sighting.id), Is.EqualTo(Paint.Masked));
        Assert.That((await rig.RecordAsync(sighting.id)).VisitId, Is.EqualTo(visit));
    }

    [Test]
    public async Task Sightings_over_a_limit_are_asked_for_again_and_large_ones_leave_room_for_small()
    {
        await using var rig = await StartAsync();
        var landing = rig.ServeLater("slow.test", HotelWords);
        var tab = await rig.OpenAsync("paper.test");
        string[] clicks = [$"http://{Network}/click?adurl=http%3A%2F%2Fslow.test%2F"];
        async Task<bool> IsPutOffAsync(int length)
        {
            var sighting = new { id = Guid.NewGuid().ToString("N"), clicks, html = new string('x', length), text = "" };
            return (await rig.SendAsync(tab, "sighting", new { sighting })).GetProperty("later").GetBoolean();
        }

        var taken = 0;
        while (taken < 150 && !await IsPutOffAsync(249_000))
        {
            taken++;
        }

        Assert.That((taken, await IsPutOffAsync(100)), Is.EqualTo((SightingLimits.MaxCharactersHeld / 249_100, false)));
        landing.SetResult();
        await Eventually.HoldsAsync(async () => !await IsPutOffAsync(249_000), "room again");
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
