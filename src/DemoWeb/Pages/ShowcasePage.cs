using MyAdChoices.DemoWeb.Content;

namespace MyAdChoices.DemoWeb.Pages;

/// <summary>A page whose path names its ads: <c>/showcase/DELIVERY/ADVERTISER/DELIVERY/ADVERTISER</c>.</summary>
internal static class ShowcasePage
{
    public static string PathOf(IEnumerable<(Delivery Delivery, string Advertiser)> slots) =>
        $"showcase{string.Concat(slots.Select(slot => $"/{slot.Delivery}/{slot.Advertiser}"))}";

    public static string? Render(Publisher publisher, string path, DemoWebOptions options)
    {
        if (path.Split('/') is not ["", "showcase", .. var parts])
        {
            return null;
        }

        var slots = new AdSlots($"https://{publisher.Host}{path}", options);
        var markup = new List<string>();
        foreach (var pair in parts.Chunk(2))
        {
            if (pair is not [var name, var booked] || !Enum.TryParse<Delivery>(name, out var delivery)
                || booked.Split(',').Any(host => Catalog.FindAdvertiser(host) is null))
            {
                return null;
            }

            markup.Add(slots.Add(delivery, NetworkFor(delivery).Host, booked: booked, items: booked.Split(',').Length));
        }

        var article = publisher.Articles[0];
        return Layout.Document($"{article.Title} | {publisher.Name}", article.Paragraphs[0], publisher.Hue, $"""
            {Layout.Masthead(publisher)}
            <aside class="showcase">{string.Concat(markup)}</aside>
            <main><article><h2>{article.Title}</h2>{Layout.Paragraphs(article.Paragraphs)}</article></main>
            {slots.Tags()}
            """);
    }

    private static Network NetworkFor(Delivery delivery) => delivery switch
    {
        Delivery.Srcdoc or Delivery.SandboxedSrcdoc => Catalog.Networks[1],
        Delivery.Native => Catalog.Networks[2],
        _ => Catalog.Networks[0],
    };
}
