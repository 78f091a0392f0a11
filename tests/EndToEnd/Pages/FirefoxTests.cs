using System.Drawing;
using Microsoft.AspNetCore.Http;
using MyAdChoices.DemoWeb;

namespace MyAdChoices.EndToEnd.Tests.Pages;

[Platform("Linux")]
internal sealed class FirefoxTests
{
    [Test]
    public async Task Firefox_shows_masks_while_trusting_the_ca_through_its_own_store()
    {
        await using var web = await DemoWebServer.StartAsync();
        await using var product = new Product(web);
        await product.RunAsync("policy", "add", "block", "--topic", "health-fitness");
        await product.StartAsync();
        ServeAds(web);
        await using var firefox = await Firefox.StartAsync(product.ProxyPort, await product.RunAsync("ca", "export"));
        var tab = await firefox.OpenWindowAsync();

        await tab.GoToAsync("https://paper.test/");

        // A mask has a badge, and a cover has none.
        await Eventually.ReadAsync(
            async () => await tab.ScreenAsync() is var screen
                ? Enumerable.Range(0, 4).Select(slot => screen.LookOf(new Rectangle(slot * 300, 0, 300, 250))).ToArray()
                : [],
            looks => looks.All(look => look.Badge != Badge.None) && looks.Select(look => look.Masked).SequenceEqual([true, true, true, false]),
            "three masks and a badge");
        Assert.That((await product.AdsAsync(ads => ads.Length == 4, "four records")).Count(ad => ad.Masked), Is.EqualTo(3));
    }

    private static void ServeAds(DemoWebServer web)
    {
        var network = web.Networks[0].Host;
        string Creative(string advertiser) =>
            $"<body style='margin:0'><a style='display:block;height:250px;background:#eef' href='https://{network}/click?adurl=https%3A%2F%2F{advertiser}%2Fwelcome'>Offer</a>";
        void Serve(string host, string path, string html) => web.Serve(host, path, context =>
        {
            context.Response.ContentType = "text/html";
            return context.Response.WriteAsync(html);
        });

        Serve(network, "/health", Creative("brightmolar.test"));
        Serve(network, "/hotel", Creative("lanternhotels.test"));
        Serve("paper.test", "/", $$"""
            <!doctype html><style>body{margin:0}iframe{float:left;width:300px;height:250px;border:0}</style>
            <iframe src="https://{{network}}/health"></iframe><iframe sandbox srcdoc="{{Creative("ironleafgym.test")}}"></iframe>
            <iframe id="friendly"></iframe><iframe src="https://{{network}}/hotel"></iframe>
            <script>const inner = friendly.contentDocument; inner.open(); inner.write("{{Creative("glucosteady.test")}}"); inner.close();</script>
            """);
    }
}
