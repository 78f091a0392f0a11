using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace MyAdChoices.Proxy.Benchmarks;

/// <summary>A child process that listens on a loopback port.</summary>
internal sealed class Server(string name, int port, Process process) : IDisposable
{
    public string Name => name;

    public int Port => port;

    public TimeSpan Cpu => Refreshed().TotalProcessorTime;

    public double ResidentMegabytes => Refreshed().WorkingSet64 / 1e6;

    public double PeakMegabytes => Refreshed().PeakWorkingSet64 / 1e6;

    public double MegabytesWithHelpers => Helpers().Append(process.Id).Sum(id => StatusMegabytes(id, "VmRSS:"));

    public double AnonymousMegabytes => Helpers().Append(process.Id).Sum(id => StatusMegabytes(id, "RssAnon:"));

    public bool HasHelpers => Helpers().Any();

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    public static async Task<Server> StartAsync(string name, int port, string program, params string[] arguments)
    {
        var (process, output) = Launch(program, arguments);
        var server = new Server(name, port, process);
        for (var clock = Stopwatch.StartNew(); !process.HasExited && clock.Elapsed.TotalSeconds < 120; await Task.Delay(10))
        {
            try
            {
                using var probe = new TcpClient();
                await probe.ConnectAsync(IPAddress.Loopback, port);
                return server;
            }
            catch (SocketException)
            {
                // Not listening yet.
            }
        }

        server.Dispose();
        throw new IOException($"{name} did not start: {string.Join(' ', output)}");
    }

    public static async Task<string> RunAsync(string program, params string[] arguments)
    {
        var (process, output) = Launch(program, arguments);
        using (process)
        {
            await process.WaitForExitAsync();
            return process.ExitCode == 0 ? string.Join('\n', output) : throw new IOException($"{program} failed: {string.Join(' ', output)}");
        }
    }

    /// <summary>As a service manager would.</summary>
    public async Task StopAsync()
    {
        await RunAsync("sh", "-c", $"kill {process.Id}");
        await process.WaitForExitAsync();
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        process.Dispose();
    }

    private static (Process, ConcurrentQueue<string?>) Launch(string program, string[] arguments)
    {
        // Debian keeps servers in a folder that is not on an ordinary user's PATH.
        var path = File.Exists($"/usr/sbin/{program}") ? $"/usr/sbin/{program}" : program;
        var process = Process.Start(new ProcessStartInfo(path, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        var output = new ConcurrentQueue<string?>();
        process.OutputDataReceived += (_, line) => output.Enqueue(line.Data);
        process.ErrorDataReceived += (_, line) => output.Enqueue(line.Data);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        return (process, output);
    }

    private static double StatusMegabytes(int id, string field) =>
        ReadIfThere($"/proc/{id}/status").Split('\n').FirstOrDefault(line => line.StartsWith(field, StringComparison.Ordinal)) is { } found
            ? double.Parse(found[field.Length..^"kB".Length], CultureInfo.InvariantCulture) * 1024 / 1e6
            : 0;

    // A process or a thread may end at any moment.
    private static string ReadIfThere(string path)
    {
        try
        {
            return File.ReadAllText(path);
        }
        catch (IOException)
        {
            return "";
        }
    }

    private IEnumerable<int> Helpers() => Directory.GetDirectories($"/proc/{process.Id}/task")
        .SelectMany(thread => ReadIfThere($"{thread}/children").Split(' ', StringSplitOptions.RemoveEmptyEntries)).Select(int.Parse).Distinct();

    private Process Refreshed()
    {
        process.Refresh();
        return process;
    }
}
