using System.Text.Json;
using MyAdChoices.Categorization;
using MyAdChoices.Cli.Commands;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Dashboard.Api;

namespace MyAdChoices.Cli.Tests.Reporting;

internal sealed class ReportTests
{
    [Test]
    public async Task Ads_are_all_given_as_json_newest_first_with_nulls_written([Values] bool running)
    {
        await using var terminal = new Terminal().WithHistory();
        await (running ? terminal.StartServiceAsync() : Task.CompletedTask);

        var ads = (await terminal.JsonAsync("ads")).AsArray();

        Assert.That(ads.Select(ad => (string)ad["id"]), Is.EqualTo(Enumerable.Range(0, Terminal.AdCount).Reverse().Select(index => $"ad{index}")));
        Assert.That(ads[0].AsObject().Select(field => field.Key), Is.SupersetOf("site selector advertiser topic class error reason masked".Split(' ')));
        Assert.That(ads[0]["selector"], Is.Null);
        Assert.That((string)ads[1]["class"], Is.EqualTo("interest-based"));
    }

    [Test]
    public async Task The_table_of_ads_stops_at_fifty_and_says_so_apart_from_the_rows()
    {
        await using var terminal = new Terminal().WithHistory();
        var table = await terminal.RunAsync("ads");

        Assert.That(table.Lines, Has.Length.EqualTo(51).And.All.Contains("\t"));
        Assert.That(table.Error, Does.Contain("--limit"));
    }

    [Test]
    public async Task Filters_reach_the_service_and_a_mistyped_topic_is_wrong_usage()
    {
        await using var terminal = new Terminal().WithHistory();
        var masked = await terminal.JsonAsync("ads", "--masked", "--topic", "TRAVEL", "--site", "https://www.News.test/a?b&c");
        var typo = await terminal.RunAsync("ads", "--topic", "travle");

        Assert.That(masked.AsArray().Select(ad => (string)ad["id"]), Is.EqualTo(["ad0"]));
        Assert.That((typo.ExitCode, typo.Output), Is.EqualTo((2, "")));
        Assert.That(typo.Error, Does.Contain("Did you mean travel?"));
    }

    [Test]
    public async Task Evidence_cannot_control_the_terminal()
    {
        await using var terminal = new Terminal().WithHistory();
        var output = (await terminal.RunAsync("ads", "--why", "--limit", "2")).Output;

        Assert.That(output, Does.Contain("=1+1").And.Contain("Chance of error: 14%"));
        Assert.That(output.ToCharArray(), Has.No.Member('\e'));
    }

    [TestCase("ads", "No ads yet")]
    [TestCase("selectors", "No selectors yet")]
    [TestCase("topics corrections", "topics correct SITE TOPIC")]
    [TestCase("topics trvel", "Did you mean travel?")]
    public async Task An_empty_report_says_what_to_do(string command, string advice)
    {
        await using var terminal = new Terminal();
        var outcome = await terminal.RunAsync(command.Split(' '));

        Assert.That((outcome.ExitCode, outcome.Output), Is.EqualTo((0, "")));
        Assert.That(outcome.Error, Does.Contain(advice));
    }

    [Test]
    public async Task Topics_are_one_id_and_name_for_each_sub_topic_and_can_be_searched()
    {
        await using var terminal = new Terminal();
        var all = (await terminal.JsonAsync("topics")).AsArray();

        Assert.That(all.Deserialize<Topic[]>(Output.JsonOptions), Is.EqualTo(Taxonomy.Bundled.SubTopics));
        Assert.That((await terminal.RunAsync("topics", "TRAINS")).Lines, Has.One.StartsWith("travel/trains\t").And.None.StartsWith("travel/hotels"));
    }

    [Test]
    public async Task Status_of_a_stopped_service_shows_what_was_learned_and_what_is_wrong()
    {
        await using var terminal = new Terminal().WithHistory();
        await File.WriteAllTextAsync(terminal.Folder.PolicyFile, "{ broken");
        var status = await terminal.RunAsync("status");

        Assert.That(status.ExitCode, Is.Zero);
        Assert.That(status.Output, Does.StartWith("MyAdChoices is not running")
            .And.Contain("2 visits, 60 ads (1 masked), 1 revisit ad")
            .And.Contain("no browser: learning will be slower")
            .And.Contain("ads.test: needs 86 more pages")
            .And.Contain("policy.json"));
    }

    [Test]
    public async Task Status_of_a_running_service_gives_its_ports_its_pauses_and_an_untrusted_authority()
    {
        await using var terminal = new Terminal();
        await terminal.StartServiceAsync();
        await terminal.JsonAsync("pause");
        var status = (await terminal.JsonAsync("status")).Deserialize<ServiceStatus>(Output.JsonOptions);

        Assert.That((status.ProxyPort, status.DashboardPort), Is.EqualTo((terminal.Service.Address.ProxyPort, terminal.Service.Address.DashboardPort)));
        Assert.That(StatusCommand.Describe(status), Has.Member("MyAdChoices is running, but paused.").And.None.Contains("not trusted"));
        Assert.That(StatusCommand.Describe(status with { CaSeemsUntrusted = true }), Has.One.Contains("The CA is not trusted"));
    }

    [Test]
    public async Task The_dashboard_link_signs_in_and_needs_a_running_service()
    {
        await using var terminal = new Terminal();
        var stopped = await terminal.RunAsync("dashboard", "--print");
        await terminal.StartServiceAsync();
        var link = (await terminal.RunAsync("dashboard", "--print")).Lines.Single();
        using var browser = new HttpClient(new SocketsHttpHandler { UseProxy = false });

        Assert.That(stopped.ExitCode, Is.EqualTo(1));
        Assert.That(stopped.Error, Does.Contain("myadchoices run"));
        Assert.That(link, Does.Not.Contain(terminal.Folder.Token));
        await browser.GetStringAsync(link);
        Assert.That(await browser.GetStringAsync(new Uri(new Uri(link), "/policy")), Does.Contain("anti-forgery"));
    }
}
