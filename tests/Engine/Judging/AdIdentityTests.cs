using MyAdChoices.Ads;
using MyAdChoices.Engine.Judging;

namespace MyAdChoices.Engine.Tests.Judging;

internal sealed class AdIdentityTests
{
    [Test]
    public void The_winning_bidder_is_the_selector_and_else_the_innermost_ad_host()
    {
        const string click = "https://adclick.g.doubleclick.net/pcs/click?xai=1&adurl=https%3A%2F%2Fshoes.test%2F";
        var sighting = new Sighting("ad", [click], $"<a href=\"{click.Replace("&", "&amp;", StringComparison.Ordinal)}\">Shoes</a>", "Shoes", null);
        OfferedAd[] bids =
        [
            new("loser.test", new Landing("hats.test", null), ["https://loser.test/click?ad=2"], "", [], false),
            new("winner.test", new Landing("shoes.test", null), [click], "", [], false),
        ];

        AdIdentity Identify(OfferedAd[] offers) => AdIdentity.Of(sighting, new Uri("https://s0.2mdn.net/creative"), new Uri("https://paper.test/"), offers, null, AdKnowledge.Starter);

        Assert.That((Identify(bids).Selector, Identify(bids).Landing.Domain), Is.EqualTo(("winner.test", "shoes.test")));
        Assert.That(Identify([]).Selector, Is.EqualTo("doubleclick.net"));
    }
}
