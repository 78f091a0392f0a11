using System.Globalization;

namespace MyAdChoices.DemoWeb;

/// <summary>A site that carries ads. <paramref name="Networks"/> are the hosts of the ad networks that it works with.</summary>
public sealed record Publisher(
    string Host, string Name, string Tagline, int Hue, IReadOnlyList<string> Networks, IReadOnlyList<Article> Articles)
{
    public string Url => $"https://{Host}/";

    public string UrlOf(Article article) => $"{Url}{article.Slug}";

    /// <summary>The same article at another address, so that a long history need not look like a series of reloads.</summary>
    public string UrlOf(Article article, int edition) => string.Create(CultureInfo.InvariantCulture, $"{Url}{edition}/{article.Slug}");
}

public sealed record Article(string Topic, string Title, IReadOnlyList<string> Paragraphs)
{
    public string Slug { get; } = string.Join('-', Title.ToLowerInvariant().Split([' ', ',', ':', '?'], StringSplitOptions.RemoveEmptyEntries));
}

/// <summary>A site that buys ads. Its ads show the headline, the copy and the action; its landing page adds the paragraphs.</summary>
public sealed record Advertiser(
    string Host, string Name, string Topic, int Hue, string Headline, string Copy, string Action, IReadOnlyList<string> Paragraphs)
{
    public string LandingUrl => $"https://{Host}/welcome";
}

public sealed record Network(string Host, string Name);
