using MyAdChoices.Categorization;
using MyAdChoices.Engine.Tests.Pictures;
using MyAdChoices.Policies;
using static MyAdChoices.Engine.Tests.Judging.JudgingRig;

namespace MyAdChoices.Engine.Tests.Judging;

internal sealed class PictureEvidenceTests
{
    [Test]
    public async Task A_slow_picture_holds_no_cover_and_masks_its_ad_when_it_comes()
    {
        await using var rig = await StartAsync();
        rig.Block(new Rule { Action = RuleAction.Block, Topics = ["health-fitness"] });
        var mayAnswer = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        rig.Serve("cdn.test", async context =>
        {
            await mayAnswer.Task.WaitAsync(context.RequestAborted);
            await context.Response.Body.WriteAsync(Sample.Named("banner.png"));
        });
        var id = Guid.NewGuid().ToString("N");
        string[] clicks = [$"http://{Network}/click?ad=1"], pictures = ["http://cdn.test/banner.png"];

        await rig.SendAsync(await rig.OpenAsync("paper.test"), "sighting", new { sighting = new { id, clicks, html = "", text = "", pictures } });
        await Eventually.HoldsAsync(() =>
        {
            rig.Clock.Advance(TimeSpan.FromMilliseconds(100));
            return rig.Requested.Contains("cdn.test");
        }, "the picture to be asked for");
        Assert.That(await rig.PaintOfAsync(id), Is.EqualTo(Paint.Covered));

        rig.Clock.Advance(TimeSpan.FromSeconds(5));
        await rig.ExpectAsync(id, Paint.Shown);
        mayAnswer.SetResult();

        await rig.ExpectAsync(id, Paint.Masked);
        var record = await rig.RecordAsync(id, ad => ad.Masked);
        Assert.That(record.Words, Is.EqualTo(Sample.Words));
        Assert.That(record.Evidence.Select(reading => reading.Source), Does.Contain(EvidenceSource.Picture));
    }
}
