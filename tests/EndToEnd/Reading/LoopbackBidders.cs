using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using MyAdChoices.DemoWeb;

namespace MyAdChoices.EndToEnd.Tests.Reading;

/// <summary>
/// Six bidders, each at the address and in the format that its Prebid.js adapter expects. Only the bid says where an ad leads:
/// to the site that is named after its bidder.
/// </summary>
internal static class LoopbackBidders
{
    public static readonly string[] Selectors = ["sharethrough.com", "gumgum.com", "33across.com", "sonobi.com", "yellowblue.io", "360yield.com"];

    public static string AdvertiserOf(string selector) => $"clinic-{selector.Split('.')[0]}.test";

    public static void ServeOn(DemoWebServer web)
    {
        web.Serve("btlr.sharethrough.com", "/universal/v1", Json(async request => OpenRtb(await BodyOf(request), "sharethrough.com", Banner())));
        web.Serve("ssc.33across.com", "/api/v1/hb", Json(async request => OpenRtb(await BodyOf(request), "33across.com", Banner())));
        web.Serve("ad.360yield.com", "/2/pb", Json(async request =>
            OpenRtb(await BodyOf(request), "360yield.com", """<script src="https://ad.360yield.com/show.js?ad=spring"></script>""")));
        web.Serve("g2.gumgum.com", "/hbid/imp", Json(_ => Task.FromResult<object>(new
        {
            ad = new { id = 7, price = 1, width = 160, height = 120, markup = Banner() },
            pag = new { pvid = "view" },
            meta = new { adomain = Domains("gumgum.com") },
        })));
        web.Serve("hb.yellowblue.io", "/hb-multi", Json(async request =>
        {
            var requestId = (string?)(await BodyOf(request))["bids"]![0]!["bidId"];
            var adomain = Domains("yellowblue.io");
            return new { bids = new[] { new { requestId, cpm = 1, width = 160, height = 120, creativeId = "7", mediaType = "banner", ad = Banner(), adomain } } };
        }));
        web.Serve("apex.go.sonobi.com", "/trinity.json", Json(async request =>
        {
            var slot = JsonNode.Parse((await request.ReadFormAsync())["key_maker"]!)!.AsObject().First().Key;
            var bid = new { sbi_aid = $"{Guid.NewGuid():N}12345", sbi_mouse = 1, sbi_size = "160x120", sbi_adomain = AdvertiserOf("sonobi.com") };
            return new { sbi_dc = "", slots = new Dictionary<string, object> { [slot] = bid } };
        }));
        web.Serve("apex.go.sonobi.com", "/sbi.js", Write(Banner()));

        // This tag puts the ad in another origin's frame, which holds nothing of the bid.
        web.Serve("ad.360yield.com", "/show.js", Write("""<iframe width="160" height="120" src="https://dsp.test/frame?ad=55443322"></iframe>"""));
        web.Serve("dsp.test", "/frame", context =>
        {
            context.Response.ContentType = "text/html";
            return context.Response.WriteAsync($"""<!doctype html><body style="margin:0">{Banner()}""");
        });
    }

    private static string Banner() =>
        $"""<a href="https://insight.adsrvr.org/track/clk?imp={Guid.NewGuid():N}"><img width="160" height="120" src="https://ad.adsrvr.org/parts/plain.svg"></a>""";

    private static string[] Domains(string selector) => [AdvertiserOf(selector)];

    private static async Task<JsonNode> BodyOf(HttpRequest request) =>
        (await JsonNode.ParseAsync(request.Query.ContainsKey("gzip") ? new GZipStream(request.Body, CompressionMode.Decompress) : request.Body))!;

    private static object OpenRtb(JsonNode request, string selector, string adm)
    {
        var bid = new { id = "1", impid = (string?)request["imp"]![0]!["id"], price = 1, w = 160, h = 120, crid = "7", mtype = 1, adm, adomain = Domains(selector) };
        return new { id = (string?)request["id"], cur = "USD", seatbid = new[] { new { bid = new[] { bid } } } };
    }

    private static RequestDelegate Write(string markup) => context =>
    {
        context.Response.ContentType = "text/javascript";
        return context.Response.WriteAsync($"document.write(`{markup}`);");
    };

    private static RequestDelegate Json(Func<HttpRequest, Task<object>> reply) => async context =>
    {
        var headers = context.Response.Headers;
        (headers.AccessControlAllowOrigin, headers.AccessControlAllowCredentials) = (context.Request.Headers.Origin, "true");
        await context.Response.WriteAsync(JsonSerializer.Serialize(await reply(context.Request)));
    };
}
