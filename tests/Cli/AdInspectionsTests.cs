using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;

namespace MyAdChoices.Cli.Tests;

/// <summary>Runs the real executable, since the names of its fields and its exit codes are what scripts rely on.</summary>
public sealed class AdInspectionsTests
{
    private TemporaryFolder _folder;

    [SetUp]
    public void Start() => _folder = new TemporaryFolder();

    [TearDown]
    public void Stop() => _folder.Dispose();

    [Test]
    public async Task Click_gives_the_landing_or_nulls()
    {
        var (_, output, _) = await RunAsync("""
            {"id":1,"click_url":"https://adnet.test/click?adurl=https%3A%2F%2Fwww.shop.test%2Fboots"}
            {"click_url":"https://adnet.test/click?ad=1"}
            """, "inspect", "click");
        Assert.That(Lines(output), Is.EqualTo(new[]
        {
            """{"id":1,"landing_domain":"shop.test","landing_url":"https://www.shop.test/boots"}""",
            """{"landing_domain":null,"landing_url":null}""",
        }));
    }

    [Test]
    public async Task Creative_gives_the_landings_and_a_topic_from_the_words()
    {
        var (_, output, _) = await RunAsync(
            """{"html":"<a href='https://shop.test/'>Book hotels: hotel rooms and suites with breakfast, free cancellation</a>","frame_url":null}""", "inspect", "creative");
        var row = JsonNode.Parse(output);
        Assert.That((row["landing_domains"].ToJsonString(), (string)row["topic"]), Is.EqualTo(("""["shop.test"]""", "travel/hotels")));
    }

    [Test]
    public async Task Request_uses_the_given_list_alone_and_counts_its_skipped_lines()
    {
        File.WriteAllText(_folder.File("list.txt"), "||mine.test^$script\r\nnot a rule\r\n", Encoding.Unicode);
        var (_, output, error) = await RunAsync("""
            {"url":"https://mine.test/a.js","page":"https://news.test/","type":"script"}
            {"url":"https://mine.test/a.js","page":"https://news.test/","type":"scirpt"}
            {"url":"https://ad.doubleclick.net/a.js","page":"https://news.test/","type":"script"}
            """, "inspect", "request", "--set", $"Lists:Files={_folder.File("list.txt")}");
        Assert.That(
            Lines(output).Select(line => JsonNode.Parse(line)).Select(row => ((bool?)row["ad"], (string)row["rule"], row["problem"] is not null)),
            Is.EqualTo(new (bool?, string, bool)[] { (true, "||mine.test^$script", false), (null, null, true), (false, null, false) }));
        Assert.That(error, Does.Contain("1 unsupported"));
    }

    [Test]
    public async Task Har_reports_a_recording_and_names_the_fault_of_a_cut_one()
    {
        const string Har = """
            {"log":{"entries":[
              {"_resourceType":"document","request":{"url":"https://news.test/"},"response":{"status":200}},
              {"_resourceType":"xhr","request":{"url":"https://ib.adnxs.com/openrtb2","headers":[{"name":"Referer","value":"https://news.test/"}]},
               "response":{"status":200,"content":{"text":"{\"adomain\":[\"shop.test\"]}"}}}]}}
            """;
        File.WriteAllText(_folder.File("whole.har"), Har);
        File.WriteAllText(_folder.File("cut.har"), Har[..150]);
        Assert.That((await RunAsync("", "inspect", "har", _folder.File("whole.har"))).Output, Does.Contain("adnxs.com\tMicrosoft").And.Contain("adnxs.com\tshop.test"));
        var (exitCode, _, error) = await RunAsync("", "inspect", "har", _folder.File("cut.har"));
        Assert.That((exitCode, Lines(error).Length, error.Contains("is cut short")), Is.EqualTo((1, 1, true)));
    }

    [Test]
    public async Task Lists_update_without_a_network_fails_in_one_line_and_shows_the_lists_that_stay()
    {
        using var notListening = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        notListening.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        var (exitCode, output, error) = await RunAsync("", "lists", "update", "--set", $"Upstream:HostMap=*={notListening.LocalEndPoint}");
        Assert.That((exitCode, output.Contains("Starter ad hosts")), Is.EqualTo((1, true)));
        Assert.That(Lines(error).Single(), Does.Contain("EasyList and EasyPrivacy (easylist.to:443 refused the connection)"));
    }

    private static string[] Lines(string text) => text.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);

    private async Task<(int ExitCode, string Output, string Error)> RunAsync(string input, params string[] arguments)
    {
        var executable = Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "myadchoices.exe" : "myadchoices");
        using var process = Process.Start(new ProcessStartInfo(executable, [.. arguments, "--data-dir", _folder.File("data")])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });
        var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.StandardInput.WriteAsync(input);
        process.StandardInput.Close();
        await process.WaitForExitAsync();
        return (process.ExitCode, await output, await error);
    }
}
