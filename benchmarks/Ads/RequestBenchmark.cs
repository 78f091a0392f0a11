using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json;

namespace MyAdChoices.Ads.Benchmarks;

internal static class RequestBenchmark
{
    /// <summary>Both engines get the best of this many passes, which leaves out compiling and other programs' bursts.</summary>
    private const int Passes = 60;

    public static void Run(string path, string listPath, Scoreboard board)
    {
        Console.WriteLine("requests");
        var rows = Rows.Read<Row>(path);
        var suffixes = PublicSuffixList.Bundled;
        var heapBefore = GC.GetTotalMemory(forceFullCollection: true);
        var (engine, parseTime) = Load(listPath, suffixes);
        var megabytes = (GC.GetTotalMemory(forceFullCollection: true) - heapBefore) / 1e6;
        Console.WriteLine($"  list: {engine.Counts[0].Rules} rules, {engine.Counts[0].Skipped} skipped, first parse {parseTime.TotalMilliseconds:F0} ms, {megabytes:F1} MB kept");

        var disagreements = rows.Where(row => IsAd(engine, row) != row.Ad).ToList();
        board.Share("agreement", rows.Count - disagreements.Count, rows.Count, atLeast: 0.999);
        disagreements.ForEach(row => board.Miss($"{row.Ad} {row.Type} {engine.Match(row.Url, row.Page, TypeOf(row)).Rule} {row.Page} {row.Url}"));

        var microseconds = Enumerable.Range(0, Passes).Min(_ => TimePass(engine, rows)) / rows.Count;
        board.Figure($"{microseconds:F2} µs a match", "at most 5", microseconds <= 5);
        try
        {
            var peer = RunPeer(listPath, path);
            var ratio = peer.Microseconds / microseconds;
            board.Figure($"{ratio:F1} times the speed of @ghostery/adblocker ({peer.Microseconds:F2} µs a match, first parse {peer.ParseMilliseconds:F0} ms)", "at least 2", ratio >= 2);
        }
        catch (Exception failure) when (failure is Win32Exception or InvalidOperationException)
        {
            board.Figure($"@ghostery/adblocker did not run, which needs node and npm: {failure.Message}", "at least twice its speed", isMet: false);
        }
    }

    private static (FilterEngine, TimeSpan) Load(string listPath, PublicSuffixList suffixes)
    {
        var list = File.ReadAllText(listPath);
        var clock = Stopwatch.StartNew();
        return (new FilterEngine([list], suffixes), clock.Elapsed);
    }

    private static RequestType TypeOf(Row row) => RequestTypes.FromName(row.Type) ?? RequestType.Other;

    private static bool IsAd(FilterEngine engine, Row row) => engine.IsListed(row.Url, row.Page, TypeOf(row));

    private static double TimePass(FilterEngine engine, List<Row> rows)
    {
        var clock = Stopwatch.StartNew();
        rows.ForEach(row => IsAd(engine, row));
        return clock.Elapsed.TotalMicroseconds;
    }

    private static Peer RunPeer(string listPath, string requestsPath)
    {
        var folder = Path.Combine(AppContext.BaseDirectory, "peer");
        if (!Directory.Exists(Path.Combine(folder, "node_modules")))
        {
            RunIn(folder, "npm", "install", "--ignore-scripts", "--no-audit", "--no-fund");
        }

        var output = RunIn(folder, "node", "ghostery.js", Path.GetFullPath(listPath), Path.GetFullPath(requestsPath), $"{Passes}");
        return JsonSerializer.Deserialize<Peer>(output, JsonSerializerOptions.Web)!;
    }

    private static string RunIn(string folder, string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { WorkingDirectory = folder, RedirectStandardOutput = true };
        using var process = Process.Start(start)!;
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : throw new InvalidOperationException($"{program} ended with code {process.ExitCode}");
    }

    private sealed record Row(string Url, string Page, string Type, bool Ad);

    private sealed record Peer(double Microseconds, double ParseMilliseconds);
}
