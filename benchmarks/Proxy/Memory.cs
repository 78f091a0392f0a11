using System.Diagnostics;
using System.Net;

namespace MyAdChoices.Proxy.Benchmarks;

/// <summary>Samples the product's resident memory through a long download and a long run of requests.</summary>
internal static class Memory
{
    private const int Samples = 5;
    private const int Requests = 500_000;
    private const double ReaderBytesPerSecond = 50e6;

    public static async Task MeasureAsync(Origins origins, Server ours)
    {
        using var client = new HttpClient(new SocketsHttpHandler { Proxy = new WebProxy($"http://127.0.0.1:{ours.Port}"), SslOptions = Connection.AnyCertificate() })
        {
            DefaultRequestVersion = HttpVersion.Version20,
            DefaultRequestHeaders = { { "Referer", $"https://{Origins.Publisher}:{origins.Http1Port}/" }, { "Sec-Fetch-Dest", "script" }, { "Sec-Fetch-Site", "cross-site" } },
        };

        await using var download = await client.GetStreamAsync($"https://{Origins.ThirdParty}:{origins.DelayedPort}/large.bin");
        await SampleAsync("a 2 GB download at 50 MB/s", ours, () => ReadSlowlyAsync(download, Origins.DownloadBytes / Samples));

        var cpuBefore = ours.Cpu;
        await SampleAsync($"{Requests:N0} requests", ours, () => Parallel.ForAsync(0, Requests / Samples, new ParallelOptions { MaxDegreeOfParallelism = 32 }, async (_, ct) =>
            await client.GetByteArrayAsync($"https://{Origins.ThirdParty}:{origins.Http2Port}{Connection.NextPath()}", ct)));
        Report.Line("CPU per request with HTTP/2 on both legs", (ours.Cpu - cpuBefore).TotalMicroseconds / Requests, "µs");
        Report.AtMost("Peak memory of the whole run", ours.PeakMegabytes, "MB", 350);
    }

    private static async Task SampleAsync(string work, Server ours, Func<Task> doOnePart)
    {
        var samples = new List<double>();
        while (samples.Count < Samples)
        {
            await doOnePart();
            samples.Add(ours.ResidentMegabytes);
        }

        Report.Line($"Memory growth through {work}", samples[^1] - samples[0], "MB", $"after each fifth: {string.Join(", ", samples.Select(sample => $"{sample:N0}"))}");
    }

    private static async Task ReadSlowlyAsync(Stream download, long length)
    {
        var (buffer, clock) = (new byte[1 << 20], Stopwatch.StartNew());
        for (long read = 0; read < length; read += buffer.Length)
        {
            await download.ReadExactlyAsync(buffer.AsMemory(0, (int)Math.Min(buffer.Length, length - read)));
            await Task.Delay(TimeSpan.FromSeconds(Math.Max(0, (read / ReaderBytesPerSecond) - clock.Elapsed.TotalSeconds)));
        }
    }
}
