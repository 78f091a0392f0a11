using System.Diagnostics;
using System.Reflection;

namespace MyAdChoices.Proxy.Benchmarks;

/// <summary>The published <c>myadchoices run</c>, with EasyList and a new data folder.</summary>
internal sealed class Product(string executable, TemporaryFolder folder, Origins origins)
{
    private const string EasyList = "/usr/share/chromium/extensions/ublock-origin/assets/thirdparties/easylist/easylist.txt";

    public static async Task<string> PublishAsync(TemporaryFolder folder)
    {
        var root = typeof(Product).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(entry => entry.Key == "RepositoryRoot").Value;
        await Server.RunAsync("dotnet", "publish", $"{root}src/Cli", "-c", "Release", "-o", folder.File("product"), "--disable-build-servers");
        return folder.File("product/myadchoices");
    }

    /// <summary>Opens a page, so that the product has a visit to which it can attribute third-party requests.</summary>
    public static async Task VisitPageAsync(Server product, Origins origins)
    {
        using var connection = await Connection.OpenAsync(product, Origins.Publisher, origins.Http1Port);
        var clock = Stopwatch.StartNew();
        var page = await connection.GetPageAsync();
        Report.Line("First page after the start", clock.Elapsed.TotalMilliseconds, "ms");
        if (!page.Start.Contains("<script>", StringComparison.Ordinal))
        {
            throw new IOException("The product did not insert its script, so it is not doing the work that is to be measured.");
        }
    }

    public Task<Server> StartAsync()
    {
        var port = Server.FreePort();
        string[] settings =
        [
            $"Proxy:Port={port}", $"Dashboard:Port={Server.FreePort()}", "Upstream:HostMap=*=127.0.0.1", $"Upstream:TrustedCaFile={origins.RootFile}",
            $"Lists:Files={(File.Exists(EasyList) ? EasyList : throw new IOException($"{EasyList} is missing."))}", "Lists:AutoUpdate=false", "Revisit:Ratio=0",
        ];
        return Server.StartAsync("MyAdChoices", port, executable, ["run", "--data-dir", folder.File($"data-{port}"), .. settings.SelectMany(setting => new[] { "--set", setting })]);
    }

    public async Task MeasureStartAsync(int rounds)
    {
        var seconds = new List<double>();
        while (seconds.Count < rounds)
        {
            var clock = Stopwatch.StartNew();
            using var product = await StartAsync();
            seconds.Add(clock.Elapsed.TotalSeconds);
        }

        Report.AtMost("Start to listening", seconds.Median(), "s", 2);
    }
}
