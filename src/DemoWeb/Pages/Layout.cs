using MyAdChoices.DemoWeb.Content;
using static System.Net.WebUtility;

namespace MyAdChoices.DemoWeb.Pages;

/// <summary>The parts that the sites share.</summary>
internal static class Layout
{
    private static readonly string Style = Catalog.ReadResource("site.css");

    public static string Document(string title, string description, int hue, string body) => $"""
        <!doctype html>
        <html lang="en" style="--hue:{hue}">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>{HtmlEncode(title)}</title>
        <meta name="description" content="{HtmlEncode(description)}">
        <link rel="icon" href="data:,">
        <style>{Style}</style>
        </head>
        <body>
        {body}
        </body>
        </html>
        """;

    public static string Masthead(string name, string tagline, string topic) => $"""
        <header><a class="brand" href="/">{Art.Icon(topic)}{HtmlEncode(name)}</a><span>{HtmlEncode(tagline)}</span>
        <nav><a href="https://{Catalog.HomeHost}/">All sites</a></nav></header>
        """;

    public static string Masthead(Publisher publisher) => Masthead(publisher.Name, publisher.Tagline, publisher.Articles[0].Topic);

    public static string Paragraphs(IEnumerable<string> paragraphs) => string.Concat(paragraphs.Select(text => $"<p>{HtmlEncode(text)}</p>"));

    public static string Card(string url, string topic, int hue, string title, string note) =>
        $"""<a class="card" href="{url}">{Art.Scene(topic, hue)}<b>{HtmlEncode(title)}</b><small>{HtmlEncode(note)}</small></a>""";

    /// <summary>The pixel by which a network learns that a browser has read a page.</summary>
    public static string Pixel(string network, string pageUrl) =>
        $"""<img class="unseen" alt="" width="1" height="1" src="https://{network}/pixel?page={Uri.EscapeDataString(pageUrl)}">""";
}
