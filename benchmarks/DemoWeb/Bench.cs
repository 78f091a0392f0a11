using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using MyAdChoices.Proxy;
using MyAdChoices.Storage;
using MyAdChoices.Testing;
using PuppeteerSharp;

namespace MyAdChoices.DemoWeb.Benchmarks;

/// <summary>Chromium on the demo web, through an executable that can be restarted under it.</summary>
internal sealed class Bench : IAsyncDisposable
{
    private readonly TemporaryFolder _scratch = new();
    private readonly int _proxyPort = FreePort();
    private readonly int _dashboardPort = FreePort();
    private readonly string _executable;
    private IBrowser? _browser;

    public Bench(string executable, DemoWebServer web) => (_executable, Web, Folder) = (executable, web, DataFolder.Open(_scratch.File("data")));

    public DemoWebServer Web { get; }

    public DataFolder Folder { get; }

    public Process? Service { get; private set; }

    public async Task StartServiceAsync(params string[] settings)
    {
        Service = Launch(["run"], settings);
        _ = await Service.StandardOutput.ReadLineAsync() ?? throw new InvalidOperationException("The service did not start.");
    }

    public async Task StopServiceAsync()
    {
        using var service = Service;
        if (service is not null)
        {
            // Time for the last verdicts to be written.
            await Task.Delay(TimeSpan.FromSeconds(5));
            service.Kill(entireProcessTree: true);
            await service.WaitForExitAsync();
            Service = null;
        }
    }

    public async Task<string> CommandAsync(params string[] arguments)
    {
        using var command = Launch(arguments, []);
        var output = await command.StandardOutput.ReadToEndAsync();
        await command.WaitForExitAsync();
        return command.ExitCode == 0 ? output : throw new InvalidOperationException($"`{string.Join(' ', arguments)}` failed.");
    }

    /// <summary>Opens the page in a new tab, scrolls to its end and stays for a while.</summary>
    /// <param name="press">A button that loads the page again, to press first.</param>
    public async Task ReadAsync(string url, TimeSpan stay, string? press = null)
    {
        _browser ??= await LaunchBrowserAsync();
        await using var page = await _browser.NewPageAsync();
        await page.GoToAsync(url, timeout: 120_000);
        if (press is not null)
        {
            await Task.WhenAll(page.WaitForNavigationAsync(new NavigationOptions { Timeout = 120_000 }), page.ClickAsync(press));
        }

        await Task.Delay(stay / 2);
        await page.EvaluateExpressionAsync("scrollTo(0, document.body.scrollHeight)");
        await Task.Delay(stay / 2);
    }

    public async Task RevisitsDoneAsync()
    {
        using var client = new HttpClient { DefaultRequestHeaders = { Authorization = new("Bearer", Folder.Token) } };
        while ((int)JsonNode.Parse(await client.GetStringAsync($"http://127.0.0.1:{_dashboardPort}/api/status"))!["revisits"]!["queued"]! > 0)
        {
            await Task.Delay(500);
        }
    }

    public async ValueTask DisposeAsync()
    {
        if (_browser is not null)
        {
            await _browser.DisposeAsync();
        }

        await StopServiceAsync();
        await Web.DisposeAsync();
        _scratch.Dispose();
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private Task<IBrowser> LaunchBrowserAsync()
    {
        var pin = CertificateAuthority.LoadOrCreate(Folder.CertsFolder, TimeProvider.System).LeafKeyPin;
        var profile = Directory.CreateDirectory(_scratch.File("profile"));
        File.WriteAllText(Path.Combine(profile.CreateSubdirectory("Default").FullName, "Preferences"), """{"profile":{"cookie_controls_mode":0}}""");
        return TestChromium.LaunchThroughProxyAsync(_proxyPort, pin, $"--user-data-dir=\"{profile.FullName}\"");
    }

    private Process Launch(string[] arguments, string[] settings)
    {
        string[] all =
        [
            $"Proxy:Port={_proxyPort}", $"Dashboard:Port={_dashboardPort}",
            $"Revisit:Browser={TestChromium.Executable}", .. Web.WriteSettings(_scratch.Path), .. settings,
        ];
        string[] line = [.. arguments, "--data-dir", Folder.Path, .. all.SelectMany(setting => new[] { "--set", setting })];
        return Process.Start(new ProcessStartInfo(_executable, line) { RedirectStandardOutput = true })!;
    }
}
