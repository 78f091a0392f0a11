namespace MyAdChoices.Ads.Tests;

internal sealed class HostListTests
{
    [TestCase("## Ads\r\n#####\r\n127.0.0.1 localhost\r\n127.0.0.1 localhost.localdomain\r\n::1 ip6-localhost\r\nfe80::1%lo0 localhost\r\n"
        + "0.0.0.0 0.0.0.0\r\n192.168.1.2 nas.home.test\r\n0.0.0.0 a.test # since May\r\n127.0.0.1\tB.test   c.test#new\r\n")]
    [TestCase("#dnsmasq\naddress=/a.test/0.0.0.0\nserver=/b.test/\nserver=/home.test/192.168.1.1\nlocal=/.c.test/\n")]
    [TestCase("address=/a.test/b.test/#\naddress=/c.test/::\n")]
    [TestCase("server:\nlocal-zone: \"a.test.\" always_nxdomain\nlocal-zone: \"b.test\" redirect\nlocal-data: \"b.test A 0.0.0.0\"\nlocal-zone: c.test static")]
    [TestCase("# Names\na.test\n*.b.test\n  c.test  # last\n")]
    [TestCase("||a.test^\n||b.test^\n0.0.0.0 c.test\n")]
    public void Each_kind_of_host_list_gives_its_hosts_and_nothing_else(string list)
    {
        var rules = HostList.ToRules(list);

        Assert.That(rules.Split('\n', StringSplitOptions.RemoveEmptyEntries), Is.EqualTo(["||a.test^", "||b.test^", "||c.test^"]));
        Assert.That(FilterEngine.Parse(rules).ListsHost("www.c.test"), Is.True);
    }

    [TestCase("! Mine\n||a.test^$third-party\n##.ad\n###banner\na.test##div > .promo\n-ad.banner\n@@||b.test^\n/ads/\n")]
    [TestCase("banner.gif\nadframe.js\n")]
    [TestCase("[Adblock Plus 2.0]\nadserver.test\n")]
    public void An_Adblock_Plus_list_keeps_its_rules(string list) => Assert.That(HostList.ToRules(list).TrimEnd(), Is.EqualTo(list.TrimEnd()));
}
