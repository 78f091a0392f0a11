using System.Diagnostics;
using System.Net;
using System.Net.Http.Headers;
using System.Net.Sockets;

namespace MyAdChoices.Cli.Tests.Reporting;

/// <summary>A command says so when its input or its files are not what they should be.</summary>
internal sealed class MishapTests
{
    private Terminal _terminal;

    private string AddressFile => Path.Combine(_terminal.Folder.Path, "service.json");

    [SetUp]
    public void Create() => _terminal = new Terminal().WithHistory();

    [TearDown]
    public async Task DeleteAsync() => await _terminal.DisposeAsync();

    [Test]
    public async Task A_data_folder_left_blank_is_not_taken_for_the_default([Values("", "--json")] string folder)
    {
        var outcome = await _terminal.RunAsync("history", "forget", "--data-dir", folder);

        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Error, Does.Contain("no folder"));
        Assert.That((await _terminal.JsonAsync("ads")).AsArray(), Is.Not.Empty);
    }

    [TestCase("policy add block --advertiser myshopify.com")]
    [TestCase("pause --site co.uk")]
    [TestCase("history forget blogspot.com")]
    public async Task A_public_suffix_is_refused_because_it_would_match_nothing(string command)
    {
        var outcome = await _terminal.RunAsync(command.Split(' '));

        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Error, Does.Contain("shared by many separate sites"));
    }

    [Test]
    public async Task A_history_that_cannot_be_opened_is_not_exported_as_empty_nor_said_to_be_changed()
    {
        var earlierExport = _terminal.Scratch.File("history.json");
        await File.WriteAllTextAsync(earlierExport, "earlier");
        using var held = new FileStream(_terminal.Folder.HistoryFile, FileMode.Open, FileAccess.ReadWrite, FileShare.None);

        var export = await _terminal.RunAsync("history", "export", earlierExport);
        var correction = await _terminal.RunAsync("topics", "correct", "shop.test", "travel/trains");

        Assert.That((export.ExitCode, correction.ExitCode), Is.EqualTo((1, 1)));
        Assert.That(export.Error + correction.Error, Does.Contain("Nothing was exported").And.Contain("not saved"));
        Assert.That(await File.ReadAllTextAsync(earlierExport), Is.EqualTo("earlier"));
    }

    [Test]
    public async Task A_command_that_sets_a_damaged_history_aside_says_so()
    {
        await File.WriteAllTextAsync(_terminal.Folder.HistoryFile, "not a database");

        Assert.That((await _terminal.RunAsync("ads", "--json")).Error, Does.Contain("set aside"));
    }

    [Test]
    public async Task A_policy_export_replaces_no_file_of_the_product_and_takes_no_option_for_a_name()
    {
        var overHistory = await _terminal.RunAsync("policy", "export", _terminal.Folder.HistoryFile);
        var mistyped = await _terminal.RunAsync("policy", "export", "--jsno");

        Assert.That((overHistory.ExitCode, mistyped.ExitCode), Is.EqualTo((1, 2)));
        Assert.That((await _terminal.JsonAsync("ads")).AsArray(), Is.Not.Empty);
    }

    [Test]
    public async Task Doctor_withdraws_the_address_of_a_crashed_service()
    {
        await File.WriteAllTextAsync(AddressFile, """{"processId":1,"proxyPort":1,"dashboardPort":1}""");
        _terminal.Variables["HOME"] = _terminal.Variables["MYADCHOICES_SYSTEM_ROOT"] = _terminal.Scratch.Path;

        await _terminal.RunAsync("doctor");

        Assert.That(AddressFile, Does.Not.Exist);
    }

    [Test]
    public async Task A_list_server_that_fails_its_handshake_is_named_as_the_cause()
    {
        using var notTls = new TcpListener(IPAddress.Loopback, 0);
        notTls.Start();
        _ = Task.Run(async () =>
        {
            while (true)
            {
                (await notTls.AcceptSocketAsync()).Dispose();
            }
        });

        var outcome = await _terminal.RunAsync("lists", "update", "--set", $"Upstream:HostMap=*={notTls.LocalEndpoint}");

        Assert.That(outcome.Output + outcome.Error, Does.Contain("Upstream:TrustedCaFile"));
    }

    [Test]
    public async Task A_broken_request_to_the_API_gets_a_problem([Values("history/import", "population/join")] string route, [Values("{}", "[{")] string body)
    {
        await _terminal.StartServiceAsync();
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        client.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", _terminal.Folder.Token);

        using var response = await client.PostAsync($"http://127.0.0.1:{_terminal.Service.Address.DashboardPort}/api/{route}", new StringContent(body));

        Assert.That(response.StatusCode, Is.EqualTo(HttpStatusCode.BadRequest));
        Assert.That(await response.Content.ReadAsStringAsync(), Does.Contain("\"problem\""));
    }

    [Test]
    [Platform("Linux")]
    public async Task Closing_the_terminal_stops_the_service_cleanly()
    {
        var start = new ProcessStartInfo("env", ["--default-signal=HUP", Terminal.Executable, "run", "--data-dir", _terminal.Folder.Path]) { RedirectStandardOutput = true };
        using var service = Process.Start(start);
        try
        {
            await service.StandardOutput.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(1));
            Assert.That(AddressFile, Does.Exist);

            await _terminal.RunProgramAsync("sh", ["-c", $"kill -HUP {service.Id}"]);
            await service.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(1));

            Assert.That(AddressFile, Does.Not.Exist);
        }
        finally
        {
            service.Kill();
        }
    }
}
