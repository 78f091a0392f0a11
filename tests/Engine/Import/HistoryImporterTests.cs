using MyAdChoices.Detection;
using MyAdChoices.Engine.Configuration;
using MyAdChoices.Engine.Import;
using MyAdChoices.Storage;
using Serilog.Core;

namespace MyAdChoices.Engine.Tests.Import;

public class HistoryImporterTests
{
    private static readonly DateTimeOffset Earlier = DateTimeOffset.UtcNow.AddDays(-1).AddTicks(1230);

    private TemporaryFolder _folder;
    private AdEngine _engine;

    [SetUp]
    public void Start()
    {
        _folder = new TemporaryFolder();
        _engine = OpenEngine();
    }

    [TearDown]
    public async Task Stop()
    {
        await _engine.DisposeAsync();
        _folder.Dispose();
    }

    [Test]
    public async Task A_page_counts_for_the_profile_and_retargeting_once_however_often_it_is_imported()
    {
        BrowserVisit page = new("https://www.racket.test/news?token=secret", "Tennis: the Wimbledon final goes to a fifth set tie-break", Earlier);
        Assert.That(await ImportAsync(page, page), Is.EqualTo(new ImportCounts(Added: 1, WithTopic: 1, Known: 1)));
        Assert.That(_engine.Ledger.Judge(new AdFacts(null, "racket.test", null, null, "news.test", null)).Class, Is.EqualTo(AdClass.Retargeted));

        await _engine.DisposeAsync();
        var stored = string.Concat(Directory.GetFiles(_folder.Path, "history*").Select(File.ReadAllText));
        _engine = OpenEngine();

        Assert.That(stored, Does.Contain("racket.test").And.Not.Contain("secret").And.Not.Contain("Wimbledon"));
        Assert.That(await ImportAsync(page), Is.EqualTo(new ImportCounts(Known: 1)));
        Assert.That(_engine.Ledger.ActualProfile().Where(topic => topic.Pages > 0).Select(topic => (topic.Topic, topic.Pages)),
            Is.EqualTo(new[] { ("sports", 1) }));
    }

    [Test]
    public async Task A_visit_that_the_proxy_recorded_is_not_counted_twice()
    {
        await _engine.ImportAsync([new VisitRecord(_engine.History.NextVisitId(), Earlier, "rail.test", null, ["ads.test"])]);

        var counts = await ImportAsync(new("https://rail.test/", null, Earlier.AddSeconds(-2)), new("https://rail.test/", null, Earlier.AddHours(-1)));

        Assert.That((counts.Added, counts.Known), Is.EqualTo((1, 1)));
    }

    [Test]
    public async Task Tunnelled_paused_and_local_sites_are_left_out()
    {
        _engine.Tunnels.Add("bank.test");
        _engine.Pauses.Start("clinic.test", null);
        string[] urls = ["https://my.bank.test/", "https://www.clinic.test/", "http://localhost:8000/", "http://192.168.1.1/", "http://nas.local/", "httpx"];

        Assert.That(await ImportAsync([.. urls.Select(url => new BrowserVisit(url, "Home", Earlier))]), Is.EqualTo(new ImportCounts(Private: 6)));
        Assert.That(_engine.History.Visits(), Is.Empty);
    }

    private AdEngine OpenEngine() => new(DataFolder.Open(_folder.Path), Settings.Load(null, ["Lists:AutoUpdate=false"]), Logger.None);

    private Task<ImportCounts> ImportAsync(params BrowserVisit[] pages) => new HistoryImporter(_engine).ImportAsync(pages, default);
}
