using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using MyAdChoices.DemoWeb;

namespace MyAdChoices.EndToEnd.Tests.Harness;

internal sealed record CommandResult(int ExitCode, string Output, string Error);

/// <summary>A row of <c>ads --json</c>.</summary>
internal sealed record ListedAd(string Site, string? Selector, string? Advertiser, string? Topic, string Class, double? Error, string Reason, bool Masked);

/// <summary>The real executable on a data folder of its own, with every host mapped to a demo web.</summary>
internal sealed class Product : IAsyncDisposable
{
    private readonly TemporaryFolder _scratch = new();
    private readonly List<string> _settings;
    private string _hostMap;
    private Process? _service;
    private Task<string>? _serviceErrors;

    /// <param name="settings">Each as <c>Key=Value</c>. Revisits are off unless one says otherwise.</param>
    public Product(DemoWebServer web, params string[] settings)
    {
        File.WriteAllText(_scratch.File("roots.pem"), web.RootCertificatePem);
        File.WriteAllText(ListFile, web.FilterList);
        _hostMap = web.HostMap;
        _settings =
        [
            "Proxy:Port=0", "Dashboard:Port=0", "Lists:AutoUpdate=false", "Revisit:Ratio=0", $"Revisit:Browser={TestChromium.Executable}",
            $"Upstream:TrustedCaFile={_scratch.File("roots.pem")}", $"Lists:Files={ListFile}", .. settings,
        ];
    }

    public static string Executable { get; } = Environment.GetEnvironmentVariable("MYADCHOICES_TEST_EXECUTABLE")
        ?? Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "myadchoices.exe" : "myadchoices");

    public string DataDir => _scratch.File("data");

    /// <summary>The filter list in use. Add to it before <see cref="StartAsync"/>.</summary>
    public string ListFile => _scratch.File("list.txt");

    public int ProcessId => _service!.Id;

    public int ProxyPort { get; private set; }

    public int DashboardPort { get; private set; }

    public string Token => Storage.DataFolder.Open(DataDir).Token;

    public Proxy.CertificateAuthority Authority => Proxy.CertificateAuthority.LoadOrCreate(Storage.DataFolder.Open(DataDir).CertsFolder, TimeProvider.System);

    /// <summary>Sends one host to another loopback port. Call it before <see cref="StartAsync"/>.</summary>
    public void MapHost(string host, int port) => _hostMap = $"{host}=127.0.0.1:{port},{_hostMap}";

    /// <summary>Leaves other hosts unmapped, so that the address guard applies to them. They must be names of loopback.</summary>
    public void MapOnly(string pattern) => _hostMap = _hostMap.Replace("*=", $"{pattern}=", StringComparison.Ordinal);

    /// <summary>A client of the proxy that trusts its CA, and asks for everything as a top-level page.</summary>
    public HttpClient BrowserLikeClient()
    {
        var trust = new X509ChainPolicy { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
        trust.CustomTrustStore.Add(Authority.Certificate);
        var handler = new SocketsHttpHandler { Proxy = new WebProxy("127.0.0.1", ProxyPort), SslOptions = { CertificateChainPolicy = trust } };
        return new HttpClient(handler) { DefaultRequestHeaders = { { "Accept", "text/html" }, { "Sec-Fetch-Dest", "document" } } };
    }

    public async Task StartAsync()
    {
        _service = Launch(["run"]);
        _serviceErrors = _service.StandardError.ReadToEndAsync();

        // The first line is printed once both ports are open.
        if (await _service.StandardOutput.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(2)) is null)
        {
            throw new InvalidOperationException($"The service did not start: {await _serviceErrors}");
        }

        using var address = JsonDocument.Parse(await File.ReadAllTextAsync(Path.Combine(DataDir, "service.json")));
        ProxyPort = address.RootElement.GetProperty("proxyPort").GetInt32();
        DashboardPort = address.RootElement.GetProperty("dashboardPort").GetInt32();
    }

    /// <summary>Ends the service without warning, and returns what it wrote to standard error.</summary>
    public async Task<string> KillAsync()
    {
        using var service = _service!;
        _service = null;
        service.Kill(entireProcessTree: true);
        await service.WaitForExitAsync();
        return await _serviceErrors!;
    }

    public async Task<CommandResult> TryAsync(params string[] arguments)
    {
        using var command = Launch(arguments);
        var (output, error) = (command.StandardOutput.ReadToEndAsync(), command.StandardError.ReadToEndAsync());
        try
        {
            await command.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(2));
        }
        catch (TimeoutException)
        {
            command.Kill(entireProcessTree: true);
            throw;
        }

        return new CommandResult(command.ExitCode, await output, await error);
    }

    /// <summary>Runs a command that must succeed, and returns its output.</summary>
    public async Task<string> RunAsync(params string[] arguments)
    {
        var result = await TryAsync(arguments);
        return result.ExitCode == 0 ? result.Output : throw new InvalidOperationException($"`{string.Join(' ', arguments)}` failed: {result.Error}");
    }

    public async Task<ListedAd[]> AdsAsync() => JsonSerializer.Deserialize<ListedAd[]>(await RunAsync("ads", "--json"), JsonSerializerOptions.Web)!;

    /// <summary>Waits at the running service's API, since each command would cost a start of the program.</summary>
    public async Task<ListedAd[]> AdsAsync(Func<ListedAd[], bool> accept, string expectation)
    {
        using var api = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { DefaultRequestHeaders = { Authorization = new("Bearer", Token) } };
        return await Eventually.ReadAsync(
            async () => _service is null ? await AdsAsync() : (await api.GetFromJsonAsync<ListedAd[]>($"http://127.0.0.1:{DashboardPort}/api/ads"))!,
            accept, expectation);
    }

    public async ValueTask DisposeAsync()
    {
        if (_service is not null)
        {
            await Console.Out.WriteAsync(await KillAsync());
        }

        _scratch.Dispose();
    }

    // A test's own --set comes last, and so wins.
    private Process Launch(string[] arguments) => Process.Start(
        new ProcessStartInfo(Executable, ["--data-dir", DataDir, "--set", $"Upstream:HostMap={_hostMap}", .. _settings.SelectMany(setting => new[] { "--set", setting }), .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
}
