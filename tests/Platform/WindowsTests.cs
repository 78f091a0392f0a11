using System.Runtime.InteropServices;
using MyAdChoices.Platform.Desktop;
using MyAdChoices.Platform.Service;

namespace MyAdChoices.Platform.Tests;

/// <summary>The Windows code as far as it goes without changing a Windows machine: its commands meet stand-ins for sc.exe and icacls.exe.</summary>
internal sealed class WindowsTests
{
    private const string Owner = "S-1-5-21-1-2-3-1001";

    [Test]
    public void A_services_sid_is_the_one_that_Windows_derives() => Assert.That(
        WindowsNames.ServiceSid("TrustedInstaller"), Is.EqualTo("S-1-5-80-956008885-3418522649-1831038044-1853292631-2271478464"));

    [Test]
    public void Only_a_sid_can_get_into_the_services_rights() =>
        Assert.That(() => WindowsNames.ServiceRights("S-1-1-0)(A;;GA;;;WD"), Throws.TypeOf<SetupException>());

    [Test]
    public void The_WinINET_structures_have_the_layout_of_the_C_header()
    {
        Assert.That((Marshal.SizeOf<WindowsProxySettings.Option>(), Marshal.SizeOf<WindowsProxySettings.OptionList>()), Is.EqualTo((16, 32)));
        Assert.That((int)Marshal.OffsetOf<WindowsProxySettings.Option>("Value"), Is.EqualTo(8));
        Assert.That((int)Marshal.OffsetOf<WindowsProxySettings.OptionList>("Options"), Is.EqualTo(24));
    }

    [Test]
    [Platform("Win")]
    public void WinINET_answers_with_the_connections_flags() => Assert.That(new WindowsProxySettings().Read().Mode, Does.Match(@"^\d{1,2}$"));

    [Test]
    [Platform("Linux")]
    public void A_command_line_splits_back_into_its_words()
    {
        // On every system .NET splits this string by Windows' rules.
        string[] words = [@"C:\Program Files\a.exe", @"D:\data\", "", "say \"hi\"", "\\\"", @"\\server\a b\\"];
        using var test = new TestMachine();
        using var echo = System.Diagnostics.Process.Start(test.StandIn("bin/echo"), WindowsNames.CommandLine(words));
        echo.WaitForExit();
        Assert.That(test.Calls.Single().Split('|')[1..], Is.EqualTo(words));
    }

    [Test]
    [Platform("Linux")]
    public void The_service_is_installed_under_its_own_account_updated_and_removed()
    {
        using var test = new TestMachine();
        var service = ServiceOn(test, startsAs: "RUNNING");
        var copy = test.PathOf("Program Files/MyAdChoices/Service/myadchoices.exe");

        Assert.That(service.PlanInstall().Apply().State, Is.EqualTo(StepState.Done));
        Assert.That((service.State, File.ReadAllText(copy)), Is.EqualTo((ServiceState.Running, "program")));
        Assert.That(Directory.GetFileSystemEntries(Path.GetDirectoryName(copy)), Has.Length.EqualTo(1), "only the program is copied");
        Assert.That(test.Calls, Is.SupersetOf(new[]
        {
            $"icacls.exe|{test.DataFolder}|/inheritance:r|/grant:r|*{Owner}:(OI)(CI)F|*{WindowsNames.ServiceSid("MyAdChoices")}:(OI)(CI)M",
            $"sc.exe|create|MyAdChoices|binPath=|\"{copy}\" \"run\" \"--data-dir\" \"{test.DataFolder}\"|obj=|NT SERVICE\\MyAdChoices|start=|auto",
            "sc.exe|failureflag|MyAdChoices|1",
        }));

        Assert.That(service.PlanInstall().Apply().State, Is.EqualTo(StepState.Done));
        Assert.That(test.Calls, Has.One.StartsWith("sc.exe|config|"));

        Assert.That(service.PlanUninstall().Apply().State, Is.EqualTo(StepState.Done));
        Assert.That(test.EntriesOf("Program Files"), Is.Empty);
        Assert.That(test.Calls, Has.One.StartsWith($"icacls.exe|{test.DataFolder}|/remove|*S-1-5-80-"));
        Assert.That(service.PlanUninstall().State, Is.EqualTo(StepState.Unchanged));
    }

    [Test]
    [Platform("Linux")]
    public void A_service_that_stops_as_it_starts_is_a_failure()
    {
        using var test = new TestMachine();
        Assert.That(ServiceOn(test, startsAs: "STOPPED").PlanInstall().Apply().Detail, Does.Contain("did not start"));
    }

    [Test]
    [Platform("Linux")]
    public void A_service_that_is_called_running_and_never_opens_its_ports_is_a_failure()
    {
        using var test = new TestMachine();
        var service = ServiceOn(test, startsAs: "RUNNING", isReady: () =>
        {
            File.WriteAllText(test.PathOf("state"), "STOPPED");
            return false;
        });
        Assert.That(service.PlanInstall().Apply().Detail, Does.Contain("did not start"));
    }

    [Test]
    [Platform("Linux")]
    public void Another_data_folders_service_is_not_removed_nor_replaced_unannounced()
    {
        using var test = new TestMachine();
        var service = ServiceOn(test, startsAs: "RUNNING", commandLine: WindowsNames.CommandLine(["a.exe", "run", "--data-dir", test.DataFolder + "2"]));
        Assert.That(service.PlanUninstall().State, Is.EqualTo(StepState.Failed));
        Assert.That(service.PlanInstall().Detail, Does.Contain("another data folder"));
    }

    private static WindowsService ServiceOn(TestMachine test, string startsAs, Func<bool>? isReady = null, string? commandLine = null)
    {
        test.Variables["SystemRoot"] = test.Folder("Windows");
        test.Variables["ProgramFiles"] = test.Folder("Program Files");
        test.StandIn("Windows/System32/icacls.exe", $"[ -f '{test.PathOf("state")}' ] || {{ echo 'No mapping between account names and security IDs'; exit 1; }}");
        test.StandIn("Windows/System32/sc.exe", $$"""
            state='{{test.PathOf("state")}}'
            fail() { echo "[SC] FAILED $1:"; exit 1; }
            [ "$1" = create ] && echo STOPPED > "$state"
            [ -f "$state" ] || fail 1060
            case $1 in
              query) echo "STATUS : $(cat "$state")";;
              start) echo {{startsAs}} > "$state";;
              stop) grep -q STOPPED "$state" && fail 1062; echo STOPPED > "$state";;
              delete) rm "$state";;
            esac
            """);
        var program = Path.Combine(test.Folder("Downloads"), "myadchoices.exe");
        File.WriteAllText(program, "program");
        File.WriteAllText(test.PathOf("Downloads/tax return.pdf"), "private");
        var machine = new Machine(test.Variables) { IsWindows = true, IsPrivileged = true };
        var launch = new ServiceLaunch([program], test.PathOf("Downloads"), test.DataFolder, []) { IsReady = isReady ?? (() => true) };
        return new WindowsService(machine, launch) { OwnerSid = Owner, ReadCommandLine = () => commandLine };
    }
}
