using System.Net;
using System.Net.Sockets;
using System.Runtime.Versioning;
using MyAdChoices.Cli.Tests.Reporting;

namespace MyAdChoices.Cli.Tests;

/// <summary>What <c>setup</c> and <c>uninstall</c> hold back, on a temporary home with the real certutil and gsettings.</summary>
[Platform("Linux")]
[SupportedOSPlatform("linux")]
internal sealed class SetupGuardTests
{
    private Terminal _terminal;

    private string Home => _terminal.Variables["HOME"];

    private string GnomeSettings => Path.Combine(Home, ".config/glib-2.0/settings/keyfile");

    [SetUp]
    public void CreateAccount()
    {
        _terminal = new Terminal();
        var variables = _terminal.Variables;
        foreach (var name in new[] { "HOME", "PATH", "MYADCHOICES_SYSTEM_ROOT" })
        {
            variables[name] = Directory.CreateDirectory(_terminal.Scratch.File(name)).FullName;
        }

        (variables["XDG_CONFIG_HOME"], variables["XDG_DATA_HOME"]) = (Path.Combine(Home, ".config"), Path.Combine(Home, ".local/share"));
        (variables["GSETTINGS_BACKEND"], variables["XDG_CURRENT_DESKTOP"]) = ("keyfile", "GNOME");
        foreach (var program in new[] { "certutil", "gsettings" })
        {
            File.CreateSymbolicLink(Path.Combine(variables["PATH"], program), Environment.GetEnvironmentVariable("PATH").Split(':')
                .Select(folder => Path.Combine(folder, program)).First(File.Exists));
        }
    }

    [TearDown]
    public async Task DeleteAccountAsync() => await _terminal.DisposeAsync();

    [Test]
    public async Task Uninstalling_from_the_wrong_data_folder_keeps_the_way_back()
    {
        const string Before = "[system/proxy]\nmode='manual'\n";
        Write(GnomeSettings, Before);
        await _terminal.RunAsync("system-proxy", "on", "--set", "Dashboard:Port=9471");
        Write(Path.Combine(Home, ".config/systemd/user/myadchoices.service"), $"ExecStart=x run --data-dir \"{_terminal.Folder.Path}\"");

        var wrong = await _terminal.RunAsync("uninstall", "--yes", "--set", "Dashboard:Port=9471", "--data-dir", _terminal.Scratch.File("other"));
        var right = await _terminal.RunAsync("uninstall", "--yes");

        Assert.That((wrong.ExitCode, right.ExitCode), Is.EqualTo((1, 0)));
        Assert.That(File.ReadAllText(GnomeSettings), Is.EqualTo(Before));
    }

    [Test]
    public async Task Another_folders_service_is_not_taken_for_this_folders()
    {
        var systemctl = Path.Combine(_terminal.Variables["PATH"], "systemctl");
        Write(systemctl, "#!/bin/sh\necho active\n");
        File.SetUnixFileMode(systemctl, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        Write(Path.Combine(Home, ".config/systemd/user/myadchoices.service"), "ExecStart=x run --data-dir \"/elsewhere\"");
        await _terminal.StartServiceAsync();

        var renewal = await _terminal.RunAsync("ca", "renew", "--dry-run");

        Assert.That(renewal.Error, Does.Contain("running with the old CA"));
    }

    [Test]
    public async Task The_authority_stays_trusted_while_browsers_still_reach_a_running_proxy()
    {
        await _terminal.StartServiceAsync();
        await _terminal.RunAsync("ca", "trust");
        await _terminal.RunAsync("system-proxy", "on");
        File.Delete(Path.Combine(_terminal.Variables["PATH"], "gsettings"));

        var outcome = await _terminal.RunAsync("uninstall", "--yes");

        Assert.That(outcome.ExitCode, Is.EqualTo(1));
        Assert.That(outcome.Output, Does.Contain("by hand  Remove the CA from Chrome").And.Contain($"process {Environment.ProcessId}"));
        Assert.That(Path.Combine(Home, ".pki/nssdb/cert9.db"), Does.Exist);
    }

    [Test]
    public async Task Browsers_are_not_sent_to_another_programs_port()
    {
        using var other = new TcpListener(IPAddress.Loopback, 0);
        other.Start();

        var outcome = await _terminal.RunAsync("setup", "--yes", "--set", $"Dashboard:Port={((IPEndPoint)other.LocalEndpoint).Port}");

        Assert.That(outcome.Output, Does.Contain("by hand  Point the proxy settings of GNOME").And.Contain("Dashboard:Port"));
        Assert.That(File.Exists(GnomeSettings) ? File.ReadAllText(GnomeSettings) : "", Does.Not.Contain("proxy.pac"));
    }

    private static void Write(string file, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(file));
        File.WriteAllText(file, text);
    }
}
