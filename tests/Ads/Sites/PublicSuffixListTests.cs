namespace MyAdChoices.Ads.Tests;

public sealed class PublicSuffixListTests
{
    [TestCase("www.example.com", "example.com")]
    [TestCase("A.B.Example.CO.UK.", "example.co.uk")]
    [TestCase("co.uk", "co.uk")]
    [TestCase("a.someone.github.io", "someone.github.io")]
    [TestCase("a.b.c.ck", "b.c.ck")]
    [TestCase("a.www.ck", "www.ck")]
    [TestCase("a.b.kawasaki.jp", "a.b.kawasaki.jp")]
    [TestCase("a.city.kawasaki.jp", "city.kawasaki.jp")]
    [TestCase("cdn.news.test", "news.test")]
    [TestCase("localhost", "localhost")]
    [TestCase("192.168.0.1", "192.168.0.1")]
    [TestCase("[::1]", "[::1]")]
    [TestCase("www.bücher.de", "xn--bcher-kva.de")]
    [TestCase("a.shop.xn--55qx5d.cn", "shop.xn--55qx5d.cn")]
    [TestCase("", "")]
    public void A_host_belongs_to_its_registrable_domain(string host, string site) =>
        Assert.That(PublicSuffixList.Bundled.SiteOf(host), Is.EqualTo(site));

    [Test]
    public void A_newer_list_is_read_with_a_count_of_its_bad_lines()
    {
        var list = PublicSuffixList.Parse("\uFEFF// comment\r\ntest\r\nhosted.test\r\n<html>\r\n");
        Assert.That((list.SiteOf("a.b.hosted.test"), list.RuleCount, list.SkippedCount), Is.EqualTo(("b.hosted.test", 2, 1)));
    }

    [TestCase("s0.2mdn.net", "doubleclick.net", "Google")]
    [TestCase("www.googleadservices.com", "doubleclick.net", "Google")]
    [TestCase("tpc.googlesyndication.com", "googlesyndication.com", "Google")]
    [TestCase("static.criteo.net", "criteo.com", "Criteo")]
    [TestCase("cdn.adnet.test", "adnet.test", null)]
    public void A_selector_is_the_network_behind_a_host(string host, string selector, string? owner) =>
        Assert.That((AdKnowledge.Starter.SelectorOf(host), AdKnowledge.OwnerOf(selector)), Is.EqualTo((selector, owner)));
}
