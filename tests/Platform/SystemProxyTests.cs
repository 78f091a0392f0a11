using MyAdChoices.Platform.Desktop;
using static MyAdChoices.Platform.Tests.TestMachine;

namespace MyAdChoices.Platform.Tests;

/// <summary>Against the desktops' real tools, on settings files in a temporary home.</summary>
[Platform("Linux")]
internal sealed class SystemProxyTests
{
    private const string Ours = "'http://127.0.0.1:9471/proxy.pac'";

    private TestMachine _test;

    [SetUp]
    public void CreateMachine() => _test = new TestMachine("gsettings") { Variables = { ["XDG_CURRENT_DESKTOP"] = "ubuntu:GNOME" } };

    [TearDown]
    public void DeleteMachine() => _test.Dispose();

    [Test]
    public void Gnome_gets_back_what_it_had_after_two_ons_and_two_offs()
    {
        Set("mode", "manual");
        Set("autoconfig-url", "\"http://company.test/it's più.pac\"");
        var before = Gnome();

        var first = Apply(Proxy().PlanOn()).Single();
        Assert.That((first.State, Gnome()), Is.EqualTo((StepState.Done, ("'auto'", Ours))));
        Assert.That(first.Detail, Does.Contain("Upstream:Proxy"));
        Assert.That(Proxy().PlanOn().Single().State, Is.EqualTo(StepState.Unchanged));
        Assert.That(Proxy().Examine(running: true).Single().Status, Is.EqualTo(Health.Ok));
        Assert.That(Proxy().Examine(running: false).Single().Detail, Does.Contain("go direct"));

        Assert.That(Apply(Proxy().PlanOff()).Single().State, Is.EqualTo(StepState.Done));
        Assert.That(Gnome(), Is.EqualTo(before));
        Assert.That(Proxy().PlanOff().Single().State, Is.EqualTo(StepState.Unchanged));
        Assert.That(_test.EntriesOf("data"), Is.Empty);
    }

    [Test]
    public void Keys_that_were_unset_are_unset_again()
    {
        Apply(Proxy().PlanOn());
        Apply(Proxy().PlanOff());
        Assert.That(File.ReadAllText(_test.PathOf("home/.config/glib-2.0/settings/keyfile")), Does.Not.Contain("="));
    }

    [Test]
    public void A_start_on_a_new_port_repairs_the_address_and_keeps_the_first_backup()
    {
        Assert.That(Proxy().PlanRepair(), Is.Empty);
        Set("mode", "manual");
        Apply(Proxy(port: 9000).PlanOn());
        Assert.That(Proxy().Examine(running: true).Single().Status, Is.EqualTo(Health.Problem));

        Apply(Proxy().PlanRepair());
        Assert.That(Gnome(), Is.EqualTo(("'auto'", Ours)));

        Apply(Proxy(port: 9002).PlanOff());
        Assert.That(Gnome(), Is.EqualTo(("'manual'", "''")));
    }

    [Test]
    public void An_announcement_cut_short_still_counts_as_on_and_is_undone()
    {
        Set("mode", "manual");
        Apply(Proxy().PlanOn());
        Set("autoconfig-url", "http://127.0.0.1:9471/proxy.pac?started");

        Assert.That(Proxy().Examine(running: true).Single().Status, Is.EqualTo(Health.Ok));
        Apply(Proxy().PlanOff());
        Assert.That(Gnome(), Is.EqualTo(("'manual'", "''")));
        Assert.That(Proxy().PlanAnnouncement(), Is.Empty);
    }

    [Test]
    public void A_move_to_a_new_port_that_fails_can_still_be_undone()
    {
        Set("mode", "manual");
        Apply(Proxy(port: 9000).PlanOn());
        File.Delete(_test.PathOf("bin/gsettings"));
        _test.StandIn("bin/gsettings", $"[ $1 = set ] && exit 1\nexec {Real("gsettings")} \"$@\"");
        Assert.That(Apply(Proxy().PlanRepair()).Single().State, Is.EqualTo(StepState.Failed));

        _test.StandIn("bin/gsettings", $"exec {Real("gsettings")} \"$@\"");
        Apply(Proxy().PlanOff());
        Assert.That(Gnome(), Is.EqualTo(("'manual'", "''")));
    }

    [Test]
    public void A_proxy_that_the_person_had_switched_off_against_the_administrators_default_stays_off()
    {
        File.Delete(_test.PathOf("bin/gsettings"));
        _test.StandIn("bin/gsettings", $"[ \"$1 $3\" = 'reset mode' ] && set -- set $2 mode manual\nexec {Real("gsettings")} \"$@\"");
        Set("mode", "none");

        Apply(Proxy().PlanOn());
        Apply(Proxy().PlanOff());

        Assert.That(Gnome(), Is.EqualTo(("'none'", "''")));
    }

    [Test]
    public void What_the_person_chose_since_stays()
    {
        Apply(Proxy().PlanOn());
        Set("autoconfig-url", "http://theirs.test/p.pac");
        Apply(Proxy(port: 9000).PlanRepair());

        Assert.That(Apply(Proxy().PlanOff()).Single().Detail, Does.Contain("changed them since"));
        Assert.That(Gnome(), Is.EqualTo(("'auto'", "'http://theirs.test/p.pac'")));
    }

    [Test]
    public void A_change_cut_short_is_still_undone([Values] bool whileTurningOff)
    {
        Set("autoconfig-url", "http://theirs.test/p.pac");
        var before = Gnome();
        if (whileTurningOff)
        {
            Apply(Proxy().PlanOn());
        }

        File.Delete(_test.PathOf("bin/gsettings"));
        _test.StandIn("bin/gsettings", $"[ \"$1 $3\" = 'set {(whileTurningOff ? "autoconfig-url" : "mode")}' ] && exit 1\nexec {Real("gsettings")} \"$@\"");
        Assert.That(Apply(whileTurningOff ? Proxy().PlanOff() : Proxy().PlanOn()).Single().State, Is.EqualTo(StepState.Failed));

        _test.StandIn("bin/gsettings", $"exec {Real("gsettings")} \"$@\"");
        Apply(Proxy().PlanOff());
        Assert.That(Gnome(), Is.EqualTo(before));
    }

    [Test]
    public void With_the_backup_lost_off_falls_back_to_the_defaults([Values("", "{}", "null", "{\"previous\":null}")] string damage)
    {
        Apply(Proxy().PlanOn());
        File.WriteAllText(_test.EntriesOf("data").Single(), damage);
        Apply(Proxy().PlanOff());
        Assert.That(Gnome(), Is.EqualTo(("'none'", "''")));
    }

    [Test]
    public void A_setting_that_is_not_kept_is_a_failure()
    {
        _test.Variables["GSETTINGS_BACKEND"] = "memory";
        Assert.That(Apply(Proxy().PlanOn()).Single().Detail, Does.Contain("did not keep"));
        Assert.That(Proxy().WasTurnedOn, Is.False);
    }

    [Test]
    public void Kde_gets_back_the_file_it_had()
    {
        const string Before = "[Proxy Settings]\nProxyType=1\nhttpProxy=http://company.test 3128\n";
        using var kde = new TestMachine("kreadconfig5", "kwriteconfig5") { Variables = { ["XDG_CURRENT_DESKTOP"] = "KDE" } };
        var file = Path.Combine(kde.Folder("home/.config"), "kioslaverc");
        File.WriteAllText(file, Before);
        var proxy = new SystemProxy(kde.Machine, kde.DataFolder, 9471);

        Assert.That(Apply(proxy.PlanOn()).Single().State, Is.EqualTo(StepState.Done));
        Assert.That(File.ReadAllLines(file), Does.Contain("ProxyType=2").And.Contain("Proxy Config Script=http://127.0.0.1:9471/proxy.pac"));

        Apply(proxy.PlanOff());
        Assert.That(File.ReadAllText(file), Is.EqualTo(Before));
    }

    [Test]
    public void Other_desktops_get_the_manual_steps([Values] bool hasGsettings)
    {
        _test.Variables["XDG_CURRENT_DESKTOP"] = "sway";
        if (!hasGsettings)
        {
            File.Delete(_test.PathOf("bin/gsettings"));
        }

        Assert.That(Proxy().PlanOn().Last(), Has.Property("State").EqualTo(StepState.Manual).And.Property("Detail").Contains(Ours.Trim('\'')));
    }

    [Test]
    public void Off_says_so_when_the_tools_that_it_needs_have_gone()
    {
        Apply(Proxy().PlanOn());
        File.Delete(_test.PathOf("bin/gsettings"));
        Assert.That(Proxy().PlanOff().First(), Has.Property("State").EqualTo(StepState.Failed).And.Property("Detail").Contains("system-proxy-gnome.json"));
    }

    private SystemProxy Proxy(int port = 9471) => new(_test.Machine, _test.DataFolder, port);

    private (string Mode, string Script) Gnome() => (Gsettings("get", "mode"), Gsettings("get", "autoconfig-url"));

    private void Set(string key, string value) => Gsettings("set", key, value);

    private string Gsettings(string verb, params string[] rest) =>
        _test.Machine.With("LC_ALL", "C.UTF-8").Run("gsettings", [verb, "org.gnome.system.proxy", .. rest]).OrThrow("").Trim();
}
