using System.Text;
using Microsoft.Extensions.Time.Testing;
using Serilog.Core;

namespace MyAdChoices.Proxy.Tests;

internal sealed class TunnelListTests
{
    private FakeTimeProvider _time;
    private TemporaryFolder _folder;

    [SetUp]
    public void SetUp() => (_time, _folder) = (new FakeTimeProvider(), new TemporaryFolder());

    [TearDown]
    public void TearDown() => _folder.Dispose();

    [TestCase(true, "secure.chase.com www.paypal.com. www.irs.gov www.gov.uk mychart.org vault.bitwarden.com accounts.google.com mail.google.com dl.windowsupdate.com")]
    [TestCase(false, "google.com www.google.com notchase.com chase.com.example.test gov.example.test www.yahoo.com securepubads.g.doubleclick.net")]
    public void Sensitive_sites_are_listed_and_their_neighbours_are_not(bool listed, string hosts) =>
        Assert.That(hosts.Split(' ').Where(host => Open().Find(host) is not null != listed), Is.Empty);

    [Test]
    public void Every_bundled_name_is_well_formed_and_has_a_reason() =>
        Assert.That(Open().Entries.Where(entry => Endpoint.NormalizeHost(entry.Pattern) != entry.Pattern || entry.Reason.Length == 0), Is.Empty);

    [TestCase("My-Bank.test", "my-bank.test")]
    [TestCase(" *.bank.test. ", "bank.test")]
    [TestCase("https://bank.test:8443/login?a", "bank.test")]
    [TestCase("пример.test", "xn--e1afmkfd.test")]
    [TestCase("[0:0::1]", "::1")]
    public void What_a_person_pastes_is_added_and_can_be_removed(string pasted, string host)
    {
        Open().Add(pasted);

        Assert.That(Open().Find(host), Is.EqualTo(new TunnelEntry(host, TunnelOrigin.Person, "You added it")));
        Assert.That((Open().Remove(pasted), Open().Remove(pasted)), Is.EqualTo((true, false)));
    }

    [Test]
    public void What_is_no_host_is_refused([Values("", "*", "a b", "a.test\n!gov", "!gov", "a*.test")] string pattern) =>
        Assert.That(() => Open().Add(pattern), Throws.TypeOf<FormatException>());

    [Test]
    public void A_bundled_entry_or_one_host_under_it_can_be_taken_off_and_put_back()
    {
        Open().Remove("paypal.com");
        Open().Remove("www.nasa.gov");

        var list = Open();
        Assert.That(new[] { list.Find("www.paypal.com"), list.Find("www.nasa.gov") }, Is.All.Null);
        Assert.That(list.Entries.Select(entry => entry.Pattern), Does.Contain("gov").And.Not.Contain("paypal.com"));
        list.Add("paypal.com");
        Assert.That(list.Find("www.paypal.com"), Is.Not.Null);
    }

    [Test]
    public void An_edit_applies_while_running_and_survives_the_next_change([Values("utf-8", "utf-16")] string encoding)
    {
        var list = Open();

        File.WriteAllText(_folder.File("tunnels.txt"), "# mine\r\nclinic.test  # my doctor\r\nnot a host\r\n! gov\r\n", Encoding.GetEncoding(encoding));
        _time.Advance(TimeSpan.FromSeconds(1));

        Assert.That((list.Find("www.clinic.test")?.Origin, list.Find("irs.gov")), Is.EqualTo(((TunnelOrigin?)TunnelOrigin.Person, (TunnelEntry)null)));
        list.Add("other.test");
        Assert.That(File.ReadAllLines(_folder.File("tunnels.txt")), Is.EqualTo(new[] { "# mine", "clinic.test  # my doctor", "not a host", "! gov", "other.test" }));
    }

    [Test]
    public void Forgetting_leaves_no_trace_and_keeps_other_sites_across_a_restart()
    {
        var list = Open();
        list.Learned.Add("app.clinic.test", "reason", TimeSpan.FromDays(1));
        list.Learned.Add("notclinic.test", "reason", TimeSpan.FromDays(1));

        list.ForgetLearned("clinic.test");

        Assert.That(Open().Entries.Where(entry => entry.Origin == TunnelOrigin.Learned).Select(entry => entry.Pattern), Is.EqualTo(new[] { "notclinic.test" }));
        Assert.That(File.ReadAllText(_folder.File("tunnels-learned.json")), Does.Not.Contain("app.clinic"));
        list.ForgetLearned(null);
        Assert.That(Directory.GetFiles(_folder.Path), Is.Empty);
    }

    [Test]
    public void Learned_entries_are_bounded_and_a_damaged_file_stops_nothing([Values("{", "null", "[null, {}]")] string damaged)
    {
        File.WriteAllText(_folder.File("tunnels-learned.json"), damaged);
        var list = Open();

        for (var number = 0; number <= LearnedTunnels.Capacity; number++)
        {
            list.Learned.Add($"{number}.test", "reason", TimeSpan.FromMinutes(1 + number));
        }

        Assert.That(list.Learned.Entries.Count(), Is.EqualTo(LearnedTunnels.Capacity));
        Assert.That(list.Find("0.test"), Is.Null);
        list.ForgetLearned(null);
    }

    [Test]
    public void One_site_with_endless_hosts_cannot_crowd_out_the_entries_of_others()
    {
        var list = Open();
        list.Learned.Add("app.first.test", "reason", TimeSpan.FromDays(1));

        for (var number = 0; number < LearnedTunnels.Capacity; number++)
        {
            list.Learned.Add($"a.{number}.flood.test", "reason", TimeSpan.FromDays(7));
        }

        list.Learned.Add("app.second.test", "reason", TimeSpan.FromDays(1));
        Assert.That(new[] { list.Find("app.first.test"), list.Find("app.second.test") }, Has.None.Null);
        list.ForgetLearned(null);
    }

    [Test]
    public void A_list_that_was_locked_for_a_moment_is_read_afterwards()
    {
        File.WriteAllText(_folder.File("tunnels.txt"), "clinic.test\n");
        TunnelList list;
        using (File.Open(_folder.File("tunnels.txt"), FileMode.Open, FileAccess.ReadWrite, FileShare.None))
        {
            list = Open();
        }

        _time.Advance(TimeSpan.FromSeconds(1));

        Assert.That(list.Find("clinic.test"), Is.Not.Null);
    }

    private TunnelList Open() => new(_folder.Path, _time, Logger.None);
}
