namespace MyAdChoices.Ads.Tests;

public sealed class SlotSelectorTests
{
    private static readonly AdKnowledge Knowledge = new(
        [
            """
            ##.promo
            ##.promo > div
            ###top-ad
            ##div[data-slot]
            ~quiet.test##.rail
            news.test,blog.*##.partner
            shop.test#@#.promo
            shop.test#@#div[data-slot]
            @@||own.test^$generichide
            own.test##.own
            @@||none.test^$elemhide
            none.test##.own
            """,
        ],
        [],
        PublicSuffixList.Bundled);

    [TestCase("news.test", ".promo", ".promo > div", "#top-ad", ".rail")]
    [TestCase("www.shop.test", ".promo > div", "#top-ad", ".rail")]
    [TestCase("quiet.test", ".promo", ".promo > div", "#top-ad")]
    [TestCase("own.test")]
    public void A_page_gets_the_selectors_for_its_ids_and_classes(string host, params string[] selectors) =>
        Assert.That(Knowledge.SlotSelectors(host, [".promo", "#top-ad", ".rail", ".PROMO", ".top-ad", ".partner", ""]), Is.EqualTo(selectors));

    [Test]
    public void A_site_gets_its_own_selectors_and_the_unkeyed_ones()
    {
        Assert.That(Knowledge.SlotSelectors("www.news.test"), Is.SupersetOf(new[] { ".partner", "div[data-slot]", "ins.adsbygoogle" }).And.No.Member(".promo"));
        Assert.That(Knowledge.SlotSelectors("blog.co.uk"), Has.Member(".partner"));
        Assert.That(Knowledge.SlotSelectors("shop.test"), Has.No.Member(".partner").And.No.Member("div[data-slot]"));
        Assert.That(Knowledge.SlotSelectors("own.test"), Is.EqualTo(new[] { ".own" }));
        Assert.That(Knowledge.SlotSelectors("none.test"), Is.Empty);
    }

    [Test]
    public void The_cap_on_unkeyed_selectors_spares_the_networks_own_containers()
    {
        var list = string.Join('\n', Enumerable.Range(0, 2 * SlotRules.MaxUnkeyed).Select(i => $"##div[data-ad{i}]"));
        Assert.That(new AdKnowledge([list], [], PublicSuffixList.Bundled).SlotSelectors("news.test"), Has.Count.EqualTo(SlotRules.MaxUnkeyed).And.Member("ins.adsbygoogle"));
    }
}
