using System.Text;

namespace MyAdChoices.Ads.Tests;

public sealed class ClickReaderTests
{
    private const string Shop = "https://www.shop.test/boots?size=9&colour=red";
    private const string Google = "https://adclick.g.doubleclick.net/pcs/click?xai=AbC&sig=1";

    private static readonly AdKnowledge Listed = new(["||listed.test^\n||widgets.test^$third-party"], [], PublicSuffixList.Bundled);

    private static IEnumerable<string> WaysToTheShop() =>
    [
        Shop,
        $"{Google}&adurl={Shop}",
        $"{Google}&adurl={Escape(Shop)}&nm=3",
        $"{Google}&amp;adurl={Escape(Escape(Escape(Shop)))}",
        $"{Google}&adurl=https://www.shop.test/boots%3Fsize%3D9%26colour%3Dred&nm=3",
        $"{Google}&adurl={Escape($"https://counter.test/agclk?id=4&opxurl={Escape(Shop)}&ref=https://news.test/")}",
        $"{Google}&adurl=https://ad.doubleclick.net/ddm/clk/1;2;k?{Shop}",
        $"{Google}&adurl={Escape($"https://counter.test/p.gif?redirect={Escape(Shop)}")}",
        Escape($"{Google}&adurl={Escape(Shop)}"),
        $"//adnet.test/click?ad=1&referrer={Escape("https://news.test/?url=https://other.test/")}&dest={Escape(Shop)}&page={Escape("https://news.test/")}",
        $"https://www.bing.com/aclick?ld=e8&u={Base64(Escape(Shop)).TrimEnd('=')}&rlid=1",
        $"https://adnet.test/click?u=a1{Escape(Base64(Shop))}",
        $"https://adnet.test/click?d={Escape(Base64($"{{\"id\":1,\"url\":\"{Shop}\"}}"))}",
        $"https://aax-eu.amazon.de/x/c/Rb4/{Shop}",
        $"https://ib.adnxs.com/click2?e=wq/s=28/bn=9/clickenc={Escape(Shop)}",
        $"https://search.test/cbclk/dW/RV=2/RU={Escape(Shop)}/RK=2/RS=x",
        $"https://adnet.test/www/delivery/ck.php?oaparams=2__bannerid=1__zoneid=2__oadest={Escape(Shop)}",
    ];

    [TestCaseSource(nameof(WaysToTheShop))]
    public void The_landing_is_read_through_every_wrapping(string clickUrl) =>
        Assert.That(AdKnowledge.Starter.ReadClick(clickUrl), Is.EqualTo(new Landing("shop.test", Shop)));

    [TestCase($"{Google}&adurl=")]
    [TestCase($"{Google}&adurl=https://ad.doubleclick.net/ddm/clk/1;2;dc_ref=https://news.test/")]
    [TestCase($"{Google}&adurl=https://www.taboola.com/")]
    [TestCase($"{Google}&adurl=javascript:alert(1)")]
    [TestCase($"{Google}&url=https%3A%2F%2Fnews.test%2F&adurl=https://counter.test/click/77")]
    [TestCase("https://adnet.test/click?ad=1&ref=https%3A%2F%2Fnews.test%2F")]
    [TestCase("https://adnet.test/click?ad=1&x=https%3A%2F%2Fcdn.test%2Fbanner.jpg")]
    [TestCase("https://adnet.test/c/4711")]
    [TestCase("https://buyer.test/0a1b2c3d-0000-4000-8000-0a1b2c3d4e5f?site=news")]
    [TestCase("https://adssettings.google.com/whythisad?source=display")]
    [TestCase("https://bit.ly/3abc")]
    [TestCase("https://geni.us/bestmouse")]
    [TestCase("http://192.168.0.1/")]
    [TestCase("not a URL")]
    [TestCase("")]
    public void A_url_that_does_not_say_gives_nothing(string clickUrl) => Assert.That(AdKnowledge.Starter.ReadClick(clickUrl), Is.Null);

    [TestCase($"{Google}&crd=aHR0cHM6Ly9zaG9wLnRlc3Q&adurl=")]
    [TestCase($"{Google}&adurl=https://click.shop.test/adclick/8")]
    [TestCase("https://track.shop.test/spring")]
    [TestCase("https://shop.test/recommends/best-mouse")]
    public void An_address_that_may_count_a_click_gives_the_site_alone(string clickUrl) =>
        Assert.That(AdKnowledge.Starter.ReadClick(clickUrl), Is.EqualTo(new Landing("shop.test", null)));

    [Test]
    public void A_listed_company_can_be_an_advertiser_but_is_not_fetched()
    {
        Assert.That(Listed.ReadClick("https://www.widgets.test/offer?utm_campaign=a"), Is.EqualTo(new Landing("widgets.test", null)));
        Assert.That(Listed.ReadClick("https://www.listed.test/offer?utm_campaign=a"), Is.Null);
    }

    [TestCase(ClickReader.MaxHops - 1, "shop.test")]
    [TestCase(ClickReader.MaxHops, null)]
    public void A_chain_is_followed_up_to_the_limit(int wrappers, string? domain) =>
        Assert.That(Listed.ReadClick(string.Concat(Enumerable.Repeat("https://adnet.test/click?adurl=", wrappers)) + Shop)?.Domain, Is.EqualTo(domain));

    [TestCase("https://listed.test/x/4711", true)]
    [TestCase("https://listed.test/?ad=4711", true)]
    [TestCase("https://adnet.test/click?ad=1&adurl=https%3A%2F%2Fshop.test%2F", true)]
    [TestCase("https://adnet.test/click?ad=1&url=https%3A%2F%2Fshop.test%2F", true)]
    [TestCase("https://www.google.com/aclk?sa=l&ai=D&adurl=", true)]
    [TestCase("https://www.listed.test/?utm_source=widget", false)]
    [TestCase("https://www.listed.test/en", false)]
    [TestCase("https://www.listed.test/advertisers/", false)]
    [TestCase("https://docs.listed.test/setup/tags", false)]
    [TestCase("https://widgets.test/taxes/how-to-file-in-2025", false)]
    [TestCase("https://listed.test/adchoices?ad=1", false)]
    [TestCase("https://listed.test/click?url=https%3A%2F%2Fyouradchoices.com%2F", false)]
    [TestCase("https://www.facebook.com/sharer/sharer.php?u=https%3A%2F%2Fshop.test%2F", false)]
    [TestCase("https://login.test/authorize?redirect_uri=https%3A%2F%2Fshop.test%2F", false)]
    [TestCase("https://www.google.com/url?q=https%3A%2F%2Fshop.test%2F", false)]
    [TestCase("https://l.facebook.com/l.php?u=https%3A%2F%2Fshop.test%2F", false)]
    [TestCase("https://forum.test/redirect?url=https%3A%2F%2Fshop.test%2F", false)]
    [TestCase("https://market.test/item?ad_id=7", false)]
    [TestCase("https://docs.test/events/click", false)]
    [TestCase("https://shop.test/click-and-collect", false)]
    [TestCase("mailto:ads@listed.test", false)]
    public void Only_an_ads_own_link_is_an_ad_click(string url, bool isClick) => Assert.That(Listed.IsAdClick(url, "https://news.test/"), Is.EqualTo(isClick));

    [Test]
    public void On_a_networks_own_website_its_links_are_not_ads() =>
        Assert.That(Listed.IsAdClick("https://www.listed.test/pricing", "https://www.listed.test/"), Is.False);

    [TestCase("https://www.amazon.com/dp/B000", false)]
    [TestCase("https://www.booking.com/hotel/it/a.html", false)]
    [TestCase("https://shop.test/c/boots", false)]
    [TestCase("https://ad.doubleclick.net/", true)]
    [TestCase("https://www.google-analytics.com/collect", true)]
    [TestCase("https://adnet.test/click", true)]
    public void Ad_and_tracker_addresses_are_never_fetched(string url, bool barred) => Assert.That(AdKnowledge.Starter.IsAdOrTracker(url), Is.EqualTo(barred));

    private static string Escape(string text) => Uri.EscapeDataString(text);

    private static string Base64(string text) => Convert.ToBase64String(Encoding.ASCII.GetBytes(text));
}
