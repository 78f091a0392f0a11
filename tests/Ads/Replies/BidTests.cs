using System.Text.Json;

namespace MyAdChoices.Ads.Tests;

public sealed class BidTests
{
    private const string Banner = """<a href='https://dsp.test/click?imp=123456789'><img src='https://cdn.test/b.png'></a>""";

    [TestCase("https://btlr.sharethrough.com/universal/v1?supply_id=x", true)]
    [TestCase("https://g2.gumgum.com/hbid/imp?t=1", true)]
    [TestCase("https://ssc.33across.com/api/v1/hb?guid=1", true)]
    [TestCase("https://apex.go.sonobi.com/trinity.json?key_maker=1", true)]
    [TestCase("https://hb.yellowblue.io/hb-multi", true)]
    [TestCase("https://ad.360yield.com/1234/pb", true)]
    [TestCase("https://odb.outbrain.com/any/path.js?callback=done", true)]
    [TestCase("https://own-server.test/openrtb2/auction", true)]
    [TestCase("https://widgets.outbrain.com/outbrain.js", false)]
    [TestCase("https://api.test/universal/v1", false)]
    public void Any_path_of_an_ad_host_may_offer_ads(string url, bool may) =>
        Assert.That(AdKnowledge.Starter.MayOfferAds(url, "https://news.test/"), Is.EqualTo(may));

    [TestCase($$$"""{"ad":{"id":1,"price":2,"markup":"{{{Banner}}}"},"pag":{"pvid":"a"},"meta":{"adomain":["shop.test"]}}""")]
    [TestCase($$$"""{"bids":[{"CPM":"1","Ad":"{{{Banner}}}","ADomain":"shop.test,other.test"}],"meta":{"adomain":["wrong.test"]}}""")]
    [TestCase($$$"""[{"ecpm":1,"displayCode":"{{{Banner}}}","ext":{"advertiser_domain":"shop.test"}}]""")]
    public void A_bid_is_read_however_its_fields_are_spelled_and_nested(string body)
    {
        var ad = Read(body)[0];

        Assert.That((ad.Landing.Domain, ad.AppearsIn(Banner)), Is.EqualTo(("shop.test", true)));
        Assert.That(ad.Pictures, Is.EqualTo(new[] { "https://cdn.test/b.png" }));
    }

    [TestCase("""{"slots":{"top|1":{"sbi_aid":"usw_30292e432662bd5f86d9","sbi_mouse":1.1,"sbi_adomain":"shop.test"}}}""",
        """<script src="https://apex.go.sonobi.com/sbi.js?aid=usw_30292e432662bd5f86d9&amp;as=null"></script>""")]
    [TestCase("""{"seatbid":[{"bid":[{"price":1,"nurl":"https://dsp.test/serve?id=77665544&p=${AUCTION_PRICE}","adomain":["shop.test"]}]}]}""",
        """<iframe src="https://dsp.test/serve?id=77665544&amp;p=0.3"></iframe>""")]
    public void A_bid_without_markup_is_recognised_by_what_it_refers_to(string body, string rendered) =>
        Assert.That(Read(body).Select(ad => (ad.Landing.Domain, ad.AppearsIn(rendered))), Is.EqualTo(new[] { ("shop.test", true) }));

    [TestCase("""<script src="https://dsp.test/tag.js?id=111122223333"></script>""", """<script src="https://dsp.test/tag.js?id=999922223333">""")]
    [TestCase("""<script src="//dsp.test/tag.js?ad=boots"></script>""", """<script src="//dsp.test/tag.js?ad=loans">""")]
    [TestCase("""<div></div><script src="https://dsp.test/made/8877665.js"></script>""", """<script src="https://dsp.test/made/1122334.js">""")]
    [TestCase("""<script src="https://dsp.test/show.js?v=20250101" data-ad="k3-48213377"></script>""", """<script src="https://dsp.test/show.js?v=20250101">""")]
    [TestCase("""<script>show("boots", 300, 250)</script>""", """<script>show("loans", 300, 250)</script>""")]
    [TestCase("""<div style="z-index:2147483647"></div><script>show("a7f3c9e1d2b4")</script>""", """<div style="z-index:2147483647">""")]
    public void Markup_that_is_one_script_tag_is_told_from_the_same_bidders_other_ads(string markup, string other)
    {
        var ad = Read(JsonSerializer.Serialize(new { price = 1, adm = markup })).Single();

        Assert.That((ad.AppearsIn($"<body>{markup}{Banner}</body>"), ad.AppearsIn(other)), Is.EqualTo((true, false)));
    }

    [Test]
    public void A_bid_is_recognised_by_what_its_tag_writes()
    {
        const string Tag = "https://dsp.test/tag.js?id=111122223333";
        var bid = Read($$"""{"adm":"<script src='{{Tag}}'></script>","adomain":["shop.test"],"cat":["IAB7"]}""").Single();

        var ad = AdKnowledge.Starter.ReadTag(bid, Tag, """document.write('\x3ciframe src="https:\/\/dsp.test\/frame?ad=55443322">')""");

        Assert.That((ad.AppearsIn("https://dsp.test/frame?ad=55443322"), ad.AppearsIn(Tag)), Is.EqualTo((true, true)));
        Assert.That((ad.Landing.Domain, ad.Categories), Is.EqualTo(("shop.test", bid.Categories)));
    }

    [TestCase("""OBR.extern.returnedHtmlData({"response":{"html":HTML,"settings":{}}},0);""")]
    [TestCase("""{"hasMore":true,"cards":[{"response":{"html":HTML}}]}""")]
    [TestCase("")]
    public void A_widget_sent_as_html_gives_an_ad_for_each_paid_card(string envelope)
    {
        const string Html = """
            <div class="ob-widget"><style>.ob-p { margin: 0 }</style><ul>
            <li class="ob-p"><a href="https://shop.test/boots" onmousedown="this.href='https://paid.outbrain.com/network/redir?p=A1b2C3d4'">
              <img src="https://images.outbrainimg.com/t/boots.webp"></a><span>Boots for winter</span></li>
            <li class="ob-o"><a href="https://traffic.outbrain.com/network/redir?p=Own12345">Our own story</a></li>
            <li class="ob-p"><a href="https://paid.outbrain.com/network/redir?p=Z9y8X7w6">Cheap loans</a></li>
            </ul><a href="https://www.outbrain.com/what-is/default/en">Recommended by Outbrain</a></div>
            """;

        var ads = Read(envelope == "" ? Html : envelope.Replace("HTML", JsonSerializer.Serialize(Html)));

        Assert.That(ads.Select(ad => (ad.Landing?.Domain, ad.Text)), Is.EqualTo(new[] { ("shop.test", "Boots for winter"), (null, "Cheap loans") }));
        Assert.That(ads[0].AppearsIn("""<a href="https://paid.outbrain.com/network/redir?p=A1b2C3d4">"""));
    }

    [TestCase("""{"adm":"<p>","cat":["IAB7-17","IAB7"]}""", "IAB7-17 IAB7", null)]
    [TestCase("""{"adm":"<p>","cat":[1361,"1002",null,{}],"cattax":8}""", "1361 1002", 8)]
    [TestCase("""{"cpm":1,"ad":"<p>","meta":{"primaryCatId":"IAB9-7","secondaryCatIds":["IAB9"],"cattax":"1"}}""", "IAB9-7 IAB9", 1)]
    [TestCase("""{"cpm":1,"script":"show()","bid_cat":["IAB13"],"\ud83d":1}""", "IAB13", null)]
    public void A_bid_keeps_its_categories(string body, string categories, int? taxonomy) =>
        Assert.That(Read(body).Select(ad => (string.Join(' ', ad.Categories), ad.CategoryTaxonomy)), Is.EqualTo(new[] { (categories, taxonomy) }));

    [TestCase("""{"ext":{"dsa":{"behalf":"Zorvo","paid":"Agency","transparency":[{"dsaparams":[3,99]},{"dsaparams":[1,3]}]}}}""")]
    [TestCase("""{"dsa":[{"behalf":" Zor\u202evo\n","paid":"\u0007Agency","transparency":{"params":["1",3]}}]}""")]
    public void A_bid_keeps_its_disclosure_as_plain_text(string fields)
    {
        var disclosure = Read("""{"adm":"<p>",""" + fields[1..]).Single().Disclosure;

        Assert.That((disclosure.Behalf, disclosure.Paid), Is.EqualTo(("Zorvo", "Agency")));
        Assert.That(disclosure.Parameters, Is.EqualTo(new[] { TargetingParameter.Profiling, TargetingParameter.PreciseLocation }));
    }

    [TestCase("{}")]
    [TestCase("7")]
    [TestCase("""{"behalf":" ","paid":3,"transparency":[null],"adrender":1}""")]
    public void A_disclosure_that_states_nothing_is_none(string dsa) =>
        Assert.That(Read($$$"""{"adm":"<p>","ext":{"dsa":{{{dsa}}} }}""").Single().Disclosure, Is.Null);

    [Test]
    public void A_creative_names_its_pictures_and_not_its_pixels() =>
        Assert.That(AdKnowledge.Starter.ReadCreative("""
            <img src="https://dsp.test/a.png" width="1" height="1"><img src="https://dsp.test/impression?id=1">
            <img src="https://dsp.test/seen.png" style="display:none"><img srcset="small.jpg 1x, large.jpg 2x">
            <div style="background: url(&quot;/back.webp&quot;)"></div>
            """, "https://cdn.test/ad/frame.html").Pictures, Is.EqualTo(new[] { "https://cdn.test/ad/small.jpg", "https://cdn.test/back.webp" }));

    [TestCase("https://tpc.googlesyndication.com/simgad/1234567?sqp=4", true)]
    [TestCase("https://s0.2mdn.net/1234/summer_300x250.gif", true)]
    [TestCase("https://cdn.test/f00dcafe", true)]
    [TestCase("https://cdn.test/banner?id=3", false)]
    [TestCase("https://ad.doubleclick.net/ddm/ad/N1.2/B3;sz=300x250", false)]
    [TestCase("https://ad.doubleclick.net/ddm/trackimp/N1.2/B3.png", false)]
    [TestCase("https://ad.doubleclick.net/ddm/clk/1/2/banner.png", false)]
    [TestCase("https://ib.adnxs.com/it", false)]
    [TestCase("https://www.google-analytics.com/banner.png", false)]
    [TestCase("https://cdn.test/p.gif", false)]
    [TestCase("https://cdn.test/img/1x1.png", false)]
    [TestCase("https://pixel.shop.test/banner.png", false)]
    [TestCase("file:///banner.png", false)]
    public void Only_a_stored_picture_may_be_fetched(string url, bool may) => Assert.That(AdKnowledge.Starter.IsPlainPicture(url), Is.EqualTo(may));

    private static IReadOnlyList<OfferedAd> Read(string body) => AdKnowledge.Starter.ReadReply("https://adnet.test/any", body);
}
