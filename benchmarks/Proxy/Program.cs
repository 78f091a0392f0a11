using System.Runtime.Versioning;
using Microsoft.Extensions.Configuration;
using MyAdChoices.Proxy;
using MyAdChoices.Proxy.Benchmarks;

[assembly: SupportedOSPlatform("linux")]

string[] all = ["start", "verdicts", "browsing", "screens", "forget", "rest", "page", "cost", "latency", "first-byte", "memory", "tenfold"];
var arguments = new ConfigurationBuilder().AddCommandLine(args).Build();
var parts = arguments["only"]?.Split(',') ?? all;
if (args.Contains("--help") || parts.Except(all).Any() || !int.TryParse(arguments["rounds"] ?? "5", out var rounds) || rounds < 1)
{
    Console.Error.WriteLine($"Options: --product EXECUTABLE (default: publish it), --only {string.Join(',', all)}, --rounds N (default: 5)");
    return 2;
}

using var folder = new TemporaryFolder();
try
{
    await using var origins = await Origins.StartAsync(folder);
    var product = new Product(arguments["product"] ?? await Product.PublishAsync(folder), folder, origins);
    Console.WriteLine($"{Environment.ProcessorCount} cores, load average {File.ReadAllText("/proc/loadavg").Split(' ')[0]}, {rounds} rounds; each time is a median, and added load time a geometric mean.");
    await product.PrepareAsync();
    await RunAsync("start", () => product.MeasureStartAsync(rounds));

    var pin = CertificateAuthority.LoadOrCreate(product.Data.CertsFolder, TimeProvider.System).LeafKeyPin;
    await using var pages = await AdPages.StartAsync(origins, product.ProxyPort, pin);
    using var ours = await product.StartAsync();
    using var footprint = new Footprint(origins, ours, pages, product.Data, product.DashboardPort);
    await RunAsync("verdicts", footprint.VerdictsAsync);
    await RunAsync("browsing", footprint.BrowsingAsync);
    await RunAsync("screens", footprint.ScreensAsync);
    await RunAsync("forget", footprint.ForgetAsync);
    await RunAsync("rest", footprint.RestAsync);

    await Product.VisitPageAsync(ours, origins);
    if (parts.Intersect(["cost", "latency", "first-byte"]).Any())
    {
        using var squid = await Peers.StartSquidAsync(folder, origins);
        using var mitmproxy = await Peers.StartMitmproxyAsync(folder, origins);
        await new Comparison(origins, ours, squid, mitmproxy, rounds).RunAsync(parts);
    }

    await RunAsync("page", () => PageLoad.MeasureAsync(origins, ours, rounds));
    await RunAsync("memory", () => Memory.MeasureAsync(origins, ours));
    await RunAsync("tenfold", footprint.TenfoldAsync);
    return 0;
}
catch (Exception failure) when (failure is IOException or System.ComponentModel.Win32Exception)
{
    Console.Error.WriteLine($"{failure.Message} The benchmark needs Debian's nginx, squid-openssl, mitmproxy, chromium and webext-ublock-origin-chromium.");
    return 1;
}

Task RunAsync(string part, Func<Task> measure) => parts.Contains(part) ? measure() : Task.CompletedTask;
