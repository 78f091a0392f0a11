using System.Net;
using System.Text;
using System.Web;
using MyAdChoices.Detection;
using MyAdChoices.Engine.Configuration;
using MyAdChoices.Policies;
using MyAdChoices.Population;

namespace MyAdChoices.Dashboard.Tests.Pages;

internal sealed class FormTests
{
    private RunningDashboard _dashboard;

    private Policy Policy => _dashboard.Engine.Policy.Current;

    [SetUp]
    public async Task StartAsync() => _dashboard = await RunningDashboard.StartAsync(historySize: 200);

    [TearDown]
    public async Task StopAsync() => await _dashboard.DisposeAsync();

    [Test]
    public async Task Alices_policy_can_be_written_in_the_editor()
    {
        await _dashboard.SubmitAsync("/policy/default", "action=block");
        var page = await _dashboard.SubmitAsync(
            "/policy/rule", "action=allow", "class=interest-based", "topic=travel/trains", "topic=travel/theme-parks", "site=", "min-bits=", "back=/policy");

        Assert.That(page, Does.Contain("Allow interest-based ads about Trains or Theme parks").And.Contain("no rule matches is masked"));
    }

    [Test]
    public async Task Bobs_rule_is_saved_with_a_warning_while_there_is_no_population_server()
    {
        var page = await _dashboard.SubmitAsync("/policy/rule", "class=interest-based", "topic=health-fitness", "min-percentile=25");

        Assert.That(Policy.Rules.Single().MinPercentile, Is.EqualTo(25));
        Assert.That(page, Does.Contain("needs a population server"));
    }

    [Test]
    public async Task A_mistake_in_the_editor_is_named_and_loses_nothing_typed()
    {
        using var response = await _dashboard.PostAsync("/policy/rule", "topic=travel/trains", "selector=Google");
        var page = RunningDashboard.Parse(await response.Content.ReadAsStringAsync());

        Assert.That(await RunningDashboard.TextOfAsync(response), Does.Contain("'Google' is no domain"));
        Assert.That(page.SelectSingleNode("//input[@value='travel/trains'][@checked]"), Is.Not.Null);
        Assert.That(page.SelectSingleNode("//input[@value='Google']"), Is.Not.Null);
        Assert.That(Policy.Rules, Is.Empty);
    }

    [Test]
    public async Task A_change_can_be_undone_until_the_policy_changes_again()
    {
        static string NoticeOf(HttpResponseMessage response) => HttpUtility.ParseQueryString(response.RequestMessage.RequestUri.Query)["notice"];
        var adding = NoticeOf(await _dashboard.PostAsync("/policy/add", "topic=travel"));
        var editing = NoticeOf(await _dashboard.PostAsync("/policy/rule", $"id={Policy.Rules[0].Id}", "topic=sports"));

        Assert.That(await _dashboard.SubmitAsync("/undo", $"id={adding}"), Does.Contain("cannot be undone"));
        Assert.That(Policy.Rules.Single().Topics, Is.EqualTo(new[] { "sports" }));
        await _dashboard.SubmitAsync("/undo", $"id={editing}");
        Assert.That(Policy.Rules.Single().Topics, Is.EqualTo(new[] { "travel" }));
    }

    [TestCase("sports", "Imported 2 rules", 2)]
    [TestCase("sprots", "Line 2: There is no topic 'sprots'. Did you mean sports?", 0)]
    public async Task An_import_applies_whole_or_not_at_all(string topic, string notice, int rules)
    {
        var text = $$"""{ "rules": [{ "action": "block", "topic": "home" },{{"\r\n"}}{ "action": "block", "topic": "{{topic}}" }] }""";
        using var upload = new MultipartFormDataContent
        {
            { new StringContent(await _dashboard.FormTokenAsync()), "anti-forgery" },
            { new ByteArrayContent(Encoding.Unicode.GetBytes(text)), "file", "mine.json" },
        };

        Assert.That(await RunningDashboard.TextOfAsync(await _dashboard.Owner.PostAsync("/policy/import", upload)), Does.Contain(notice));
        Assert.That(Policy.Rules, Has.Count.EqualTo(rules));
    }

    [Test]
    public async Task Detection_settings_apply_at_once_and_are_saved()
    {
        Assert.That(await _dashboard.SubmitAsync("/settings/detection", "scenario=paranoid", "percent=250"), Does.Contain("Nothing was changed"));
        Assert.That(_dashboard.Engine.Ledger.Options.Scenario, Is.EqualTo(Scenario.Baseline));

        await _dashboard.SubmitAsync("/settings/detection", "scenario=paranoid", "percent=40");

        Assert.That(_dashboard.Engine.Ledger.Options.Scenario, Is.EqualTo(Scenario.Paranoid));
        Assert.That(Settings.Load(_dashboard.Engine.Folder.SettingsFile, []).RevisitRatio, Is.EqualTo(0.4));
    }

    [Test]
    public async Task Resuming_everything_leaves_one_sites_pause_in_force()
    {
        await _dashboard.SubmitAsync("/pause", "site=https://www.clinic.test/page", "minutes=");
        Assert.That(await _dashboard.SubmitAsync("/pause", "minutes=15"), Does.Contain("nothing is recorded"));

        await _dashboard.SubmitAsync("/resume");

        Assert.That(_dashboard.Engine.Pauses.Current.Select(pause => pause.Site), Is.EqualTo(new[] { "clinic.test" }));
    }

    [Test]
    public async Task Tunnels_and_corrections_are_added_and_removed()
    {
        var engine = _dashboard.Engine;
        await _dashboard.SubmitAsync("/tunnels/add", "site=bank.test");
        await _dashboard.SubmitAsync("/corrections/set", "site=shop.test", "topic=travel/trains");
        Assert.That((engine.Tunnels.Find("bank.test")?.Pattern, engine.Corrections.Find("shop.test")), Is.EqualTo(("bank.test", "travel/trains")));

        await _dashboard.SubmitAsync("/tunnels/remove", "site=bank.test");
        await _dashboard.SubmitAsync("/corrections/remove", "site=shop.test");
        Assert.That(new object[] { engine.Tunnels.Find("bank.test"), engine.Corrections.Find("shop.test") }, Is.All.Null);
    }

    [TestCase("/tunnels/add", "site=not a site", "not a host name")]
    [TestCase("/corrections/set", "topic=travel/trains", "no domain")]
    [TestCase("/policy/remove", "id=nothing", "No rule has the id")]
    [TestCase("/population/join", "server=nowhere", "no address")]
    [TestCase("/lists/update", "back=/settings", "Not updated")]
    [TestCase("/forget/site", "site=", "no domain")]
    [TestCase("/forget/everything", "back=/settings", "Nothing was erased")]
    public async Task A_form_that_fails_says_why(string path, string field, string cause)
    {
        Assert.That(await _dashboard.SubmitAsync(path, field), Does.Contain(cause));
        Assert.That(_dashboard.Engine.History.Ads(), Has.Count.EqualTo(200));
    }

    [Test]
    public async Task Forgetting_erases_history_and_keeps_rules()
    {
        await _dashboard.SubmitAsync("/policy/add", "topic=travel");

        Assert.That(await _dashboard.SubmitAsync("/forget/site", $"site={SampleHistory.Selector}", "back=/companies"), Does.Not.Contain(SampleHistory.Selector));
        await _dashboard.SubmitAsync("/forget/everything", "sure=on");

        Assert.That(_dashboard.Engine.History.Ads(), Is.Empty);
        Assert.That(Policy.Rules, Has.Count.EqualTo(1));
    }

    [Test]
    public async Task A_forgotten_site_is_gone_from_earlier_notices([Values] bool byApi)
    {
        using var corrected = await _dashboard.PostAsync("/corrections/set", "site=clinic.test", "topic=travel/trains", "back=/policy");
        var noticePage = corrected.RequestMessage.RequestUri.PathAndQuery;
        Assert.That(await _dashboard.ReadAsync(noticePage), Does.Contain("clinic.test"));

        using var body = new StringContent("""{"site": "clinic.test"}""");
        await (byApi
            ? _dashboard.NewClient(_dashboard.Engine.Folder.Token).PostAsync("/api/history/forget", body)
            : _dashboard.PostAsync("/forget/site", "site=clinic.test"));

        Assert.That(await _dashboard.ReadAsync(noticePage), Does.Not.Contain("clinic.test"));
    }

    [TestCase("intranet", "intranet")]
    [TestCase("clinic.new-hosting.test", "https://www.clinic.new-hosting.test/page")]
    public async Task A_site_is_forgotten_under_the_name_that_it_was_recorded_by(string recorded, string typed)
    {
        var engine = _dashboard.Engine;
        await File.WriteAllTextAsync(
            Path.Combine(engine.Folder.ListsFolder, "public_suffix_list.dat"),
            "// ===BEGIN ICANN DOMAINS===\ntest\n// ===END ICANN DOMAINS===\n// ===BEGIN PRIVATE DOMAINS===\nnew-hosting.test\n// ===END PRIVATE DOMAINS===\n");
        engine.Lists.ReloadIfChanged();
        engine.History.SaveVisit(new(engine.History.NextVisitId(), DateTimeOffset.UtcNow, recorded, null, []));

        Assert.That(await _dashboard.SubmitAsync("/forget/site", $"site={typed}"), Does.Contain("erased from 1 record"));
    }

    [Test]
    public async Task A_population_server_is_joined_and_left()
    {
        using var folder = new TemporaryFolder();
        await using var server = await PopulationServer.StartAsync(
            new PopulationServerOptions(folder.Path, new IPEndPoint(IPAddress.Loopback, 0)), TimeProvider.System, Serilog.Core.Logger.None);
        await using var member = await RunningDashboard.StartAsync(historySize: 200, hostMap: $"*={server.Address.Authority}");

        Assert.That(await member.SubmitAsync("/population/join", $"server={server.Address}", "back=/settings"), Does.Match(@"Last sent: (Today|\d+ \w+) \d"));
        Assert.That(await member.SubmitAsync("/policy/add", "min-percentile=90"), Does.Not.Contain("never applies"));
        Assert.That(await member.SubmitAsync("/population/leave", "back=/settings"), Does.Contain("You share nothing"));
    }
}
