using System.Net;
using System.Net.Sockets;
using MyAdChoices.DemoWeb;

namespace MyAdChoices.EndToEnd.Tests.Service;

internal sealed class StartTests
{
    private DemoWebServer _web;
    private Product _product;

    [SetUp]
    public async Task PrepareAsync() => _product = new Product(_web = await DemoWebServer.StartAsync());

    [TearDown]
    public async Task StopAsync()
    {
        await _product.DisposeAsync();
        await _web.DisposeAsync();
    }

    [TestCase("Proxy:Port")]
    [TestCase("Dashboard:Port")]
    public async Task A_port_in_use_gives_one_line_that_names_the_setting(string setting)
    {
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();

        var result = await _product.TryAsync("run", "--set", $"{setting}={((IPEndPoint)taken.LocalEndpoint).Port}");

        AssertOneLine(result, 1, setting);
    }

    [TestCase("run --set Revisit:Ratio=2", 2, "from 0 to 1")]
    [TestCase("run --set Upstream:HostMap=nonsense", 2, "Upstream:HostMap")]
    [TestCase("run --set Lists:Files=absent.txt", 1, "absent.txt")]
    [TestCase("policy add block --topic helth", 2, "health-fitness")]
    [TestCase("policy", 2, "add")]
    [TestCase("frobnicate", 2, "--help")]
    public async Task Bad_input_gives_one_line_with_the_remedy(string command, int exitCode, string remedy) =>
        AssertOneLine(await _product.TryAsync(command.Split(' ')), exitCode, remedy);

    [Test]
    public async Task A_second_service_on_one_folder_is_refused()
    {
        await _product.StartAsync();

        AssertOneLine(await _product.TryAsync("run"), 1, "already runs");
    }

    [Test]
    public async Task Nothing_stored_or_logged_holds_a_path_a_query_or_a_cookie_and_logs_name_no_site()
    {
        await _product.StartAsync();
        using var client = _product.BrowserLikeClient();
        client.DefaultRequestHeaders.Add("Cookie", "session=secret-cookie");
        var publisher = _web.Publishers[0];

        await client.GetStringAsync($"{publisher.Url}?search=secret-query");
        await client.GetAsync("https://unknown-to-the-demo.test/secret-path");
        await Eventually.HoldsAsync(() => Stored("history*").Contains(publisher.Host, StringComparison.Ordinal), "the visit to be saved");

        Assert.That(Stored("*"), Does.Not.Contain("secret-"));
        Assert.That(Stored("*.log"), Does.Contain("Proxy on port").And.Not.Contain(".test"));
    }

    private static void AssertOneLine(CommandResult result, int exitCode, string part)
    {
        Assert.That(result.ExitCode, Is.EqualTo(exitCode), result.Error);
        Assert.That(result.Error.TrimEnd(), Does.Contain(part).And.Not.Contain("\n"));
    }

    private string Stored(string pattern) => string.Concat(Directory.GetFiles(_product.DataDir, pattern, SearchOption.AllDirectories)
        .Where(file => Path.GetExtension(file) is not (".lock" or ".tmp"))
        .Select(file =>
        {
            using var reader = new StreamReader(new FileStream(file, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));
            return reader.ReadToEnd();
        }));
}
