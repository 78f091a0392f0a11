using System.Text;
using System.Text.Json;
using MyAdChoices.Ads;
using MyAdChoices.Engine.Sightings;

namespace MyAdChoices.Engine.Tests.Sightings;

internal sealed class ReportTests
{
    private static readonly string Id = new('a', 32);

    [TestCase("")]
    [TestCase("null")]
    [TestCase("{}")]
    [TestCase("""{"url":"file:///etc/passwd"}""")]
    [TestCase("""{"url":"https://a.test/","page":"../x"}""")]
    [TestCase("""{"url":"https://a.test/","links":[null]}""")]
    [TestCase("""{"url":"https://a.test/","sighting":{}}""")]
    [TestCase("""{"url":"https://a.test/","description":{"title":"x"}}""")]
    public void A_malformed_report_is_refused(string json) => Assert.That(Report.Parse(Encoding.UTF8.GetBytes(json), "https://a.test", default), Is.Null);

    [TestCase(250_000, true)]
    [TestCase(250_001, false)]
    public void A_creative_has_a_size_limit(int length, bool accepted)
    {
        var report = Parse(new { url = "https://a.test/", sighting = new { id = Id, clicks = Array.Empty<string>(), html = new string('x', length), text = "" } }, "https://a.test");

        Assert.That(report is not null, Is.EqualTo(accepted));
    }

    [TestCase("https://clinic.test", true)]
    [TestCase("https://clinic.tes", false)]
    [TestCase("https://snoop.test", false)]
    [TestCase("null", false)]
    public void Only_its_own_origin_can_speak_for_a_page(string origin, bool believed) =>
        Assert.That(Parse(new { url = "https://clinic.test/", page = Id, top = true }, origin).IsFromPage, Is.EqualTo(believed));

    [Test]
    public void The_winning_bidder_is_the_selector_and_else_the_innermost_ad_host()
    {
        const string click = "https://adclick.g.doubleclick.net/pcs/click?xai=1&adurl=https%3A%2F%2Fshoes.test%2F";
        var sighting = new Sighting(Id, [click], $"<a href=\"{click.Replace("&", "&amp;", StringComparison.Ordinal)}\">Shoes</a>", "Shoes", null);
        OfferedAd[] bids =
        [
            new("loser.test", new Landing("hats.test", null), ["https://loser.test/click?ad=2"], "", [], false),
            new("winner.test", new Landing("shoes.test", null), [click], "", [], false),
        ];

        AdIdentity Identify(OfferedAd[] offers) => AdIdentity.Of(sighting, new Uri("https://s0.2mdn.net/creative"), new Uri("https://paper.test/"), offers, null, AdKnowledge.Starter);

        Assert.That((Identify(bids).Selector, Identify(bids).Landing.Domain), Is.EqualTo(("winner.test", "shoes.test")));
        Assert.That(Identify([]).Selector, Is.EqualTo("doubleclick.net"));
    }

    private static Report Parse(object report, string origin) => Report.Parse(JsonSerializer.SerializeToUtf8Bytes(report), origin, default);
}
