using System.Text.Json;
using Microsoft.AspNetCore.Http;

namespace MyAdChoices.EndToEnd.Tests.Pages;

/// <summary>What counts as a visit, and which third parties saw it.</summary>
internal sealed class VisitTests
{
    private const string Tennis = "<title>Tennis: the Wimbledon final</title><h1>A five-set tennis final</h1><p>Aces, tie-breaks and a backhand winner on match point.</p>";

    private Rig _rig;

    [OneTimeSetUp]
    public async Task StartAsync() => _rig = await Rig.StartAsync();

    [OneTimeTearDown]
    public async Task StopAsync() => await _rig.DisposeAsync();

    [Test]
    public async Task Reloads_redirects_error_pages_and_frames_are_no_visits()
    {
        var frame = _rig.Serve("https://widget.test/frame", Tennis);
        var article = _rig.Serve("https://court.test/final", $"<!doctype html>{Tennis}<iframe src='{frame}'></iframe>");
        _rig.Web.Serve("short.test", "/", context => Task.Run(() => context.Response.Redirect(article)));
        _rig.Web.Serve("missing.test", "/", context =>
        {
            (context.Response.StatusCode, context.Response.ContentType) = (404, "text/html");
            return context.Response.WriteAsync($"<!doctype html>{Tennis}");
        });
        using var client = _rig.Product.BrowserLikeClient();

        await using var page = await _rig.OpenAsync("https://missing.test/");
        await page.GoToAsync("https://short.test/");
        await client.GetStringAsync(article);

        var visits = await VisitsAsync(all => all.Any(visit => visit is { Site: "court.test", Topic: not null, Trackers.Length: > 0 }), "the article's visit");
        var visit = visits.Single(visit => visit.Site is "court.test" or "short.test" or "missing.test" or "widget.test");
        Assert.That((visit.Site, visit.Topic, visit.Trackers.Single()), Is.EqualTo(("court.test", "sports/tennis", "widget.test")));
    }

    [Test]
    public async Task Trackers_in_nested_frames_go_to_their_own_tab()
    {
        // Both tabs hold the same frames, whose later requests name only the frames' origin.
        var inner = _rig.Serve("https://inner.test/", "<script>onmessage = event => { new Image().src = `https://${event.data}/pixel` }</script>");
        var outer = _rig.Serve("https://outer.test/", $"<iframe src='{inner}'></iframe>");
        await using var first = await _rig.OpenAsync(_rig.Serve("https://tabs.test/1", $"<!doctype html><img src='https://mark1.test/'><iframe src='{outer}'></iframe>"));
        await using var second = await _rig.OpenAsync(_rig.Serve("https://tabs.test/2", $"<!doctype html><img src='https://mark2.test/'><iframe src='{outer}'></iframe>"));
        await VisitsAsync(all => all.Count(visit => visit.Site == "tabs.test" && visit.Trackers.Length == 3) == 2, "both tabs' first trackers");

        await first.EvaluateExpressionAsync("frames[0].frames[0].postMessage('spy1.test', '*')");
        await second.EvaluateExpressionAsync("frames[0].frames[0].postMessage('spy2.test', '*')");

        var visits = await VisitsAsync(all => all.Count(visit => visit.Site == "tabs.test" && visit.Trackers.Length >= 4) == 2, "both tabs' later trackers");
        Assert.That(
            visits.Where(visit => visit.Site == "tabs.test").Select(visit => string.Join(' ', visit.Trackers.Order())),
            Is.EqualTo(new[] { "inner.test mark1.test outer.test spy1.test", "inner.test mark2.test outer.test spy2.test" }));
    }

    [Test]
    public async Task A_move_within_a_single_page_app_is_a_visit_with_its_own_topic()
    {
        await using var page = await _rig.OpenAsync(_rig.Serve("https://spa.test/", $"<!doctype html>{Tennis}"));

        await page.EvaluateExpressionAsync("""
            location.hash = 'comments';
            history.pushState(null, '', '/second');
            document.title = 'Sourdough bread recipe';
            document.body.textContent = 'Mix the flour, yeast and salt, knead the dough, and bake the loaf in a hot oven.';
            """);

        var visits = await VisitsAsync(all => all.Count(visit => visit is { Site: "spa.test", Topic: not null }) == 2, "two visits with topics");
        Assert.That(visits.Where(visit => visit.Site == "spa.test").Select(visit => visit.Topic.Split('/')[0]), Is.EqualTo(new[] { "sports", "food-drink" }));
    }

    [Test]
    public async Task A_paused_site_is_neither_rewritten_nor_recorded_and_nor_are_its_frames()
    {
        var frame = _rig.Serve($"https://{_rig.Web.Networks[0].Host}/paused-ad", $"<a href='{_rig.ClickUrl("brightmolar.test")}'>Smile</a>");
        var url = _rig.Serve("https://private.test/", $"<!doctype html>{Tennis}<iframe src='{frame}'></iframe>");
        await _rig.Product.RunAsync("pause", "--site", "private.test");

        await using var page = await _rig.OpenAsync(url);
        var rewritten = await Task.WhenAll(page.Frames.Select(each => each.EvaluateExpressionAsync<bool>("Symbol.for('myadchoices') in document")));
        await page.GoToAsync(_rig.Serve("https://afterwards.test/", Tennis));

        var visits = await VisitsAsync(all => all.Any(visit => visit.Site == "afterwards.test"), "a later visit");
        Assert.That(rewritten, Is.EqualTo(new[] { false, false }));
        Assert.That(visits.Select(visit => visit.Site), Does.Not.Contain("private.test"));
    }

    private Task<ExportedVisit[]> VisitsAsync(Func<ExportedVisit[], bool> accept, string expectation) => Eventually.ReadAsync(
        async () => JsonSerializer.Deserialize<Export>(await _rig.Product.RunAsync("history", "export"), JsonSerializerOptions.Web).Visits, accept, expectation);

    private sealed record Export(ExportedVisit[] Visits);

    private sealed record ExportedVisit(string Site, string Topic, string[] Trackers);
}
