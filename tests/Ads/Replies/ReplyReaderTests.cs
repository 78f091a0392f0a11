using System.Text.Json;

namespace MyAdChoices.Ads.Tests;

public sealed class ReplyReaderTests
{
    private const string Vast = """
        <?xml version="1.0"?>
        <VAST version="4.0">
          <Ad><InLine><AdTitle>Night trains</AdTitle><ClickTracking>https://counter.test/t</ClickTracking>
            <ClickThrough><![CDATA[https://rail.test/sleeper]]></ClickThrough><MediaFile>https://cdn.test/v/sleeper.mp4</MediaFile></InLine></Ad>
          <Ad><Wrapper><AdSystem>Adnet</AdSystem><AdTitle>Adnet 2025-01-01</AdTitle><Advertiser>cars.test</Advertiser><VASTAdTagURI>https://next.test/vast?id=77</VASTAdTagURI></Wrapper></Ad>
        </VAST>
        """;

    [Test]
    public void A_publisher_tag_reply_gives_an_ad_for_each_filled_slot()
    {
        var ads = Read("https://securepubads.g.doubleclick.net/gampad/ads?iu=1", """
            {"/1/top":["html",0,null,"CAbCdEfGhIjKlMnOpQrStUvWxY"]}
            <html>\n<a href="https://adclick.g.doubleclick.net/pcs/click?xai=A1&amp;adurl=https://shop.test/boots">Boots</a><script src="https://tpc.googlesyndication.com/r20250101/a.js"></script>
            {"/1/empty":["html",0,null]}

            {"/1/side":["html",1,null]}
            <script>w('\\x3ca href\\x3d\\x22https://adclick.g.doubleclick.net/pcs/click?xai\\x3dB2\\x26adurl\\x3dhttps://rail.test/\\x22\\x3e')</script>
            """);
        Assert.That(ads.Select(ad => (ad.Selector, ad.Landing.Domain, ad.Text)), Is.EqualTo(new[] { ("doubleclick.net", "shop.test", "Boots"), ("doubleclick.net", "rail.test", "") }));
        Assert.That(ads[0].AppearsIn("""<div data-google-query-id="CAbCdEfGhIjKlMnOpQrStUvWxY">"""));
        Assert.That(ads.Select(ad => ad.AppearsIn("""<a href="https://adclick.g.doubleclick.net/pcs/click?xai=B2&amp;adurl=https://rail.test/">""")), Is.EqualTo(new[] { false, true }));
        Assert.That(ads[0].AppearsIn("""<script src="https://tpc.googlesyndication.com/r20250101/a.js">"""), Is.False);
    }

    [Test]
    public void An_openrtb_reply_gives_an_ad_for_each_bid()
    {
        const string Pixel = """<img src="https://ssp.test/view?page=99887766">""";
        var native = """{"native":{"link":{"url":"https://dsp.test/click/1"},"assets":[{"title":{"text":"Cheap loans"}},{"img":{"url":"https://cdn.test/loan.jpg"}}]}}""";
        var ads = Read("https://pbs.ssp.test/openrtb2/auction", JsonSerializer.Serialize(new
        {
            seatbid = new[]
            {
                new { seat = "rubicon", bid = new[] { new { adomain = new[] { "www.shop.test" }, adm = $$"""{{Pixel}}<script src="https://dsp.test/ad?id=1234567&p=${AUCTION_PRICE}"></script>""" } } },
                new { seat = "7", bid = new[] { new { adomain = new[] { "https://bank.test/" }, adm = native }, new { adomain = new[] { "rail.test" }, adm = Vast } } },
                new { seat = "8", bid = new[] { new { adomain = new[] { "cars.test" }, adm = Pixel } } },
            },
        }));
        Assert.That(ads.Select(ad => (ad.Selector, ad.Landing, ad.Text, ad.IsVideo)), Is.EqualTo(new[]
        {
            ("rubiconproject.com", new Landing("shop.test", null), "", false),
            ("ssp.test", new Landing("bank.test", null), "Cheap loans", false),
            ("ssp.test", new Landing("rail.test", "https://rail.test/sleeper"), "Night trains", true),
            ("ssp.test", new Landing("cars.test", null), "", false),
        }));
        Assert.That(ads.Where(ad => ad.AppearsIn($"""{Pixel}<script src="https://dsp.test/ad?id=1234567&amp;p=0.4">""")), Is.EqualTo(ads.Take(1)));
    }

    [TestCase("""{"bids":[{"cpm":1,"ad":"<div></div>","meta":{"advertiserDomains":["shop.test"]}}]}""")]
    [TestCase("""{"tags":[{"ads":[{"cpm":1,"rtb":{"banner":{"content":"<a href='https://shop.test/'>Boots</a>"}}}]}]}""")]
    [TestCase("""trc_json_response = {"trc":{"vl":[{"v":[{"item-id":"1","title":"Own story","url":"https://news.test/a"},{"item-id":"2","is-syndicated":"true","title":"Boots","url":"https://shop.test/"}]}]}};""")]
    [TestCase("""try { done({"doc":[{"content":"Boots \ud83d","title":"Boots","url":"https://paid.outbrain.com/network/redir?p=1","orig_url":"https://shop.test/"},{"content":"Own","url":"https://news.test/","same_source":"true"}]}) } catch (e) {}""")]
    public void Other_bidders_and_widgets_are_read_by_their_fields(string body) =>
        Assert.That(Read("https://adnet.test/bid", body).Select(ad => ad.Landing?.Domain), Is.EqualTo(new[] { "shop.test" }));

    [Test]
    public void A_vast_reply_gives_its_ads_even_when_cut_short()
    {
        var ads = Read("https://video.test/vast", Vast[..^20]);
        Assert.That(ads.Select(ad => ad.Landing), Is.EqualTo(new Landing[] { new("rail.test", "https://rail.test/sleeper"), new("cars.test", null) }));
        Assert.That(ads.Select(ad => ad.Text), Is.EqualTo(new[] { "Night trains", "" }));
        Assert.That(ads[0].AppearsIn("""<video src="https://cdn.test/v/sleeper.mp4">"""));
    }

    [TestCase("")]
    [TestCase("""{"seatbid":[]}""")]
    [TestCase("""{"seatbid":[{"bid":[{"adom""")]
    [TestCase("""{"syncs":[{"name":"partner","url":"https://partner.test/sync"}]}""")]
    [TestCase("""<VAST version="3.0"/>""")]
    [TestCase("""<?xml version="1.0"?><!DOCTYPE a [<!ENTITY e "text">]><VAST>&e;<Ad/></VAST>""")]
    [TestCase("<html>Not found</html>")]
    public void A_reply_without_ads_gives_none(string body) => Assert.That(Read("https://adnet.test/bid", body), Is.Empty);

    [TestCase("https://securepubads.g.doubleclick.net/gampad/ads?iu=1", true)]
    [TestCase("https://ssp.test/openrtb2/auction", true)]
    [TestCase("https://trc.taboola.com/news/trc/3/json?x=1", true)]
    [TestCase("https://video.test/tag?output=vast", true)]
    [TestCase("https://cdn.test/prebid.js", false)]
    [TestCase("https://api.test/comments?about=prebid", false)]
    public void Only_likely_replies_are_worth_copying(string url, bool worth) => Assert.That(AdKnowledge.MayCarryAds(url), Is.EqualTo(worth));

    private static IReadOnlyList<OfferedAd> Read(string url, string body) => AdKnowledge.Starter.ReadReply(url, body);
}
