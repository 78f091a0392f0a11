using MyAdChoices.DemoWeb;
using PuppeteerSharp;

namespace MyAdChoices.EndToEnd.Tests.Harness;

/// <summary>Chromium, the running product and the demo web, joined up.</summary>
internal sealed class Rig : IAsyncDisposable
{
    private readonly TemporaryFolder _profile = new();

    private Rig(DemoWebServer web, Product product) => (Web, Product) = (web, product);

    public DemoWebServer Web { get; }

    public Product Product { get; }

    public IBrowser Browser { get; private set; } = null!;

    /// <param name="prepare">Runs before the service starts.</param>
    /// <param name="web">By default a refreshing slot waits for the page's <c>refreshAds()</c>.</param>
    public static async Task<Rig> StartAsync(string[]? settings = null, Func<Product, Task>? prepare = null, DemoWebOptions? web = null)
    {
        var server = await DemoWebServer.StartAsync(web ?? new DemoWebOptions { RefreshAfter = Timeout.InfiniteTimeSpan });
        var rig = new Rig(server, new Product(server, settings ?? []));
        try
        {
            await (prepare?.Invoke(rig.Product) ?? Task.CompletedTask);
            await rig.Product.StartAsync();

            // Some builds of Chromium block third-party cookies unless the profile says otherwise.
            Directory.CreateDirectory(rig._profile.File("Default"));
            await File.WriteAllTextAsync(rig._profile.File("Default/Preferences"), """{"profile":{"cookie_controls_mode":0}}""");
            rig.Browser = await TestChromium.LaunchThroughProxyAsync(rig.Product.ProxyPort, rig.Product.Authority.LeafKeyPin, $"--user-data-dir=\"{rig._profile.Path}\"");
            return rig;
        }
        catch
        {
            await rig.DisposeAsync();
            throw;
        }
    }

    public async Task<IPage> OpenAsync(string url)
    {
        var page = await Browser.NewPageAsync();
        page.DefaultTimeout = 120_000;
        await page.GoToAsync(url);
        return page;
    }

    /// <summary>Adds a page to the demo web, and returns its URL.</summary>
    public string Serve(string url, string html, params (string Name, string Value)[] headers)
    {
        var address = new Uri(url);
        Web.Serve(address.Host, address.AbsolutePath, context =>
        {
            context.Response.ContentType = "text/html; charset=utf-8";
            Array.ForEach(headers, header => context.Response.Headers[header.Name] = header.Value);
            return Microsoft.AspNetCore.Http.HttpResponseWritingExtensions.WriteAsync(context.Response, html);
        });
        return url;
    }

    /// <summary>A click URL of the demo web's first network that leads to one of its advertisers.</summary>
    public string ClickUrl(string advertiser) => ClickUrlTo(Web.Advertisers.Single(known => known.Host == advertiser).LandingUrl);

    public string ClickUrlTo(string landingUrl) => $"https://{Web.Networks[0].Host}/click?ad={Guid.NewGuid():N}&adurl={Uri.EscapeDataString(landingUrl)}";

    public async ValueTask DisposeAsync()
    {
        if (Browser is not null)
        {
            await Browser.DisposeAsync();
        }

        await Product.DisposeAsync();
        await Web.DisposeAsync();
        _profile.Dispose();
    }
}
