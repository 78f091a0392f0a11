using static System.Net.WebUtility;

namespace MyAdChoices.DemoWeb.Pages;

/// <summary>The ad slots of one page, numbered as they are added, and the networks' tags that fill them.</summary>
internal sealed class AdSlots(string pageUrl, DemoWebOptions options)
{
    private readonly List<string> _networks = [];
    private int _count;

    public string Add(Delivery delivery, string network, int width = 300, int height = 250, string booked = "", int items = 1)
    {
        if (!_networks.Contains(network))
        {
            _networks.Add(network);
        }

        var id = $"slot-{_count++}";
        var query = HtmlEncode($"iu=/{id}&w={width}&h={height}&count={items}&delivery={delivery}&page={Uri.EscapeDataString(pageUrl)}");
        var delay = (long)(delivery == Delivery.Late ? options.LateAfter : options.RefreshAfter).TotalMilliseconds;
        var frame = delivery == Delivery.CrossOriginFrame
            ? $"""<iframe title="Advertisement" width="{width}" height="{height}" src="https://{network}/frame?{query}&amp;booked={booked}"></iframe>"""
            : "";
        return $"""
            <div class="slot" id="{id}" style="width:{width}px;height:{height}px" data-network="{network}" data-delivery="{delivery}"
              data-query="{query}" data-booked="{booked}" data-delay="{delay}">{frame}</div>
            """;
    }

    /// <summary>Goes last in the page: each network's pixel and script, and a frame that syncs their cookies.</summary>
    public string Tags()
    {
        var tags = _networks.Select(network => $"""{Layout.Pixel(network, pageUrl)}<script async src="https://{network}/tag.js"></script>""");
        var sync = _networks is [var first, .., var last]
            ? $"""<iframe class="unseen" title="sync" width="1" height="1" src="https://{first}/sync?partner={last}"></iframe>"""
            : "";
        return string.Concat(tags) + sync;
    }
}
