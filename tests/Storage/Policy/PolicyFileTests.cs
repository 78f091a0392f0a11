using System.Text;
using Microsoft.Extensions.Time.Testing;
using MyAdChoices.Policies;

namespace MyAdChoices.Storage.Tests;

internal sealed class PolicyFileTests
{
    private const string BlockTravel = "// Café\n{ \"rules\": [\n{ \"action\": \"block\", \"topics\": [\"travel\"], },\n] }";
    private const string Broken = "{ \"rules\": [\n{ \"action\": \"block\" \n\"topics\" }";

    private TemporaryFolder _folder;

    private string PolicyPath => _folder.File("policy.json");

    [SetUp]
    public void CreateFolder() => _folder = new TemporaryFolder();

    [TearDown]
    public void DeleteFolder() => _folder.Dispose();

    [TestCase("utf-8")]
    [TestCase("utf-16")]
    [TestCase("utf-16BE")]
    [TestCase("latin1")]
    public void A_file_reads_the_same_however_it_was_saved(string encoding)
    {
        File.WriteAllText(PolicyPath, BlockTravel.ReplaceLineEndings("\r\n"), Encoding.GetEncoding(encoding));

        Assert.That(Open().Current.Rules.Single().Topics, Is.EqualTo(new[] { "travel" }));
    }

    [Test]
    public void An_edit_is_seen_even_when_it_keeps_the_size_and_the_time()
    {
        File.WriteAllText(PolicyPath, BlockTravel);
        var written = File.GetLastWriteTimeUtc(PolicyPath);
        var file = new PolicyFile(PolicyPath, topic => topic, Serilog.Core.Logger.None, new FakeTimeProvider(written.AddSeconds(1)));

        File.WriteAllText(PolicyPath, BlockTravel.Replace("block", "allow", StringComparison.Ordinal));
        File.SetLastWriteTimeUtc(PolicyPath, written);
        file.Refresh();

        Assert.That(file.Current.BlocksAnything, Is.False);
    }

    [Test]
    public void A_broken_file_names_its_line_and_the_last_good_policy_outlives_a_restart()
    {
        File.WriteAllText(PolicyPath, BlockTravel);
        var running = Open();

        File.WriteAllText(PolicyPath, Broken);
        running.Refresh();

        foreach (var file in new[] { running, Open() })
        {
            Assert.That(file.Problem, Does.Contain("Line 3"));
            Assert.That(file.Current.BlocksAnything);
        }

        File.WriteAllText(PolicyPath, BlockTravel);
        running.Refresh();
        Assert.That(running.Problem, Is.Null);
    }

    [Test]
    public void An_editor_that_moves_the_file_away_to_save_a_broken_one_loses_no_rule()
    {
        File.WriteAllText(PolicyPath, BlockTravel);
        var running = Open();

        File.Move(PolicyPath, PolicyPath + "~");
        running.Refresh();
        File.WriteAllText(PolicyPath, Broken);
        running.Refresh();

        Assert.That(running.Current.BlocksAnything);
    }

    [TestCase(Broken)]
    [TestCase("""{ "schedules": [], "version": 2 }""")]
    public void An_update_leaves_a_broken_or_newer_file_alone(string text)
    {
        File.WriteAllText(PolicyPath, text);

        Assert.That(() => Open().Update(policy => policy.WithDefault(RuleAction.Block)), Throws.TypeOf<PolicyException>());
        Assert.That(File.ReadAllText(PolicyPath), Is.EqualTo(text));
    }

    [TestCase(Broken)]
    [TestCase(BlockTravel)]
    public void Replacing_keeps_a_copy_of_what_was_written_by_hand(string text)
    {
        File.WriteAllText(PolicyPath, text);

        Open().Replace(Policy.Empty);

        Assert.That(Open().Current.Rules, Is.Empty);
        Assert.That(File.ReadAllText(PolicyPath + ".bak"), Is.EqualTo(text));
    }

    [Test]
    public void Replacing_keeps_a_copy_of_the_rules_that_it_discards()
    {
        Open().Update(policy => policy.Add(new Rule { Action = RuleAction.Block, Sites = ["mine.test"] }));

        Open().Replace(Policy.Empty);

        Assert.That(File.ReadAllText(PolicyPath + ".bak"), Does.Contain("mine.test"));
    }

    [Test]
    public void Replacing_leaves_a_newer_file_alone()
    {
        File.WriteAllText(PolicyPath, """{ "version": 2 }""");

        Assert.That(() => Open().Replace(Policy.Empty), Throws.TypeOf<PolicyException>().With.Message.Contains("newer"));
    }

    [Test]
    public void Writers_at_the_same_time_lose_no_rule()
    {
        Parallel.For(0, 24, index => Open().Update(policy => policy.Add(new Rule { Action = RuleAction.Block, Sites = [$"s{index}.test"] })));

        Assert.That(Open().Current.Rules, Has.Count.EqualTo(24));
    }

    [Test]
    [Platform(Exclude = "Win")]
    public void A_linked_file_stays_a_link()
    {
        File.WriteAllText(_folder.File("dotfile"), BlockTravel);
        File.CreateSymbolicLink(PolicyPath, _folder.File("dotfile"));

        Open().Update(policy => policy.WithDefault(RuleAction.Block));

        Assert.That(File.ReadAllText(_folder.File("dotfile")), Does.Contain("\"default\": \"block\""));
    }

    private PolicyFile Open() => new(PolicyPath, topic => topic, Serilog.Core.Logger.None);
}
