using MyAdChoices.DemoWeb.Content;
using static System.Net.WebUtility;

namespace MyAdChoices.DemoWeb.Pages;

/// <summary>The pages that carry no ads.</summary>
internal static class PlainPages
{
    public static string Home()
    {
        var publishers = Catalog.Publishers.Append(Catalog.WalledPublisher)
            .Select(site => Layout.Card(site.Url, site.Articles[0].Topic, site.Hue, site.Name, site.Tagline));
        var advertisers = Catalog.Advertisers.Select(site => Layout.Card(site.LandingUrl, site.Topic, site.Hue, site.Name, site.Headline));
        return Layout.Document("The demo web", "A directory of simulated sites.", 215, $"""
            {Layout.Masthead("The demo web", "Every site here is simulated, on your own computer", "science")}
            <nav><h2>Read something: the ad networks will take note</h2><div class="cards">{string.Concat(publishers)}</div></nav>
            <nav><h2>Visit a shop: its ads will follow you</h2><div class="cards">{string.Concat(advertisers)}</div></nav>
            """);
    }

    public static string Landing(Advertiser advertiser) =>
        Layout.Document($"{advertiser.Headline} | {advertiser.Name}", advertiser.Copy, advertiser.Hue, $"""
            {Layout.Masthead(advertiser.Name, advertiser.Copy, advertiser.Topic)}
            <main class="landing"><article>
            <h1>{HtmlEncode(advertiser.Headline)}</h1>{Art.Scene(advertiser.Topic, advertiser.Hue)}{Layout.Paragraphs(advertiser.Paragraphs)}
            </article></main>
            {string.Concat(Catalog.Networks.Select(network => Layout.Pixel(network.Host, advertiser.LandingUrl)))}
            """);

    public static string AboutNetwork(Network network) => Layout.Document($"About ads from {network.Name}", "How ads are chosen.", 215, $"""
        {Layout.Masthead(network.Name, "An advertising network", "personal-finance")}
        <main class="landing"><article><h1>Why this ad?</h1>
        <p>{(network == Catalog.UntargetedNetwork
            ? "We choose ads from the page you are on, or by lot. What you read before plays no part."
            : "We choose ads from the page you are on, the pages you have read and the shops you have visited. We do not say which.")}</p>
        </article></main>
        """);

    /// <summary>A third-party frame of an ad's size, with a picture and a link, that is no ad.</summary>
    public static string Weather() => Layout.Document("Weather forecast", "Today's weather.", 200, $"""
        <a class="weather" href="https://{Catalog.WeatherHost}/" target="_blank" rel="noopener">
        <svg viewBox="0 0 24 24" aria-hidden="true"><circle cx="10" cy="10" r="6" fill="#fbbf24"/>
        <path d="M9 20a3.5 3.5 0 0 1 1-7a5 5 0 0 1 9 1a3 3 0 0 1 0 6z" fill="#fff"/></svg>
        <span><b>18 °C</b> Sunny spells, light wind</span></a>
        """);
}
