using System.Net;
using System.Net.Sockets;
using System.Runtime.Versioning;
using System.Text.Json;

namespace MyAdChoices.EndToEnd.Tests.Installation;

/// <summary>The set-up commands as a person types them, with the real certutil and gsettings.</summary>
[Platform("Linux")]
[SupportedOSPlatform("linux")]
internal sealed class SetupTests
{
    private static readonly string[] AnyPorts = ["--set", "Proxy:Port=0", "--set", "Dashboard:Port=0"];

    private Account _account;

    private string DataDir => Path.Combine(_account.Home, ".local/share/myadchoices");

    private string[] HomeFiles =>
        [.. Directory.GetFiles(_account.Home, "*", SearchOption.AllDirectories).Where(file => !file.StartsWith(DataDir, StringComparison.Ordinal))];

    [SetUp]
    public void CreateAccount()
    {
        _account = new Account("certutil", "gsettings");

        // Stands in for systemctl, and agrees to everything.
        File.CreateSymbolicLink(Path.Combine(_account.Variables["PATH"], "systemctl"), Path.Combine(_account.Folder("stand-ins"), "systemctl"));
        File.WriteAllText(Path.Combine(_account.Folder("stand-ins"), "systemctl"), "#!/bin/sh\n");
        File.SetUnixFileMode(Path.Combine(_account.Folder("stand-ins"), "systemctl"), UnixFileMode.UserRead | UnixFileMode.UserExecute);
    }

    [TearDown]
    public void DeleteAccount() => _account.Dispose();

    [TestCase("", "--dry-run", 0, "Dry run")]
    [TestCase("n\n", "--user-only", 1, "Nothing was changed")]
    [TestCase("", "--user-only", 1, "Add --yes")]
    public async Task Without_consent_the_changes_are_shown_and_not_made(string answer, string option, int exitCode, string says)
    {
        var result = await _account.AnswerProductAsync(answer, "setup", option);

        Assert.That(result.Output, Does.Contain("to do    Trust the CA in Chrome").And.Contain("to do    Point the proxy settings of GNOME"));
        Assert.That((result.ExitCode, (result.Output + result.Error).Contains(says, StringComparison.Ordinal)), Is.EqualTo((exitCode, true)));
        Assert.That(HomeFiles, Is.Empty);
        Assert.That(DataDir, Does.Not.Exist);
    }

    [Test]
    public async Task Setup_and_uninstall_can_each_be_run_twice_and_leave_what_was_there()
    {
        await GsettingsAsync("set", "mode", "manual");
        var before = HomeFiles.ToDictionary(file => file, File.ReadAllText);
        _account.Variables["MYADCHOICES_Dashboard__Port"] = "9471";

        var first = await _account.AnswerProductAsync("y\n", "setup");
        var second = await _account.RunProductAsync("setup", "--yes");

        Assert.That(await GsettingsAsync("get", "autoconfig-url"), Is.EqualTo("'http://127.0.0.1:9471/proxy.pac'"));
        Assert.That(first.Output, Does.Contain("done     Trust the CA in Chrome"));
        Assert.That(second.Output, Does.Not.Contain("done ").And.Contain("already  Trust the CA in Chrome"));
        if (Environment.IsPrivilegedProcess)
        {
            Assert.That((first.ExitCode, first.Error.Contains("never runs as root", StringComparison.Ordinal)), Is.EqualTo((1, true)));
        }
        else
        {
            Assert.That(first.ExitCode, Is.Zero, first.Error);
            Assert.That(File.ReadAllText(Path.Combine(_account.Home, ".config/systemd/user/myadchoices.service")), Does.Contain("\"Dashboard:Port=9471\""));
        }

        foreach (var _ in Enumerable.Range(0, 2))
        {
            Assert.That((await _account.RunProductAsync("uninstall", "--yes")).ExitCode, Is.Zero);
            Assert.That(HomeFiles.ToDictionary(file => file, File.ReadAllText), Is.EquivalentTo(before));
        }
    }

    [Test]
    public async Task A_broken_settings_file_stops_neither_doctor_nor_uninstall()
    {
        await GsettingsAsync("set", "mode", "manual");
        await _account.RunProductAsync("setup", "--yes", "--set", "Dashboard:Port=9471");
        Assert.That(await GsettingsAsync("get", "mode"), Is.EqualTo("'auto'"));
        await File.WriteAllTextAsync(Path.Combine(DataDir, "appsettings.json"), "{ broken");

        var doctor = await _account.RunProductAsync("doctor");
        var uninstall = await _account.RunProductAsync("uninstall", "--yes");

        Assert.That(doctor.Output, Does.Match("problem  Settings: .*appsettings.json").And.Contain("Proxy"));
        Assert.That((uninstall.ExitCode, await GsettingsAsync("get", "mode")), Is.EqualTo((0, "'manual'")), uninstall.Error);
    }

    [Test]
    public async Task Renewing_moves_the_trust_to_a_new_authority_even_from_a_damaged_one()
    {
        await _account.RunProductAsync("ca", "trust");
        var old = (await _account.RunProductAsync("ca", "export")).Output;
        await File.WriteAllTextAsync(Directory.GetFiles(Path.Combine(DataDir, "certs"), "*.pem").Single(), "damaged");
        Assert.That((await DoctorAsync())["CA"], Does.StartWith("problem").And.Contain("ca renew"));

        Assert.That((await _account.RunProductAsync("ca", "renew")).Output, Does.Contain("done     Replace the CA in Chrome"));

        var renewed = (await _account.RunProductAsync("ca", "export")).Output;
        Assert.That(renewed, Does.StartWith("-----BEGIN CERTIFICATE-----").And.Not.Contain("KEY-----").And.Not.EqualTo(old));
        Assert.That((await DoctorAsync()).Single(check => check.Key.Contains("Chrome", StringComparison.Ordinal)).Value, Does.StartWith("ok"));
    }

    [Test]
    public async Task Doctor_finds_no_problem_on_a_new_account_and_loads_the_native_libraries()
    {
        var result = await _account.RunProductAsync(["doctor", .. AnyPorts]);
        Assert.That((result.ExitCode, result.Error), Is.EqualTo((0, "")));
        Assert.That(result.Output, Does.Contain("ok       Native library ONNX Runtime").And.Contain("ok       Native library OR-Tools"));
    }

    [Test]
    public async Task Doctor_gives_a_remedy_for_each_problem_and_repairs_nothing()
    {
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();
        var history = Path.Combine(Directory.CreateDirectory(DataDir).FullName, "history.db");
        await File.WriteAllTextAsync(history, "damaged");
        await File.WriteAllTextAsync(Path.Combine(DataDir, "policy.json"), "{ broken");
        var list = Path.Combine(DataDir, "old-list.txt");
        await File.WriteAllTextAsync(list, "||ads.test^");
        File.SetLastWriteTimeUtc(list, DateTime.UtcNow.AddDays(-40.5));

        var checks = await DoctorAsync($"Proxy:Port={((IPEndPoint)taken.LocalEndpoint).Port}", "Revisit:Browser=no-such-browser", $"Lists:Files={list}");

        Assert.That(checks["Proxy port"], Does.StartWith("problem").And.Contain("Proxy:Port"));
        Assert.That(checks["Revisit browser"], Does.StartWith("problem").And.Contain("Revisit:Browser"));
        Assert.That(checks["Database"], Does.StartWith("problem").And.Contain("aside"));
        Assert.That(checks["Policy"], Does.StartWith("problem").And.Contain("policy.json"));
        Assert.That(checks["Lists"], Does.StartWith("warning 40 days old"));
        Assert.That(await File.ReadAllTextAsync(history), Is.EqualTo("damaged"));
    }

    /// <summary>Status, detail and remedy by check.</summary>
    private async Task<Dictionary<string, string>> DoctorAsync(params string[] settings)
    {
        var result = await _account.RunProductAsync(["doctor", "--json", .. AnyPorts, .. settings.SelectMany(setting => new[] { "--set", setting })]);
        var rows = JsonSerializer.Deserialize<Dictionary<string, string>[]>(result.Output);
        Assert.That(result.ExitCode, Is.EqualTo(rows.Any(row => row["status"] == "problem") ? 1 : 0));
        return rows.ToDictionary(row => row["check"], row => $"{row["status"]} {row["detail"]} {row["remedy"]}");
    }

    private async Task<string> GsettingsAsync(string verb, params string[] rest) =>
        (await _account.RunProgramAsync(Account.Find("gsettings"), [verb, "org.gnome.system.proxy", .. rest])).Output.Trim();
}
