using System.Diagnostics;
using System.Reflection;
using MyAdChoices.Storage;

namespace MyAdChoices.Proxy.Benchmarks;

/// <summary>The published <c>myadchoices run</c>, with EasyList, a full history, and rules that make each ad wait for its verdict.</summary>
internal sealed class Product(string executable, TemporaryFolder folder, Origins origins)
{
    private const string EasyList = "/usr/share/chromium/extensions/ublock-origin/assets/thirdparties/easylist/easylist.txt";

    public DataFolder Data { get; } = DataFolder.Open(folder.File("data"));

    public int ProxyPort { get; } = Server.FreePort();

    public int DashboardPort { get; } = Server.FreePort();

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
        var page = await connection.GetPageAsync();
        if (!page.Start.Contains("<script>", StringComparison.Ordinal))
        {
            throw new IOException("The product did not insert its script, so it is not doing the work that is to be measured.");
        }
    }

    /// <summary>Leaves the folder as a service that was stopped in good order would.</summary>
    public async Task PrepareAsync()
    {
        FullHistory.Write(Data);
        Report.Line("The full history on disk", new FileInfo(Data.HistoryFile).Length / 1e6, "MB");
        await Server.RunAsync(executable, "policy", "add", "block", "--topic", "health-fitness", "--data-dir", Data.Path);
        await Server.RunAsync(executable, "policy", "add", "block", "--class", "retargeted", "--data-dir", Data.Path);
        using var first = await StartAsync();
        await Server.RunAsync(executable, "status", "--data-dir", Data.Path);
        await first.StopAsync();
    }

    public Task<Server> StartAsync()
    {
        string[] settings =
        [
            $"Proxy:Port={ProxyPort}", $"Dashboard:Port={DashboardPort}", "Upstream:HostMap=*=127.0.0.1", $"Upstream:TrustedCaFile={origins.RootFile}",
            $"Lists:Files={(File.Exists(EasyList) ? EasyList : throw new IOException($"{EasyList} is missing."))}", "Lists:AutoUpdate=false", "Revisit:Ratio=0",
        ];
        return Server.StartAsync("MyAdChoices", ProxyPort, executable, ["run", "--data-dir", Data.Path, .. settings.SelectMany(setting => new[] { "--set", setting })]);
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
