using System.Diagnostics;
using System.Text.Json.Nodes;
using MyAdChoices.DemoWeb;

namespace MyAdChoices.EndToEnd.Tests.Service;

internal sealed class OtherProgramTests
{
    private const string Page = "<!doctype html><title>Data</title>1234";

    [Test]
    public async Task Java_and_a_script_s_fetch_get_a_page_as_it_is_and_make_no_visit()
    {
        await using var web = await DemoWebServer.StartAsync();
        await using var origin = await PlainOrigin.StartAsync(Page);
        await using var product = new Product(web);
        product.MapHost("*.plain.test", origin.Port);
        await product.StartAsync();
        using var folder = new TemporaryFolder();
        await File.WriteAllTextAsync(folder.File("Get.java"), """
            class Get {
                public static void main(String[] url) throws Exception {
                    java.net.URI.create(url[0]).toURL().openStream().transferTo(System.out);
                }
            }
            """);
        using var java = Process.Start(new ProcessStartInfo(
            "java", ["-Dhttp.proxyHost=127.0.0.1", $"-Dhttp.proxyPort={product.ProxyPort}", folder.File("Get.java"), "http://java.plain.test/"])
        {
            RedirectStandardOutput = true,
        });
        Assert.That(await java.StandardOutput.ReadToEndAsync().WaitAsync(TimeSpan.FromMinutes(2)), Is.EqualTo(Page));

        await using var browser = await TestChromium.LaunchThroughProxyAsync(product.ProxyPort, product.Authority.LeafKeyPin, "--disable-features=HttpsUpgrades");
        await using var tab = await browser.NewPageAsync();
        var opened = await tab.GoToAsync("http://app.plain.test/", timeout: 120_000);
        var fetched = await tab.EvaluateExpressionAsync<string>(
            "fetch('/part', { headers: { Accept: 'text/html' }, referrerPolicy: 'no-referrer' }).then(response => response.text())");

        Assert.That(await opened.TextAsync(), Does.Contain("<script>"));
        Assert.That(fetched, Is.EqualTo(Page));
        var visits = await Eventually.ReadAsync(
            async () => (int)JsonNode.Parse(await product.RunAsync("status", "--json"))["history"]["visits"], count => count > 0, "the browser's visit");
        Assert.That(visits, Is.EqualTo(1));
    }
}
