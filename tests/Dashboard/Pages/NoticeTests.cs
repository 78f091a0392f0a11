using System.Net;
using System.Text;
using System.Web;
using MyAdChoices.Detection;
using MyAdChoices.Policies;
using MyAdChoices.Storage;

namespace MyAdChoices.Dashboard.Tests.Pages;

/// <summary>A notice says what happened, also after a second click or from a stale tab.</summary>
internal sealed class NoticeTests
{
    private RunningDashboard _dashboard;

    private Policy Policy => _dashboard.Engine.Policy.Current;

    [SetUp]
    public async Task StartAsync() => _dashboard = await RunningDashboard.StartAsync(historySize: 20);

    [TearDown]
    public async Task StopAsync() => await _dashboard.DisposeAsync();

    [Test]
    public async Task A_switch_adds_its_rule_once_and_takes_its_subject_out_of_a_wider_one()
    {
        await _dashboard.SubmitAsync("/policy/add", "subject=alcohol", "subject=dating");
        var presetId = Policy.Rules[0].Id;
        foreach (var field in new[] { "subject=gambling", "subject=gambling", "subject=dating", "about=Hair loss", "class=retargeted" })
        {
            await _dashboard.SubmitAsync("/hide/on", field);
        }

        await _dashboard.SubmitAsync("/hide/off", "subject=alcohol");
        await _dashboard.SubmitAsync("/hide/off", "about=hair loss");
        await _dashboard.SubmitAsync("/hide/strictness", "strictness=balanced");

        var on = RunningDashboard.Parse(await _dashboard.Owner.GetStringAsync("/hide")).SelectNodes("//*[@aria-checked='true' or @aria-pressed='true']");
        Assert.That(on.Select(button => button.GetAttributeValue("value", "")), Is.EqualTo(["gambling", "dating", "retargeted", "balanced"]));
        Assert.That((Policy.Rules.Count, Policy.Find(presetId).Subjects.Single()), Is.EqualTo((3, "dating")));
    }

    [Test]
    public async Task An_allow_says_when_a_block_still_wins([Values] bool fromTheAdsPage)
    {
        var ad = _dashboard.Engine.History.Ads()[0];
        await _dashboard.SubmitAsync("/policy/default", "action=block");
        await _dashboard.SubmitAsync("/policy/add", $"topic={ad.Topic}");

        var page = await _dashboard.SubmitAsync("/policy/add", "action=allow", $"advertiser={ad.Advertiser}", $"ad={(fromTheAdsPage ? ad.Id : "")}");

        Assert.That(page, Does.Contain("masked, because a block wins").And.Not.Contain("Open pages follow"));
    }

    [Test]
    public async Task Resuming_one_site_says_that_everything_is_still_paused()
    {
        await _dashboard.SubmitAsync("/pause", "site=clinic.test");
        await _dashboard.SubmitAsync("/pause");

        Assert.That(await _dashboard.SubmitAsync("/resume", "site=clinic.test"), Does.Contain("still paused").And.Not.Contain("Resumed"));
    }

    [Test]
    public async Task An_import_says_what_it_added_and_what_became_of_the_default()
    {
        const string Rules = """{ "rules": [{ "action": "block", "topic": "home" }, { "action": "block", "topic": "sports" }] }""";
        await _dashboard.SubmitAsync("/policy/default", "action=block");

        Assert.That(await ImportAsync(Rules), Does.Contain("Imported 2 rules. The default changed too: an ad that no rule matches is now shown"));
        Assert.That(await ImportAsync(Rules, merge: true), Does.Contain("No rule was added").And.Not.Contain("Imported"));
        Assert.That(await ImportAsync("""{ "rules": [{ "action": "block", "site": "github.io" }] }"""), Does.Contain("Line 1: 'github.io' is shared"));
        Assert.That(await ImportAsync(new string(' ', 3 << 20)), Does.Contain("larger than the limit of 1,024 KB").And.Contain("Nothing was imported"));
        Assert.That(Policy.Rules, Has.Count.EqualTo(2));
    }

    [Test]
    public async Task A_double_click_reports_what_its_first_click_did_and_keeps_Undo()
    {
        await _dashboard.SubmitAsync("/policy/add", "topic=travel");
        await _dashboard.SubmitAsync("/tunnels/add", "site=bank.test");
        (string Path, string Field, string Says)[] forms =
        [
            ("/forget/site", $"site={SampleHistory.Selector}", "was erased from"),
            ("/tunnels/remove", "site=bank.test", "no longer tunnelled"),
            ("/policy/remove", $"id={Policy.Rules[0].Id}", "Rule removed"),
        ];

        HttpResponseMessage[] answers = [];
        foreach (var (path, field, says) in forms)
        {
            answers = await Task.WhenAll(_dashboard.PostAsync(path, field), _dashboard.PostAsync(path, field));
            answers = [.. answers, await _dashboard.PostAsync(path, field)];
            Assert.That(await Task.WhenAll(answers.Select(RunningDashboard.TextOfAsync)), Has.All.Contain(says));
        }

        var undo = $"id={HttpUtility.ParseQueryString(answers[^1].RequestMessage.RequestUri.Query)["notice"]}";
        Assert.That(new[] { await _dashboard.SubmitAsync("/undo", undo), await _dashboard.SubmitAsync("/undo", undo) }, Has.All.Contain("Undone."));
        Assert.That(Policy.Rules, Has.Count.EqualTo(1));
    }

    [Test]
    public async Task An_edited_rule_keeps_its_id_and_is_not_blamed_for_an_ad_that_it_no_longer_matches()
    {
        await _dashboard.SubmitAsync("/policy/add", "topic=travel");
        var id = Policy.Rules[0].Id;
        _dashboard.Engine.History.SaveAd(
            new AdRecord { Id = "one", Time = DateTimeOffset.UtcNow, Site = "a.test", Topic = "travel/trains", Class = AdClass.Undecided, Reason = "", Masked = true, RuleId = id });

        await _dashboard.SubmitAsync("/policy/rule", $"id={id}", "topic=sports");

        Assert.That((await _dashboard.Owner.GetAsync($"/policy/rule?id={id}")).StatusCode, Is.EqualTo(HttpStatusCode.OK));
        Assert.That(Policy.Find(id).Topics, Is.EqualTo(["sports"]));
        Assert.That(new[] { await _dashboard.ReadAsync("/ads"), await _dashboard.ReadAsync("/ads/one") }, Has.All.Contain("no longer matches"));
    }

    [Test]
    public async Task A_refused_form_comes_back_with_what_was_typed()
    {
        (string Path, string Field, string Page)[] forms =
        [
            ("/tunnels/add", "site", "/settings"), ("/pause", "site", "/settings"), ("/forget/site", "site", "/settings"),
            ("/corrections/set", "site", "/settings"), ("/settings/detection", "percent", "/settings"), ("/hide/on", "about", "/hide"),
            ("/population/join", "server", "/settings/population"),
        ];
        foreach (var (path, field, page) in forms)
        {
            using var response = await _dashboard.PostAsync(path, $"{field}=x", $"here={page}", "back=/");
            var input = RunningDashboard.Parse(await response.Content.ReadAsStringAsync()).SelectSingleNode($"//form[@action='{path}']//input[@name='{field}']");
            Assert.That(input?.GetAttributeValue("value", ""), Is.EqualTo("x"), path);
        }
    }

    [Test]
    public async Task A_sites_name_is_read_one_way_and_saved_tunnels_keep_their_meaning()
    {
        var tunnels = _dashboard.Engine.Tunnels;
        tunnels.Add("www.saved.test");
        tunnels.Add("intranet");
        foreach (var typed in new[] { "mybank", "com", "co.uk", "2", "https://www.bank.test/login?a=1,2", "mail.post.test", "münchen.de" })
        {
            await _dashboard.SubmitAsync("/tunnels/add", $"site={typed}");
        }

        IEnumerable<string> Own() => tunnels.Entries.Where(entry => entry.Origin == Proxy.TunnelOrigin.Person).Select(entry => entry.Pattern);
        Assert.That(Own(), Is.EquivalentTo(["www.saved.test", "intranet", "bank.test", "mail.post.test", "xn--mnchen-3ya.de"]));
        Assert.That(await _dashboard.ReadAsync("/settings"), Does.Contain("münchen.de").And.Not.Contain("xn--mnchen"));

        foreach (var typed in new[] { "www.saved.test", "intranet", "https://www.bank.test/login", "münchen.de" })
        {
            await _dashboard.SubmitAsync("/tunnels/remove", $"site={typed}");
        }

        Assert.That(Own(), Is.EqualTo(["mail.post.test"]));
        Assert.That(
            await _dashboard.SubmitAsync("/policy/add", "site=https://a.test/?b=1,2 b.test/,münchen.de;https://c.test/@4.1,11.5,https://d.test xn--80ak6aa92e.com"),
            Does.Contain("Block ads on a.test, b.test, münchen.de, c.test, d.test or xn--80ak6aa92e.com."));
    }

    [Test]
    public async Task A_mark_outlives_a_restart_and_all_history_and_goes_with_its_site()
    {
        var ad = _dashboard.Engine.History.Ads()[0];
        await _dashboard.SubmitAsync("/not-ads/add", $"ad={ad.Id}");
        await _dashboard.SubmitAsync("/corrections/set", "site=shop.test", "topic=travel/trains");
        await _dashboard.SubmitAsync("/forget/everything", "sure=on");
        await _dashboard.RestartAsync();

        Assert.That(await _dashboard.ReadAsync("/settings"), Does.Contain(ad.Site).And.Contain("shop.test"));

        await _dashboard.SubmitAsync("/forget/site", $"site={ad.Site}");
        Assert.That(await File.ReadAllTextAsync(Path.Combine(_dashboard.Engine.Folder.Path, "not-ads.json")), Is.EqualTo("[]"));
    }

    private async Task<string> ImportAsync(string text, bool merge = false)
    {
        using var upload = new MultipartFormDataContent
        {
            { new StringContent(await _dashboard.FormTokenAsync()), "anti-forgery" },
            { new StringContent("on"), merge ? "merge" : "unused" },
            { new ByteArrayContent(Encoding.UTF8.GetBytes(text)), "file", "mine.json" },
        };
        return await RunningDashboard.TextOfAsync(await _dashboard.Owner.PostAsync("/policy/import", upload));
    }
}
