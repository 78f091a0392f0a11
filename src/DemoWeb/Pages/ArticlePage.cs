using MyAdChoices.DemoWeb.Content;
using static System.Net.WebUtility;

namespace MyAdChoices.DemoWeb.Pages;

/// <summary>A publisher's article. Between them, the articles of a publisher use every scripted delivery.</summary>
internal static class ArticlePage
{
    public static string Render(Publisher publisher, Article article, string path, DemoWebOptions options)
    {
        var slots = new AdSlots($"https://{publisher.Host}{path}", options);
        var (main, second) = (publisher.Networks[0], publisher.Networks.ElementAtOrDefault(1) ?? publisher.Networks[0]);
        var leads = article == publisher.Articles[0];
        var more = publisher.Articles.Where(other => other != article)
            .Select(other => Layout.Card(publisher.UrlOf(other), other.Topic, publisher.Hue, other.Title, publisher.Name));
        var elsewhere = Catalog.Publishers.Where(other => other != publisher)
            .Select(other => Layout.Card(other.Url, other.Articles[0].Topic, other.Hue, other.Name, other.Host));

        return Layout.Document($"{article.Title} | {publisher.Name}", article.Paragraphs[0], publisher.Hue, $"""
            {Layout.Masthead(publisher)}
            <div class="banner">{slots.Add(Delivery.CrossOriginFrame, main, 728, 90)}</div>
            <div class="columns">
            <main>{Story(publisher, article)}</main>
            <aside>
            {slots.Add(leads ? Delivery.FriendlyFrame : Delivery.SafeFrame, main)}
            {slots.Add(leads ? Delivery.Srcdoc : Delivery.SandboxedSrcdoc, second)}
            <iframe title="Weather" width="300" height="110" src="https://{Catalog.WeatherHost}/widget"></iframe>
            </aside>
            </div>
            <aside class="row">
            <nav class="cards">{string.Concat(more)}</nav>
            {slots.Add(Delivery.CrossOriginFrame, second)}
            {slots.Add(leads ? Delivery.Late : Delivery.Refreshing, main)}
            </aside>
            {Sponsored(publisher, slots)}{Untargeted(slots, options)}
            <nav><h2>Elsewhere</h2><div class="cards">{string.Concat(elsewhere)}</div></nav>
            <div class="banner">{slots.Add(Delivery.Lazy, main, 728, 90)}</div>
            <footer>{HtmlEncode(publisher.Name)} is part of a simulated web.</footer>
            {slots.Tags()}
            """);
    }

    public static string Story(Publisher publisher, Article article) =>
        $"<article><h1>{HtmlEncode(article.Title)}</h1>{Art.Scene(article.Topic, publisher.Hue)}{Layout.Paragraphs(article.Paragraphs)}</article>";

    private static string Untargeted(AdSlots slots, DemoWebOptions options) => options.HasUntargetedNetwork
        ? $"""<div class="banner">{slots.Add(Delivery.CrossOriginFrame, Catalog.UntargetedNetwork.Host, 728, 90)}</div>"""
        : "";

    private static string Sponsored(Publisher publisher, AdSlots slots) =>
        Catalog.Networks[2].Host is var network && publisher.Networks.Contains(network)
            ? $"<aside><h2>Sponsored</h2>{slots.Add(Delivery.Native, network, 1100, 250, items: 3)}</aside>"
            : "";
}
