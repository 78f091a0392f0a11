using System.Text;
using MyAdChoices.Cli.Commands;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Storage;

namespace MyAdChoices.Cli.Tests.Reporting;

internal sealed class ChangeTests
{
    [TestCase("30m", 1800)]
    [TestCase("1h30m", 5400)]
    [TestCase(" 1,5 Hours ", 5400)]
    [TestCase("1d 10s", 86_410)]
    [TestCase("2w", 1_209_600)]
    [TestCase("15", 900)]
    public void Durations_are_read_as_people_write_them(string typed, double seconds) => Assert.That(Durations.Seconds(typed), Is.EqualTo(seconds));

    [Test]
    public void Anything_else_is_no_duration([Values("", "soon", "-5m", "1h30", "5ms", "1month", "example.com", "٣m")] string typed) =>
        Assert.That(() => Durations.Seconds(typed), Throws.TypeOf<UsageException>());

    [Test]
    public async Task A_pause_made_while_stopped_holds_in_the_service_until_it_is_resumed()
    {
        await using var terminal = new Terminal();
        var pause = await terminal.JsonAsync("pause", "1h30m", "--site", "HTTPS://www.News.test/today");
        await terminal.StartServiceAsync();

        Assert.That((DateTimeOffset)pause["until"], Is.EqualTo(DateTimeOffset.UtcNow.AddMinutes(90)).Within(5).Minutes);
        Assert.That((await terminal.RunAsync("resume", "--site", "news.test")).Lines, Is.EqualTo(["Ended the pause on news.test."]));
        Assert.That((await terminal.RunAsync("resume")).Lines, Is.EqualTo(["Nothing was paused."]));
    }

    [Test]
    public async Task Forgetting_one_site_leaves_the_rest_of_the_export()
    {
        await using var terminal = new Terminal().WithHistory();
        var before = await terminal.JsonAsync("history", "export");
        await terminal.JsonAsync("history", "forget", "www.news.test");
        var after = await terminal.RunAsync("history", "export");

        Assert.That(before["visits"].AsArray().Select(visit => (string)visit["site"]), Is.EqualTo(["news.test", "blog.test"]));
        Assert.That((string)before["visits"][0]["trackers"][0], Is.EqualTo("ads.test"));
        Assert.That((before["ads"].AsArray().Count, before["revisitAds"].AsArray().Count), Is.EqualTo((Terminal.AdCount, 1)));
        Assert.That(after.Output, Does.Contain("blog.test").And.Not.Contain("news.test"));
    }

    [Test]
    public async Task The_service_expires_old_history_and_a_command_never_does()
    {
        await using var terminal = new Terminal();
        using (var history = HistoryStore.Open(terminal.Folder.HistoryFile, TimeProvider.System, Serilog.Core.Logger.None))
        {
            history.SaveVisit(new VisitRecord(history.NextVisitId(), DateTimeOffset.UtcNow.AddDays(-100), "old.test", null, []));
        }

        Assert.That((await terminal.RunAsync("history", "export")).Output, Does.Contain("old.test"));
        await terminal.StartServiceAsync();
        await Eventually.HoldsAsync(() => terminal.Service.Engine.History.Visits().Count == 0, "the old visit to expire");
    }

    [Test]
    public async Task Forgetting_says_when_the_browse_profile_has_a_history_of_its_own()
    {
        await using var terminal = new Terminal().WithHistory();
        Assert.That((await terminal.RunAsync("history", "forget", "news.test")).Output, Does.Not.Contain("browser-profile"));

        Directory.CreateDirectory(Path.Combine(terminal.Folder.Path, "browser-profile"));

        Assert.That((await terminal.RunAsync("history", "forget")).Output, Does.Contain("browser-profile"));
    }

    [Test]
    public async Task Only_a_clear_request_forgets_everything()
    {
        await using var terminal = new Terminal().WithHistory();
        string[][] unclear = [["--site", ""], ["--site"], ["news.test", "--all"], ["--dry-run"]];
        foreach (var arguments in unclear)
        {
            Assert.That((await terminal.RunAsync(["history", "forget", .. arguments])).ExitCode, Is.EqualTo(2), string.Join(' ', arguments));
        }

        Assert.That((int)(await terminal.JsonAsync("history", "forget"))["records"], Is.EqualTo(Terminal.AdCount + 3));
    }

    [Test]
    [Platform("Linux", Reason = "It takes its terminal from util-linux's script.")]
    public async Task On_a_terminal_forgetting_asks_first_and_tables_obey_no_color()
    {
        await using var terminal = new Terminal().WithHistory();
        (terminal.Variables["TERM"], terminal.Variables["NO_COLOR"]) = ("xterm", "1");
        Task<Outcome> TypeAsync(string command, string input = "") =>
            terminal.RunProgramAsync("script", ["-qec", $"stty cols 160 rows 50; '{Terminal.Executable}' {command}", "/dev/null"], input);

        Assert.That((await TypeAsync("history forget", "n\n")).Output, Does.Contain("[y/N]").And.Contain("Nothing was erased"));
        Assert.That((await TypeAsync("selectors")).Output, Does.Contain("│ ads.test").And.Not.Match(@"\e\[[0-9;]*m"));
        Assert.That((await TypeAsync("history forget", "y\n")).Output, Does.Contain("63 records"));
    }

    [Test]
    public async Task A_csv_file_is_owner_only_and_holds_no_formula()
    {
        await using var terminal = new Terminal().WithHistory();
        var file = terminal.Scratch.File("my ads.CSV");
        await File.WriteAllTextAsync(file, "an earlier export");
        await terminal.RunAsync("history", "export", file);
        var content = Encoding.UTF8.GetString(await File.ReadAllBytesAsync(file));

        Assert.That(content[..10], Is.EqualTo("\uFEFFtime,site"));
        Assert.That(content, Does.Contain(",'=1+1"));
        if (!OperatingSystem.IsWindows())
        {
            Assert.That(File.GetUnixFileMode(file), Is.EqualTo(UnixFileMode.UserRead | UnixFileMode.UserWrite));
        }
    }

    [TestCase("data/history.db", "a file of the data folder")]
    [TestCase("data", "it is a folder")]
    [TestCase("missing/out.json", "its folder does not exist")]
    public async Task An_export_that_cannot_be_written_says_why(string name, string cause)
    {
        await using var terminal = new Terminal().WithHistory();
        var outcome = await terminal.RunAsync("history", "export", terminal.Scratch.File(name));

        Assert.That(outcome.ExitCode, Is.EqualTo(1));
        Assert.That(outcome.Error, Does.Contain(cause));
    }

    [Test]
    public async Task Corrections_and_tunnels_outlast_the_command_that_made_them()
    {
        await using var terminal = new Terminal();
        await terminal.JsonAsync("topics", "correct", "shop.test", "HOTELS");
        await terminal.JsonAsync("tunnels", "add", "https://Bank.test/login");

        Assert.That((await terminal.RunAsync("topics", "withdraw", "shop.test")).Output, Does.Contain("shop.test is read from its pages again"));
        Assert.That((await terminal.RunAsync("tunnels", "list")).Lines, Has.Length.EqualTo(2).And.One.StartsWith("bank.test\t"));
        Assert.That((await terminal.RunAsync("tunnels", "remove", "bank.test")).Output, Does.Contain("bank.test are read again"));
    }
}
