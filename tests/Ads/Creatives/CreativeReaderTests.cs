using System.Net;
using System.Text;

namespace MyAdChoices.Ads.Tests;

public sealed class CreativeReaderTests
{
    private const string Click = "https://googleads.g.doubleclick.net/aclk?sa=l&ai=C1&adurl=https://shop.test/boots";
    private const string Banner = $"""<a href="{Click}"><img src="https://s0.2mdn.net/1.png" alt="Walking boots"></a>""";
    private const string Frame = "https://frames.adnet.test/ad?slot=1";

    private static IEnumerable<string> CreativesForTheShop() =>
    [
        Banner,
        """<a href="https://adssettings.google.com/whythisad">Why</a><a href="https://shop.test/boots">Boots</a>""",
        $"""<a href="https://other.test/terms">Terms</a>{Banner}""",
        """<a href="/click?ad=1&amp;adurl=https%3A%2F%2Fshop.test%2Fboots">Boots</a>""",
        """<script>var clickTag = "https://shop.test/boots", font = "https://fonts.test/a";</script>""",
        """<div onclick="window.open('https://shop.test/boots')"></div>""",
        """<amp-ad-exit><script type="application/json">{"targets":{"t":{"finalUrl":"https:\/\/shop.test\/boots"} } }</script></amp-ad-exit>""",
        """<script>document.write('\x3ca href\x3d\x22https://ad.doubleclick.net/pcs/click?x\x3d1\x26amp;adurl\x3dhttps://shop.test/boots\x22\x3e')</script>""",
        $"""<iframe sandbox srcdoc="{WebUtility.HtmlEncode(Banner)}"></iframe>""",
        $"""<script>document.write(decodeURIComponent("{Uri.EscapeDataString(Banner)}"))</script>""",
        $"""<script>document.write(atob("{Convert.ToBase64String(Encoding.UTF8.GetBytes(Banner))}"))</script>""",
        """<VAST><Ad><ClickThrough><![CDATA[ https://shop.test/boots ]]></ClickThrough></Ad></VAST>""",
        string.Concat(Enumerable.Repeat("<div>", 20_000)) + Banner,
    ];

    [TestCaseSource(nameof(CreativesForTheShop))]
    public void The_landing_is_found_wherever_the_format_keeps_it(string html) =>
        Assert.That(Read(html).Landings, Has.ItemAt(0).EqualTo(new Landing("shop.test", "https://shop.test/boots")));

    [TestCase("""<a href="https://www.google.com/aclk?ai=1&adurl=">Boots</a><span>www.shop.de</span>""")]
    [TestCase("""<script>bid = {"adomain":["shop.de"]}</script>""")]
    public void A_named_advertiser_gives_a_site_with_nothing_to_fetch(string html) =>
        Assert.That(Read(html).Landings, Is.EqualTo(new[] { new Landing("shop.de", null) }));

    [Test]
    public void An_html5_creative_takes_its_click_tag_from_its_address() =>
        Assert.That(AdKnowledge.Starter.ReadCreative("<canvas>", $"{Frame}&clickTag={Uri.EscapeDataString(Click)}").Landings.Single().Domain, Is.EqualTo("shop.test"));

    [TestCase("""<img src="https://ib.adnxs.com/getuid?https://partner.test/sync?id=$UID"><iframe src="https://cm.g.doubleclick.net/pixel?r=https%3A%2F%2Fpartner.test">""")]
    [TestCase("""<a href="https://youradchoices.com/">AdChoices</a><a href="https://www.taboola.com/">Ads by Taboola</a>""")]
    [TestCase("""<a href="https://www.adnet.test/about">Ad</a>""")]
    [TestCase("")]
    public void Cookie_syncs_and_the_networks_own_links_are_no_ads(string html)
    {
        var creative = Read(html);
        Assert.That((creative.Landings.Count, creative.ClickUrls.Count, creative.Text), Is.EqualTo((0, 0, "")));
    }

    [Test]
    public void The_text_is_the_ads_own_words_once_each()
    {
        var creative = Read($"""<style>p{"{}"}</style><div id="abgc">Ad settings</div><b>Sponsored</b>{Banner}<p>Walking boots</p><p>Dry &amp;{"\n"} light</p><script>x()</script>""");
        Assert.That((creative.Text, creative.Selector, creative.ClickUrls.Single()), Is.EqualTo(("Walking boots Dry & light", "doubleclick.net", Click)));
    }

    [Test]
    public void An_opaque_click_still_gives_the_selector_and_the_words()
    {
        var creative = Read("""<a href="https://paid.outbrain.com/network/redir?p=Zq">Ten quiet beaches</a>""");
        Assert.That((creative.Landings.Count, creative.Selector, creative.Text), Is.EqualTo((0, "outbrain.com", "Ten quiet beaches")));
    }

    [Test]
    public void Markup_past_the_size_limit_is_not_read() => Assert.That(Read(new string(' ', CreativeReader.MaxLength) + Banner).Landings, Is.Empty);

    private static Creative Read(string html) => AdKnowledge.Starter.ReadCreative(html, Frame);
}
