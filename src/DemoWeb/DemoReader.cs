using MyAdChoices.DemoWeb.Content;

namespace MyAdChoices.DemoWeb;

/// <summary>What a simulated person reads: mostly about rail travel, baking and fitness, with a little of everything else.</summary>
public static class DemoReader
{
    /// <summary>The one advertiser whose site the reader has visited.</summary>
    public const string VisitedShop = "stridewell.test";

    private static readonly string[] Favourites = ["slowtrack.test", "crumbandcrust.test", "wellandable.test"];

    /// <summary>The shop's page, then articles without end, each at an address of its own.</summary>
    public static IEnumerable<string> Pages(int seed) => Articles(seed, Favourites).Prepend(Catalog.FindAdvertiser(VisitedShop)!.LandingUrl);

    /// <summary>The articles of someone who spends 40%, 25% and 10% of their reading on these three publishers.</summary>
    public static IEnumerable<string> Articles(int seed, IReadOnlyList<string> favourites)
    {
        var random = new Random(seed);
        for (var edition = 1; ; edition++)
        {
            var publisher = random.NextDouble() switch
            {
                < 0.40 => Catalog.FindPublisher(favourites[0])!,
                < 0.65 => Catalog.FindPublisher(favourites[1])!,
                < 0.75 => Catalog.FindPublisher(favourites[2])!,
                _ => Catalog.Publishers[random.Next(Catalog.Publishers.Count)],
            };
            yield return publisher.UrlOf(publisher.Articles[random.Next(publisher.Articles.Count)], edition);
        }
    }
}
