using MyAdChoices.DemoWeb.Content;

namespace MyAdChoices.DemoWeb.Pages;

/// <summary>An article with one booked ad of each kind, captioned for someone with the history of <see cref="DemoReader"/>.</summary>
internal static class TourPage
{
    public const string Path = "/tour";
    public const string PublisherHost = "pottingshed.test";

    /// <summary>Gives a browser the reader's tracking cookies, so that the networks know it from the start, and goes on to the tour.</summary>
    public static string Entrance() => Layout.Document("The demo web", "The way in.", 215, $"""
        {string.Concat(Catalog.Networks.Select(network => $"""<img class="unseen" alt="" src="https://{network.Host}/pixel?as=reader">"""))}
        <main><a href="https://{PublisherHost}{Path}">Start the tour</a></main>
        <script>addEventListener("load", () => location.replace(document.links[0].href))</script>
        """);

    public static string Render(Publisher publisher, DemoWebOptions options)
    {
        var slots = new AdSlots($"https://{publisher.Host}{Path}", options);
        var (everywhere, widespread, rare) = (Catalog.Networks[0].Host, Catalog.Networks[1].Host, Catalog.Networks[2].Host);
        var article = publisher.Articles[0];
        return Layout.Document($"{article.Title} | {publisher.Name}", article.Paragraphs[0], publisher.Hue, $"""
            {Layout.Masthead(publisher)}
            <aside class="banner">
            {Captioned(slots.Add(Delivery.CrossOriginFrame, everywhere, 728, 90, "fernandtrowel.test"), "It matches this page: anyone might get it.")}
            </aside>
            <div class="columns tour">
            <aside>
            {Captioned(slots.Add(Delivery.FriendlyFrame, everywhere, booked: "railrover.test"), "You have been reading about trains.")}
            {Captioned(slots.Add(Delivery.Srcdoc, widespread, booked: DemoReader.VisitedShop), "You visited this shop.")}
            </aside>
            <main>{ArticlePage.Story(publisher, article)}</main>
            <aside>
            {Captioned(slots.Add(Delivery.SafeFrame, everywhere, booked: "brightmolar.test"), "A health ad, which the demo's rule blocks.")}
            {Captioned(slots.Add(Delivery.Native, rare, booked: Catalog.Teaser.Host), "Nothing tells what this one is about.")}
            </aside>
            </div>
            <footer>These five ads were booked for the tour. Click a badge for its evidence, or <a href="https://{Catalog.HomeHost}/">browse on</a>
            and let the networks choose.</footer>
            {slots.Tags()}
            """);
    }

    private static string Captioned(string slot, string caption) => $"<figure>{slot}<figcaption>{caption}</figcaption></figure>";
}
