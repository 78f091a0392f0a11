using System.Runtime.Versioning;
using Microsoft.Extensions.Configuration;
using MyAdChoices.Proxy.Benchmarks;

[assembly: SupportedOSPlatform("linux")]

string[] all = ["start", "cost", "latency", "first-byte", "page", "memory", "hosts"];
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
    Console.WriteLine($"{Environment.ProcessorCount} cores, load average {File.ReadAllText("/proc/loadavg").Split(' ')[0]}, {rounds} rounds; each figure is a median.");
    if (parts.Contains("start"))
    {
        await product.MeasureStartAsync(rounds);
    }

    using var ours = await product.StartAsync();
    await Product.VisitPageAsync(ours, origins);
    if (parts.Intersect(["cost", "latency", "first-byte"]).Any())
    {
        using var squid = await Peers.StartSquidAsync(folder, origins);
        using var mitmproxy = await Peers.StartMitmproxyAsync(folder, origins);
        await new Comparison(origins, ours, squid, mitmproxy, rounds).RunAsync(parts);
    }

    if (parts.Contains("page"))
    {
        await PageLoad.MeasureAsync(origins, ours, rounds);
    }

    if (parts.Contains("memory"))
    {
        await Memory.MeasureAsync(origins, ours);
    }

    if (parts.Contains("hosts"))
    {
        await Memory.MeasureManyHostsAsync(origins, ours);
    }

    return 0;
}
catch (Exception failure) when (failure is IOException or System.ComponentModel.Win32Exception)
{
    Console.Error.WriteLine($"{failure.Message} The benchmark needs Debian's nginx, squid-openssl, mitmproxy, chromium and webext-ublock-origin-chromium.");
    return 1;
}
