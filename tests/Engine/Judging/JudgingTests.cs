using MyAdChoices.Detection;
using MyAdChoices.Policies;
using static MyAdChoices.Engine.Tests.Judging.JudgingRig;

namespace MyAdChoices.Engine.Tests.Judging;

[Parallelizable(ParallelScope.All)]
internal sealed class JudgingTests
{
    private static readonly Rule Health = new() { Action = RuleAction.Block, Topics = ["health-fitness"] };

    [Test]
    public async Task An_ad_takes_its_landings_topic_and_the_rule_for_it()
    {
        await using var rig = await StartAsync();
        rig.Block(Health);
        rig.Serve("clinic.test", Page(HealthWords));
        rig.Serve("inn.test", Page(HotelWords));
        var tab = await rig.OpenAsync("paper.test");

        var (clinic, inn) = (await rig.ShowAdAsync(tab, "clinic.test"), await rig.ShowAdAsync(tab, "inn.test"));

        var record = await rig.RecordAsync(clinic);
        Assert.That((record.Site, record.Selector, record.Advertiser, record.Masked), Is.EqualTo(("paper.test", Network, "clinic.test", true)));
        Assert.That(record.Topic, Does.StartWith("health-fitness/"));
        Assert.That(record.RuleId, Is.EqualTo(rig.Engine.Policy.Current.Rules.Single().Id));
        await rig.ExpectAsync(clinic, Paint.Masked);
        await rig.ExpectAsync(inn, Paint.Shown);
        Assert.That(rig.Requested, Does.Not.Contain(Network));
    }

    [Test]
    public async Task A_pages_topic_is_read_as_soon_as_it_asks_about_an_ads_link()
    {
        await using var rig = await StartAsync();
        rig.Serve("paper.test", Page(HotelWords));
        var tab = await rig.OpenAsync("paper.test");
        string[] links = [$"http://{Network}/click?adurl=http%3A%2F%2Finn.test%2F"];

        await rig.SendAsync(tab, "question", new { links });

        await Eventually.HoldsAsync(() => rig.Engine.History.Visits() is [{ Topic: not null }], "the page's topic, while the clock stands still");
    }

    [Test]
    public async Task A_slow_landing_is_covered_then_judged_by_its_words_and_masked_when_it_comes()
    {
        await using var rig = await StartAsync();
        rig.Block(Health);
        var landing = rig.ServeLater("clinic.test", HealthWords);
        rig.Serve("brand.test", context => Task.Run(() => context.Response.Redirect("http://clinic.test/")));
        var ad = await rig.ShowAdAsync(await rig.OpenAsync("paper.test"), "brand.test");
        await Eventually.HoldsAsync(() => rig.Requested.Contains("clinic.test"), "the landing's fetch");
        Assert.That(await rig.PaintOfAsync(ad), Is.EqualTo(Paint.Covered));

        rig.Clock.Advance(TimeSpan.FromSeconds(5));
        Assert.That((await rig.RecordAsync(ad)).Reason, Does.Contain("has not answered yet"));
        await rig.ExpectAsync(ad, Paint.Shown);

        landing.SetResult();
        await rig.ExpectAsync(ad, Paint.Masked);
        await rig.RecordAsync(ad, record => record.Masked);
    }

    [Test]
    public async Task Only_a_visit_before_the_ad_makes_it_retargeted()
    {
        await using var rig = await StartAsync();
        await rig.OpenAsync("before.test");
        var landing = rig.ServeLater("after.test", HotelWords);
        var tab = await rig.OpenAsync("paper.test");
        var (before, after) = (await rig.ShowAdAsync(tab, "before.test"), await rig.ShowAdAsync(tab, "after.test"));
        await Eventually.HoldsAsync(() => rig.Requested.Contains("after.test"), "the landing's fetch");

        rig.Serve("after.test", Page(HotelWords));
        await rig.OpenAsync("after.test");
        landing.SetResult();

        Assert.That((await rig.RecordAsync(before)).Class, Is.EqualTo(AdClass.Retargeted));
        Assert.That((await rig.RecordAsync(after)).Class, Is.Not.EqualTo(AdClass.Retargeted));
    }

    [Test]
    public async Task A_later_sighting_outdates_one_still_being_read_and_a_withdrawn_ad_leaves_no_record()
    {
        await using var rig = await StartAsync();
        var landing = rig.ServeLater("first.test", HotelWords);
        var tab = await rig.OpenAsync("paper.test");
        var ad = await rig.ShowAdAsync(tab, "first.test");
        await rig.ShowAdAsync(tab, "second.test", id: ad);
        await rig.RecordAsync(ad);
        var withdrawn = await rig.ShowAdAsync(tab, "first.test");
        await rig.SendAsync(tab, "withdraw", new { withdraw = withdrawn });

        landing.SetResult();
        await rig.RecordAsync(await rig.ShowAdAsync(tab, "first.test"));

        Assert.That(rig.Engine.History.Ads().Select(record => record.Advertiser), Is.EqualTo(new[] { "second.test", "first.test" }));
    }

    [Test]
    public async Task An_ad_whose_advertiser_is_forgotten_while_it_is_read_is_never_stored()
    {
        await using var rig = await StartAsync();
        var landing = rig.ServeLater("clinic.test", HealthWords);
        var tab = await rig.OpenAsync("paper.test");
        var ad = await rig.ShowAdAsync(tab, "clinic.test");
        await Eventually.HoldsAsync(() => rig.Requested.Contains("clinic.test"), "the landing's fetch");

        await rig.Engine.ForgetAsync("clinic.test");
        landing.SetResult();
        await rig.RecordAsync(await rig.ShowAdAsync(tab, "clinic.test"));

        Assert.That(rig.Engine.History.FindAd(ad), Is.Null);
    }
}
