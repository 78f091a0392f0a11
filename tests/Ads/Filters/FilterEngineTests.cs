namespace MyAdChoices.Ads.Tests;

public sealed class FilterEngineTests
{
    private const string Page = "https://www.news.test/story";

    [TestCase("||ads.test^", "https://ads.test/a", true)]
    [TestCase("||ads.test^", "https://cdn.ADS.test:8443/a", true)]
    [TestCase("||ads.test^", "https://ads.test", true)]
    [TestCase("||ads.test^", "https://ads.test./a", true)]
    [TestCase("||ads.test^", "https://loads.test/a", false)]
    [TestCase("||ads.test^", "https://ads.test.shop.test/a", false)]
    [TestCase("||ads.test^", "https://ads.test@shop.test/a", false)]
    [TestCase("||ads.test^", "https://shop.test/?u=https://ads.test/", false)]
    [TestCase("||ads.", "https://ads.shop.test/", true)]
    [TestCase("||cdn.*/banner/", "https://a.cdn.shop.test/x/banner/1", true)]
    [TestCase("|https://ads.", "https://ads.test/", true)]
    [TestCase("|https://ads.", "https://a.test/?https://ads.test/", false)]
    [TestCase(".swf|", "https://a.test/b.swf?c.swf", true)]
    [TestCase(".swf|", "https://a.test/b.swf?c", false)]
    [TestCase("/banner/*/img^", "https://a.test/banner/1/img.png/img?x", true)]
    [TestCase("/banner/*/img^", "https://a.test/banner/1/img", true)]
    [TestCase("/banner/*/img^", "https://a.test/banner/img", false)]
    [TestCase("advert", "https://a.test/myadverts", true)]
    [TestCase("/Promo.$match-case", "https://a.test/promo.js", false)]
    [TestCase("/Promo.", "https://a.test/pROMO.js", true)]
    [TestCase(@"/\/ad[0-9]{2}\.js$/", "https://a.test/ad12.js", true)]
    [TestCase(@"/\/ads?\/(top|side)\//", "https://a.test/ad/side/", true)]
    [TestCase(@"/\/one\/|\/two\//", "https://a.test/two/", true)]
    [TestCase(@"/\/ad[0-9]{2}\.js$/$image", "https://a.test/ad12.js", false)]
    [TestCase("||ads.test^$script,image", "https://ads.test/", true)]
    [TestCase("||ads.test^$~script", "https://ads.test/", false)]
    [TestCase("||ads.test^$popup,script", "https://ads.test/", true)]
    [TestCase("||news.test^$third-party", "https://img.news.test/", false)]
    [TestCase("||news.test^$~third-party", "https://img.news.test/", true)]
    [TestCase("||ads.test^$domain=a.test|news.test", "https://ads.test/", true)]
    [TestCase("||ads.test^$domain=news.test|~www.news.test", "https://ads.test/", false)]
    [TestCase("||ads.test^$domain=~a.test", "https://ads.test/", true)]
    [TestCase("*$script,domain=news.*", "https://any.test/", true)]
    [TestCase("*$script,domain=other.*", "https://any.test/", false)]
    [TestCase("||ads.test^\n@@||ads.test/ok^", "https://ads.test/ok", false)]
    [TestCase("||ads.test^$important\n@@||ads.test/ok^", "https://ads.test/ok", true)]
    [TestCase("||ads.test^$script\n||ads.test^$script,badfilter", "https://ads.test/", false)]
    [TestCase("||ads.test^\n@@||ads.test^$generichide", "https://ads.test/", true)]
    public void A_script_request_is_judged_by_the_rules(string list, string url, bool listed) =>
        Assert.That(FilterEngine.Parse(list).IsListed(url, Page, RequestType.Script), Is.EqualTo(listed));

    [Test]
    public void A_verdict_names_the_rule_that_decided()
    {
        var engine = FilterEngine.Parse("||ads.test^\r\n@@/ok.js\r\n");
        Assert.That(
            new[] { "https://ads.test/a.js", "https://ads.test/ok.js", "https://shop.test/ok.js" }.Select(url => engine.Match(url, Page, RequestType.Script)),
            Is.EqualTo(new FilterMatch[] { new(true, "||ads.test^"), new(false, "@@/ok.js"), new(false, null) }));
    }

    [TestCase("||ads.test^$csp=script-src 'none'")]
    [TestCase("||ads.test^$popup")]
    [TestCase("||ads.test^$domain=")]
    [TestCase("/unclosed(/")]
    [TestCase("this is not a rule")]
    [TestCase("<html>")]
    [TestCase("*")]
    [TestCase("||")]
    [TestCase("\0\u0001\u0002")]
    [TestCase("news.test##+js(abort, x)")]
    [TestCase("news.test#?#div:-abp-has(.ad)")]
    [TestCase("##div:has-text(Sponsored)")]
    [TestCase("##.ad { color: red }")]
    [TestCase("##div[id=\"open")]
    public void A_line_that_cannot_be_honoured_is_counted_and_skipped(string line)
    {
        var engine = FilterEngine.Parse($"\uFEFF[Adblock Plus 2.0]\n! comment\n{line}\n||other.test^");
        Assert.That(engine.Counts, Is.EqualTo(new[] { new ListCount(1, 1) }));
        Assert.That(engine.IsListed("https://ads.test/", Page, RequestType.Script), Is.False);
    }

    [TestCase("/^https:..(a+)+b/", false)]
    [TestCase(@"/^https:..(a+)+\1b/", false)]
    [TestCase("/^https:..((a+)+b|a+c)/", true)]
    [TestCase("a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*b", false)]
    public void A_pattern_that_would_backtrack_for_years_gives_an_answer(string rule, bool listed) =>
        Assert.That(FilterEngine.Parse(rule).IsListed($"https://{new string('a', 200)}c.test/", Page, RequestType.Image), Is.EqualTo(listed));

    [TestCase("||ads.test^", true)]
    [TestCase("||ads.test^$third-party", true)]
    [TestCase("||ads.test^$domain=~a.test", true)]
    [TestCase("||ads.test^\n@@||ads.test/ok.js", true)]
    [TestCase("||ads.test^\n@@||cdn.ads.test^", false)]
    [TestCase("||ads.test/banners/", false)]
    [TestCase("||ads.test^$image", false)]
    [TestCase("||ads.test^$domain=a.test", false)]
    public void A_host_is_listed_only_as_a_whole(string list, bool listed) =>
        Assert.That(FilterEngine.Parse(list).ListsHost("cdn.ads.test"), Is.EqualTo(listed));

    [TestCase("iframe", "text/html", RequestType.Subdocument)]
    [TestCase("empty", "*/*", RequestType.XmlHttpRequest)]
    [TestCase(null, "image/avif,image/webp", RequestType.Image)]
    [TestCase(null, null, RequestType.Other)]
    public void The_type_comes_from_the_fetch_destination_or_else_from_accept(string? destination, string? accept, RequestType type) =>
        Assert.That(RequestTypes.FromFetchDest(destination, accept), Is.EqualTo(type));

    [Test]
    public void Every_bundled_rule_is_supported() =>
        Assert.That(AdKnowledge.Starter.Ads.Counts.Concat(AdKnowledge.Starter.Trackers.Counts), Has.All.Matches<ListCount>(count => count is { Rules: > 10, Skipped: 0 }));
}
