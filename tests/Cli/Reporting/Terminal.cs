using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using MyAdChoices.Cli.Hosting;
using MyAdChoices.Detection;
using MyAdChoices.Engine.Configuration;
using MyAdChoices.Storage;

namespace MyAdChoices.Cli.Tests.Reporting;

internal sealed record Outcome(int ExitCode, string Output, string Error)
{
    public string[] Lines => Output.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
}

/// <summary>Runs the real executable, with no display, on a data folder of its own.</summary>
internal sealed class Terminal : IAsyncDisposable
{
    public const int AdCount = 60;

    /// <summary>Bound and never listening, so any outgoing connection is refused on loopback.</summary>
    private readonly Socket _nowhere = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);

    public Terminal()
    {
        _nowhere.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        Folder = DataFolder.Open(Scratch.File("data"));
        File.WriteAllText(Folder.SettingsFile, $$"""
            {
              "Proxy": { "Port": 0 }, "Dashboard": { "Port": 0 }, "Lists": { "AutoUpdate": false },
              "Revisit": { "Browser": "no-such-browser" }, "Upstream": { "HostMap": "*={{_nowhere.LocalEndPoint}}" }
            }
            """);
    }

    public static string Executable { get; } = Environment.GetEnvironmentVariable("MYADCHOICES_TEST_EXECUTABLE")
        ?? Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "myadchoices.exe" : "myadchoices");

    public TemporaryFolder Scratch { get; } = new();

    public DataFolder Folder { get; }

    public RunningService? Service { get; private set; }

    public Dictionary<string, string> Variables { get; } = new() { ["DISPLAY"] = "", ["WAYLAND_DISPLAY"] = "" };

    /// <summary>Two visits, and ads "ad0" upwards. The newest has nothing known of it, and a reason that tries to escape.</summary>
    public Terminal WithHistory()
    {
        var start = DateTimeOffset.UtcNow.AddHours(-2);
        using var history = HistoryStore.Open(Folder.HistoryFile, TimeProvider.System, Serilog.Core.Logger.None);
        history.SaveVisit(new VisitRecord(history.NextVisitId(), start, "news.test", "travel/trains", ["ads.test"]));
        history.SaveVisit(new VisitRecord(history.NextVisitId(), start.AddMinutes(1), "blog.test", null, []));
        history.SaveRevisitAd(new RevisitAdRecord(start, "news.test", "ads.test", "travel/trains", "travel/hotels"));
        for (var index = 0; index < AdCount; index++)
        {
            var ad = new AdRecord { Id = $"ad{index}", Time = start.AddMinutes(index), Site = "blog.test", Class = AdClass.Undecided, Reason = "=1+1\e[2J" };
            history.SaveAd(index == AdCount - 1 ? ad : ad with
            {
                Site = "news.test",
                Selector = "ads.test",
                Advertiser = "shop.test",
                Topic = "travel/hotels",
                Class = AdClass.InterestBased,
                Error = 0.14,
                Reason = "You read about travel.",
                Masked = index == 0,
            });
        }

        history.Flush();
        return this;
    }

    public async Task StartServiceAsync() => Service = await RunningService.StartAsync(Folder, Settings.Load(Folder.SettingsFile, []), CancellationToken.None);

    public Task<Outcome> RunAsync(params string[] arguments) => RunProgramAsync(Executable, arguments);

    public async Task<JsonNode> JsonAsync(params string[] arguments)
    {
        var outcome = await RunAsync([.. arguments, "--json"]);
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Error);
        return JsonNode.Parse(outcome.Output)!;
    }

    public async Task<Outcome> RunProgramAsync(string program, string[] arguments, string input = "")
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardInput = true, RedirectStandardOutput = true, RedirectStandardError = true };
        foreach (var (name, value) in Variables.Append(new("MYADCHOICES_DATA_DIR", Folder.Path)))
        {
            start.Environment[name] = value;
        }

        using var process = Process.Start(start)!;
        var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.StandardInput.WriteAsync(input);
        process.StandardInput.Close();
        await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(2));
        return new Outcome(process.ExitCode, await output, await error);
    }

    public async ValueTask DisposeAsync()
    {
        if (Service is not null)
        {
            await Service.DisposeAsync();
        }

        _nowhere.Dispose();
        Scratch.Dispose();
    }
}
