using System.Text.Json;

namespace MyAdChoices.DemoWeb.Content;

/// <summary>Every site of the demo web. The names and the prose are model-written, and describe no real business.</summary>
internal static class Catalog
{
    public const string HomeHost = "start.test";
    public const string WeatherHost = "weatherglass.test";

    public static IReadOnlyList<Publisher> Publishers { get; } = Load<Publisher[]>("publishers.json");

    public static IReadOnlyList<Advertiser> Advertisers { get; } = Load<Advertiser[]>("advertisers.json");

    public static IReadOnlyList<Network> Networks { get; } =
        [new("adorbit.test", "Ad Orbit"), new("bidmeadow.test", "Bid Meadow"), new("clickgrove.test", "Click Grove")];

    /// <summary>It follows browsers like the others, and never chooses an ad by what it learns.</summary>
    public static Network UntargetedNetwork { get; } = new("plainsign.test", "Plain Sign");

    public static IReadOnlyList<Network> AllNetworks { get; } = [.. Networks, UntargetedNetwork];

    public static Publisher WalledPublisher { get; } = Load<Publisher>("walled-publisher.json");

    /// <summary>Its ad has no words and its site does not answer, so it has no topic to be read. It is only ever booked.</summary>
    public static Advertiser Teaser { get; } = new("4417.test", "4417", "science/astronomy", 45, "? ? ?", "3 · 2 · 1", "→", []);

    public static Publisher? FindPublisher(string host) => Publishers.Append(WalledPublisher).FirstOrDefault(publisher => publisher.Host == host);

    public static Advertiser? FindAdvertiser(string host) => Advertisers.Append(Teaser).FirstOrDefault(advertiser => advertiser.Host == host);

    /// <summary>The article that a path shows: <c>/SLUG</c> or <c>/EDITION/SLUG</c>. The front page leads with the first.</summary>
    public static Article? FindArticle(Publisher publisher, string path) =>
        path == "/" ? publisher.Articles[0] : publisher.Articles.FirstOrDefault(article => path.EndsWith($"/{article.Slug}", StringComparison.Ordinal));

    public static string? TopicOfPage(string url) =>
        Uri.TryCreate(url, UriKind.Absolute, out var page) && FindPublisher(page.Host) is { } publisher
            ? FindArticle(publisher, page.AbsolutePath)?.Topic
            : null;

    public static string ReadResource(string name)
    {
        using var reader = new StreamReader(typeof(Catalog).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    public static T Load<T>(string name) => JsonSerializer.Deserialize<T>(ReadResource(name), JsonSerializerOptions.Web)!;
}
