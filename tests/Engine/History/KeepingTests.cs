using MyAdChoices.Categorization;
using MyAdChoices.Engine.Import;
using MyAdChoices.Engine.Tests.Judging;
using MyAdChoices.Storage;
using static MyAdChoices.Engine.Tests.Judging.JudgingRig;

namespace MyAdChoices.Engine.Tests.History;

[Parallelizable(ParallelScope.All)]
internal sealed class KeepingTests
{
    [Test]
    public async Task Forgetting_one_site_leaves_other_tabs_recording()
    {
        await using var rig = await StartAsync();
        var (kept, forgotten) = (await rig.OpenAsync("paper.test"), await rig.OpenAsync("clinic.test"));
        await rig.SendAsync(kept, "hosts", new { hosts = new[] { "clinic.test" } });

        await rig.Engine.ForgetAsync("clinic.test");
        await rig.SendAsync(forgotten, "hosts", new { hosts = new[] { "late.test" } });
        await rig.SendAsync(kept, "hosts", new { hosts = new[] { "late.test" } });
        await rig.SendAsync(kept, "description", new { description = new { title = HotelWords, text = HotelWords } });

        await Eventually.HoldsAsync(() => rig.Engine.History.Visits().Any(visit => visit.Topic == "travel/hotels"), "the open tab's topic");
        Assert.That(rig.Engine.History.Visits().Single().Trackers, Is.EqualTo(new[] { "late.test" }));
    }

    [Test]
    public async Task A_withdrawn_correction_does_not_last_in_the_landing_cache()
    {
        await using var rig = await StartAsync();
        rig.Serve("inn.test", Page(HotelWords));
        var tab = await rig.OpenAsync("paper.test");

        await rig.Engine.CorrectTopicAsync("inn.test", "sports/golf");
        var corrected = await rig.RecordAsync(await rig.ShowAdAsync(tab, "inn.test"));
        await rig.Engine.CorrectTopicAsync("inn.test", null);
        var withdrawn = await rig.RecordAsync(await rig.ShowAdAsync(tab, "inn.test"));

        Assert.That((corrected.Topic, withdrawn.Topic), Is.EqualTo(("sports/golf", "travel/hotels")));
    }

    [Test]
    public async Task A_correction_holds_for_an_ad_that_is_sighted_while_the_history_loads()
    {
        await using var rig = await StartAsync();
        await rig.Engine.CorrectTopicAsync("inn.test", "sports/golf");
        var tab = await rig.OpenAsync("paper.test");
        for (var visit = 0; visit < 60_000; visit++)
        {
            rig.Engine.History.SaveVisit(new VisitRecord(rig.Engine.History.NextVisitId(), rig.Clock.GetUtcNow(), $"{visit}.test", "sports/golf", [Network]));
        }

        await rig.RestartAsync(awaitsHistory: false);
        var ad = await rig.ShowAdAsync(tab, "inn.test", HotelWords);

        Assert.That((await rig.RecordAsync(ad)).Topic, Is.EqualTo("sports/golf"));
    }

    [Test]
    public async Task A_correction_of_where_a_link_ends_changes_the_topic_and_not_the_verdict()
    {
        await using var rig = await StartAsync();
        rig.Serve("inn.test", Page(HotelWords));
        rig.Serve("paper.test", Page(HotelWords));
        rig.Serve("promo.test", context => Task.Run(() => context.Response.Redirect("http://inn.test/")));
        await rig.Engine.CorrectTopicAsync("inn.test", "sports/golf");

        var ad = await rig.RecordAsync(await rig.ShowAdAsync(await rig.OpenAsync("paper.test"), "promo.test", HotelWords));

        Assert.That((ad.Topic, ad.Figures.Topic), Is.EqualTo(("sports/golf", "travel/hotels")));
    }

    [Test]
    public async Task What_was_read_of_a_landing_outlasts_a_restart_but_not_a_day_or_an_erasure()
    {
        await using var rig = await StartAsync();
        rig.Serve("inn.test", Page(HotelWords));
        async Task<int> FetchesAfterAnAdAsync()
        {
            var ad = await rig.RecordAsync(await rig.ShowAdAsync(await rig.OpenAsync("paper.test"), "inn.test"));
            Assert.That(ad.Topic, Is.EqualTo("travel/hotels"));
            return rig.Requested.Count(host => host == "inn.test");
        }

        await FetchesAfterAnAdAsync();
        await rig.RestartAsync();
        Assert.That(await FetchesAfterAnAdAsync(), Is.EqualTo(1));

        await rig.Engine.ForgetAsync("other.test");
        Assert.That(await FetchesAfterAnAdAsync(), Is.EqualTo(2));

        await rig.RestartAsync(later: TimeSpan.FromHours(25));
        Assert.That(await FetchesAfterAnAdAsync(), Is.EqualTo(3));
    }

    [Test]
    public async Task An_ads_record_keeps_its_visit_its_sources_and_unless_told_otherwise_its_words([Values] bool keepsWords)
    {
        await using var rig = await StartAsync($"History:KeepAdWords={keepsWords}");
        var id = await rig.ShowAdAsync(await rig.OpenAsync("paper.test"), "inn.test", $"{HotelWords} {HotelWords}");
        await rig.RecordAsync(id);

        await rig.RestartAsync();

        var ad = rig.Engine.History.FindAd(id);
        Assert.That(ad.VisitId, Is.EqualTo(rig.Engine.History.Visits().Single().Id));
        Assert.That(ad.Words, Is.EqualTo(keepsWords ? $"{HotelWords} {HotelWords}"[..120].TrimEnd() : null));
        Assert.That(ad.Evidence.Single(source => source.Source == EvidenceSource.Words).Topics.Likeliest, Is.EqualTo("travel/hotels"));
        Assert.That(ad.Evidence.Where(source => !keepsWords && source.Gist is not null), Is.Empty);
    }

    [Test]
    public async Task The_ledger_takes_up_an_import_after_its_last_batch()
    {
        await using var rig = await StartAsync();
        var importer = new HistoryImporter(rig.Engine);
        var pages = Enumerable.Range(1, HistoryImporter.BatchSize)
            .Select(number => new BrowserVisit("https://inn.test/", HotelWords, rig.Clock.GetUtcNow().AddMinutes(-number)));

        await importer.ImportAsync([.. pages], CancellationToken.None);
        var before = rig.Engine.Ledger.ActualProfile().Sum(topic => topic.Pages);
        await importer.ImportAsync([], CancellationToken.None);

        Assert.That((before, rig.Engine.Ledger.ActualProfile().Sum(topic => topic.Pages)), Is.EqualTo((0, HistoryImporter.BatchSize)));
    }

    [Test]
    public async Task What_expires_at_a_start_or_is_forgotten_leaves_the_ledger_too()
    {
        await using var rig = await StartAsync();
        VisitRecord Old(int days) => new(rig.Engine.History.NextVisitId(), rig.Clock.GetUtcNow().AddDays(-days), $"{days}.test", "sports/golf", [$"saw{days}.test"]);
        IEnumerable<string> Trackers() => rig.Engine.Ledger.Trackers().Select(tracker => tracker.Site);
        await rig.Engine.ImportAsync([Old(89), Old(5), Old(3)]);

        await rig.RestartAsync(later: TimeSpan.FromDays(2));
        await Eventually.HoldsAsync(() => Trackers().Count() == 2, "the oldest visit to expire");
        await rig.Engine.ForgetAsync("5.test");

        Assert.That(Trackers(), Is.EqualTo(new[] { "saw3.test" }));
        await rig.RestartAsync();
        Assert.That(Trackers(), Is.EqualTo(new[] { "saw3.test" }));
    }

    [Test]
    public async Task A_clock_that_jumps_a_year_is_believed_only_once_the_date_has_stood_for_days([Values] bool noteIsLost)
    {
        await using var rig = await StartAsync();
        VisitRecord Old(int days) => new(rig.Engine.History.NextVisitId(), rig.Clock.GetUtcNow().AddDays(-days), $"{days}.test", null, [], true);
        await rig.RestartAsync();
        await rig.Engine.ImportAsync([Old(1), Old(200)]);
        await rig.StopAsync();
        if (noteIsLost)
        {
            File.Delete(Path.Combine(rig.DataDir, "clock.json"));
        }

        await rig.RestartAsync(later: TimeSpan.FromDays(365));
        await Eventually.HoldsAsync(() => rig.Engine.History.Visits().Count < 2, "what was old before the jump to expire");
        Assert.That(rig.Engine.History.Visits().Select(visit => visit.Site), Is.EqualTo(new[] { "1.test" }));

        await rig.RestartAsync(later: TimeSpan.FromDays(4));
        await Eventually.HoldsAsync(() => rig.Engine.History.Visits().Count == 0, "the rest to expire");
    }

    [Test]
    public async Task A_deleted_data_folder_ends_recording_and_is_not_written_back()
    {
        await using var rig = await StartAsync();
        await rig.RecordAsync(await rig.ShowAdAsync(await rig.OpenAsync("clinic.test"), "shop.test"));
        rig.Engine.History.Flush();

        // As any command would, this makes the folder anew.
        Directory.Delete(rig.DataDir, recursive: true);
        DataFolder.Open(rig.DataDir);
        await rig.LoadAsync("http://later.test/");

        await Eventually.HoldsAsync(() => rig.Engine.History.Visits().Count == 0, "the history to be dropped");
        Assert.That(await rig.LoadAsync("http://paper.test/"), Does.Not.Contain("<script"));
        Assert.That(rig.Engine.History.Problem, Does.Contain("deleted"));
        await rig.StopAsync();
        Assert.That(Directory.GetFiles(rig.DataDir), Is.Empty);
    }
}
