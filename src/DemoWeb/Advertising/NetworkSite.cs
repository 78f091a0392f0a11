using System.Text.Json;
using Microsoft.AspNetCore.Http;
using MyAdChoices.DemoWeb.Content;
using MyAdChoices.DemoWeb.Hosting;
using MyAdChoices.DemoWeb.Pages;

namespace MyAdChoices.DemoWeb.Advertising;

/// <summary>An ad network's server. It follows browsers by a third-party cookie, and answers in the formats of real networks.</summary>
internal sealed class NetworkSite(Network network, AdChooser chooser, RecentLog<Impression> impressions, RecentLog<Click> clicks)
{
    private const string CookieName = "uid";
    private const int MaxNativeItems = 6;

    private static readonly string Tag = Catalog.ReadResource("tag.js");
    private static readonly string SafeFrameShell = Catalog.ReadResource("safeframe.html");
    private static long _lastImpressionId;

    public bool Owns(string host) => host == network.Host || host == $"safeframe.{network.Host}";

    public Task AnswerAsync(HttpContext context)
    {
        if (context.Request.Headers.Origin is [{ } origin])
        {
            context.Response.Headers.AccessControlAllowOrigin = origin;
            context.Response.Headers.AccessControlAllowCredentials = "true";
        }

        return context.Request.Path.Value switch
        {
            "/tag.js" => context.TextAsync("text/javascript", Tag),
            "/pixel" => TrackAsync(context),
            "/sync" => SyncAsync(context),
            "/frame" => context.HtmlAsync(Serve(context).Html),
            "/gampad/ads" => PublisherTagReplyAsync(context),
            "/safeframe/1-0-40/html/container.html" => context.HtmlAsync(SafeFrameShell),
            "/openrtb2/auction" => BidAsync(context),
            "/recommendations" => RecommendAsync(context),
            "/click" => ClickAsync(context),
            "/" or "/adchoices" => context.HtmlAsync(PlainPages.AboutNetwork(network)),
            _ => context.NotFoundAsync(),
        };
    }

    private Creative Serve(HttpContext context, int position = 0)
    {
        var (cookie, page) = (context.Request.Cookies[CookieName], context.Query("page"));
        var (advertiser, kind) = Catalog.FindAdvertiser(context.Query("booked").Split(',').ElementAtOrDefault(position) ?? "") is { } booked
            ? (booked, AdKind.Booked)
            : chooser.Choose(cookie, page);
        var delivery = Enum.TryParse<Delivery>(context.Query("delivery"), out var named) ? named : Delivery.CrossOriginFrame;
        var id = Interlocked.Increment(ref _lastImpressionId);
        impressions.Add(new Impression(id, page, network.Host, advertiser.Host, advertiser.Topic, kind, delivery, cookie is not null));
        return new Creative(id, network, advertiser);
    }

    private Task TrackAsync(HttpContext context)
    {
        var cookie = context.Request.Cookies[CookieName];
        var isReader = context.Query("as") == "reader";
        if (cookie is null || isReader)
        {
            cookie = isReader ? "reader" : Guid.NewGuid().ToString("N");
            context.Response.Headers.SetCookie = $"{CookieName}={cookie}; Path=/; Max-Age=2592000; SameSite=None; Secure; HttpOnly";
        }

        chooser.RecordView(cookie, context.Query("page"));
        return context.TextAsync("image/svg+xml", """<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>""");
    }

    /// <summary>A frame from an ad host that holds no ad: it only tells a partner which browser this is.</summary>
    private static Task SyncAsync(HttpContext context)
    {
        var partner = Catalog.Networks.FirstOrDefault(other => other.Host == context.Query("partner"));
        var id = Uri.EscapeDataString(context.Request.Cookies[CookieName] ?? "");
        var pixel = partner is null || id.Length == 0 ? "" : $"""<img alt="" width="1" height="1" src="https://{partner.Host}/pixel?match={id}">""";
        return context.HtmlAsync($"<!doctype html><html><head><title>sync</title></head><body>{pixel}</body></html>");
    }

    /// <summary>Per slot, a line of JSON and a line of escaped HTML.</summary>
    private Task PublisherTagReplyAsync(HttpContext context)
    {
        var creative = Serve(context);
        var inSafeFrame = context.Query("delivery") == nameof(Delivery.SafeFrame) ? 1 : 0;
        var header = JsonSerializer.Serialize(new Dictionary<string, object?[]>
        {
            [context.Query("iu")] = ["html", 0, null, null, inSafeFrame, Number(context, "h"), Number(context, "w")],
        });
        var escaped = creative.Html.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\n", "\\n", StringComparison.Ordinal);
        return context.TextAsync("text/plain", $"{header}\n{escaped}\n");
    }

    private Task BidAsync(HttpContext context)
    {
        var creative = Serve(context);
        var bid = new
        {
            id = $"{creative.ImpressionId}",
            impid = context.Query("iu"),
            price = 1.2,
            adm = creative.Html,
            adomain = new[] { creative.Advertiser.Host },
            w = Number(context, "w"),
            h = Number(context, "h"),
        };
        return context.Response.WriteAsJsonAsync(new { bid.id, cur = "USD", seatbid = new[] { new { seat = network.Host, bid = new[] { bid } } } });
    }

    private Task RecommendAsync(HttpContext context)
    {
        var items = Enumerable.Range(0, Math.Clamp(Number(context, "count"), 1, MaxNativeItems))
            .Select(position => Serve(context, position))
            .Select(creative => new
            {
                url = creative.ClickUrl,
                title = creative.Advertiser.Headline,
                description = creative.Advertiser.Copy,
                branding = creative.Advertiser.Name,
                thumbnail = $"data:image/svg+xml,{Uri.EscapeDataString(Art.Scene(creative.Advertiser.Topic, creative.Advertiser.Hue))}",
            });
        return context.Response.WriteAsJsonAsync(new { items = items.ToList() });
    }

    private Task ClickAsync(HttpContext context)
    {
        var destination = context.Query("adurl");
        clicks.Add(new Click(network.Host, context.Query("ad"), destination));
        if (!Uri.TryCreate(destination, UriKind.Absolute, out var landing) || !landing.Host.EndsWith(".test", StringComparison.Ordinal))
        {
            return context.NotFoundAsync();
        }

        context.Response.Redirect(landing.AbsoluteUri);
        return Task.CompletedTask;
    }

    private static int Number(HttpContext context, string name) => int.TryParse(context.Query(name), out var number) ? number : 0;
}
