using System.Text;
using System.Text.Json.Nodes;
using MyAdChoices.DemoWeb;

namespace MyAdChoices.EndToEnd.Tests.Dashboard;

/// <summary>The real executable, with no service running.</summary>
internal sealed class PolicyCommandTests
{
    private DemoWebServer _web;
    private Product _product;

    [OneTimeSetUp]
    public async Task StartWebAsync() => _web = await DemoWebServer.StartAsync(new DemoWebOptions());

    [OneTimeTearDown]
    public async Task StopWebAsync() => await _web.DisposeAsync();

    [SetUp]
    public void CreateProduct() => _product = new Product(_web);

    [TearDown]
    public async Task DeleteProductAsync() => await _product.DisposeAsync();

    [Test]
    public async Task Alice_allows_only_trains_and_theme_parks()
    {
        await PolicyAsync("default block");
        await PolicyAsync("add allow --class interest-based --topic TRAINS --topic travel/theme-parks");

        Assert.That(await PolicyAsync("test --topic travel/trains --class interest-based"), Does.StartWith("Shown, by rule"));
        Assert.That(await PolicyAsync("test --topic travel/hotels --class interest-based"), Does.StartWith("Masked, by the default"));
    }

    [Test]
    public async Task Bob_is_warned_that_his_rule_needs_a_server_and_can_remove_it()
    {
        var added = await _product.TryAsync("policy add block --class interest-based --topic health-fitness --min-percentile 25".Split(' '));
        var tested = JsonNode.Parse(await PolicyAsync("test --topic cancer --class retargeted --percentile 30 --json"));
        var listed = JsonNode.Parse(await PolicyAsync("list --json"));

        Assert.That((added.ExitCode, (bool)tested["masked"], (string)listed["default"]), Is.EqualTo((0, true, "allow")));
        Assert.That(added.Error, Does.Contain("population server"));
        Assert.That(JsonNode.Parse(await PolicyAsync($"remove {listed["rules"][0]["id"]} --json"))["rules"].AsArray(), Is.Empty);
    }

    [TestCase("add block --topic trians", 2, "Did you mean travel/trains?")]
    [TestCase("add block", 2, "needs a topic")]
    [TestCase("add block --site news.test --topic", 2, "--topic")]
    [TestCase("remove nothing", 1, "No rule has the id")]
    [TestCase("import nowhere.json", 1, "There is no file")]
    public async Task A_mistake_is_one_line_and_changes_nothing(string command, int exitCode, string cause)
    {
        var result = await _product.TryAsync(["policy", .. command.Split(' ')]);

        Assert.That(result.ExitCode, Is.EqualTo(exitCode));
        Assert.That(result.Error.Trim(), Does.Contain(cause).And.Not.Contain("\n"));
        Assert.That(Path.Combine(_product.DataDir, "policy.json"), Does.Not.Exist);
    }

    [Test]
    public async Task An_export_saved_as_utf16_mends_a_broken_policy()
    {
        using var folder = new TemporaryFolder();
        await PolicyAsync("add block --advertiser shop.test --min-bits 1.5");
        var exported = await PolicyAsync("export");
        await File.WriteAllTextAsync(folder.File("mine.json"), exported.ReplaceLineEndings("\r\n"), Encoding.Unicode);
        await File.WriteAllTextAsync(Path.Combine(_product.DataDir, "policy.json"), "{\n\"rules\": [oops] }");

        var listed = await _product.TryAsync("policy", "list");
        await _product.RunAsync("policy", "import", folder.File("mine.json"));

        Assert.That(listed.Error, Does.Contain("Line 2"));
        Assert.That(listed.Output, Does.Contain("from shop.test"));
        Assert.That(await File.ReadAllTextAsync(Path.Combine(_product.DataDir, "policy.json")), Is.EqualTo(exported));
    }

    private Task<string> PolicyAsync(string command) => _product.RunAsync(["policy", .. command.Split(' ')]);
}
