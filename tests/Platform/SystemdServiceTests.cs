using MyAdChoices.Platform.Service;

namespace MyAdChoices.Platform.Tests;

[Platform("Linux")]
internal sealed class SystemdServiceTests
{
    private TestMachine _test;

    private string UnitFile => _test.PathOf("home/.config/systemd/user/myadchoices.service");

    [SetUp]
    public void CreateMachine()
    {
        _test = new TestMachine("systemd-analyze");
        _test.Folder("home/.config");
        _test.StandIn("bin/systemctl");
    }

    [TearDown]
    public void DeleteMachine() => _test.Dispose();

    [Test]
    public void Systemd_accepts_the_unit_and_reads_awkward_words_as_they_were_meant()
    {
        _test.Variables["DOTNET_ROOT"] = "/opt/dot net";
        _test.Variables["XDG_RUNTIME_DIR"] = _test.Folder("run");
        Service("Upstream:Proxy=a \"b\" 100%h \\ ;\nExecStartPost=/bin/false").PlanInstall().Apply();

        var verified = _test.Machine.Run("systemd-analyze", "--user", "verify", UnitFile);
        Assert.That((verified.ExitCode, verified.Errors), Is.EqualTo((0, "")));

        var parsed = _test.Machine.With("SYSTEMD_LOG_LEVEL", "debug").Run("systemd-analyze", "--user", "verify", UnitFile).Output;
        Assert.That(parsed, Does.Contain(@"--set ""Upstream:Proxy=a \""b\"" 100%h \\ ;\nExecStartPost=/bin/false""").And.Not.Contain("-> ExecStartPost"));
        Assert.That(parsed, Does.Contain("Restart: on-failure").And.Contain("Environment: DOTNET_ROOT=/opt/dot net"));
    }

    [Test]
    public void Systemd_holds_the_ports_and_lets_them_go_when_the_service_is_stopped_on_purpose()
    {
        _test.Variables["XDG_RUNTIME_DIR"] = _test.Folder("run");
        var (before, socketFile) = (_test.EntriesOf("home"), Path.ChangeExtension(UnitFile, "socket"));
        ServiceManager On(params int[] ports) => ServiceManager.For(_test.Machine, Launch() with { Ports = ports });

        On(9470, 9471).PlanInstall().Apply();
        var parsed = _test.Machine.With("SYSTEMD_LOG_LEVEL", "debug").Run("systemd-analyze", "--user", "verify", UnitFile, socketFile);
        Assert.That(parsed.ExitCode, Is.Zero, parsed.Errors);
        Assert.That(parsed.Output, Does.Contain("ListenStream: 127.0.0.1:9470").And.Contain("ListenStream: 127.0.0.1:9471")
            .And.Contain("TriggeredBy: myadchoices.socket").And.Contain("Wants: myadchoices.socket"));
        Assert.That((On(9470, 9471).PlanInstall().State, On(9000, 9471).PlanInstall().State), Is.EqualTo((StepState.Unchanged, StepState.Pending)));

        On(9470, 9471).PlanStop().Apply();
        Assert.That(_test.Calls[^2..], Is.EqualTo(["systemctl|--user|stop|myadchoices.socket", "systemctl|--user|stop|myadchoices.service"]));

        On(0, 9471).PlanInstall().Apply();
        Assert.That((File.Exists(socketFile), File.ReadAllText(UnitFile).Contains(".socket", StringComparison.Ordinal)), Is.EqualTo((false, false)));

        On(9470, 9471).PlanInstall().Apply();
        File.CreateSymbolicLink(Path.Combine(_test.Folder("home/.config/systemd/user/sockets.target.wants"), "myadchoices.socket"), socketFile);
        On(9470, 9471).PlanUninstall().Apply();
        Assert.That(_test.EntriesOf("home"), Is.EqualTo(before));
    }

    [Test]
    public void A_dollar_in_a_setting_is_not_expanded()
    {
        Service("Upstream:Proxy=http://me:${HOME}@proxy.test").PlanInstall().Apply();
        Assert.That(File.ReadAllText(UnitFile), Does.Contain("me:$${HOME}@"));
    }

    [Test]
    public void Installing_and_removing_can_both_be_done_twice_and_leave_nothing()
    {
        var before = _test.EntriesOf("home");
        Assert.That(Service().PlanInstall().Apply().State, Is.EqualTo(StepState.Done));
        Assert.That(_test.Calls, Does.Contain("systemctl|--user|enable|myadchoices.service").And.Contain("systemctl|--user|restart|myadchoices.service"));
        Assert.That(Service().PlanInstall().State, Is.EqualTo(StepState.Unchanged));
        Assert.That(Service("Proxy:Port=9000").PlanInstall().State, Is.EqualTo(StepState.Pending));
        File.CreateSymbolicLink(Path.Combine(_test.Folder("home/.config/systemd/user/default.target.wants"), "myadchoices.service"), UnitFile);

        Assert.That(Service().PlanUninstall().Apply().State, Is.EqualTo(StepState.Done));
        Assert.That(_test.Calls, Does.Contain("systemctl|--user|stop|myadchoices.service"));
        Assert.That(Service().PlanUninstall().State, Is.EqualTo(StepState.Unchanged));
        Assert.That(_test.EntriesOf("home"), Is.EqualTo(before));
    }

    [Test]
    public void Another_data_folders_service_is_not_removed()
    {
        Service().PlanInstall().Apply();
        var step = ServiceManager.For(_test.Machine, Launch() with { DataFolder = _test.Folder("other") }).PlanUninstall().Apply();
        Assert.That((step.State, File.Exists(UnitFile)), Is.EqualTo((StepState.Failed, true)));
    }

    [Test]
    public void Root_is_refused()
    {
        var step = ServiceManager.For(new Machine(_test.Variables) { IsPrivileged = true }, Launch()).PlanInstall().Apply();
        Assert.That(step, Has.Property("State").EqualTo(StepState.Failed).And.Property("Detail").Contains("never runs as root"));
        Assert.That(UnitFile, Does.Not.Exist);
    }

    [Test]
    public void Without_a_user_manager_the_failure_is_told_and_removal_still_works()
    {
        _test.StandIn("bin/systemctl", "echo 'Failed to connect to bus: No medium found' >&2; exit 1");
        Assert.That(Service().PlanInstall().Apply().Detail, Does.Contain("Failed to connect to bus").And.Contain("autostart"));
        Assert.That(Service().PlanUninstall().Apply().State, Is.EqualTo(StepState.Done));
        Assert.That(Service().PlanStart().Detail, Does.Contain("service install"));
    }

    private ServiceLaunch Launch(params string[] settings) => new([_test.StandIn("my 100% programs/myadchoices")], "", _test.DataFolder, settings);

    private ServiceManager Service(params string[] settings) => ServiceManager.For(_test.Machine, Launch(settings));
}
