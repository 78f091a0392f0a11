using System.Diagnostics;

namespace MyAdChoices.Proxy.Benchmarks;

/// <summary>The product beside its peers and no proxy at all. They take turns within each round, so that drift hits all alike.</summary>
internal sealed class Comparison(Origins origins, Server ours, Server squid, Server mitmproxy, int rounds)
{
    private const int Connections = 32;
    private const int PeerAttempts = 5;
    private static readonly TimeSpan Turn = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(10);

    private readonly Server?[] _routes = [null, ours, squid, mitmproxy];

    public async Task RunAsync(string[] parts)
    {
        // .NET compiles hot code again while it runs, and a service that is on all day is past that.
        await LoadAsync(ours, WarmUp);
        await TakeTurnsAsync(1, route => LoadAsync(route, Turn / 3));
        if (parts.Contains("cost"))
        {
            var loads = await TakeTurnsAsync(rounds, route => LoadAsync(route, Turn));
            foreach (var (route, results) in _routes.Zip(loads))
            {
                var cost = route is null ? "" : $"{results.Select(load => load.Cpu).Median():N0} µs of CPU each, {route.ResidentMegabytes:N0} MB";
                Report.Line($"Requests, {route?.Name ?? "direct"}", results.Select(load => load.Rate).Median(), "/s", cost);
            }

            Report.AtMost("CPU per request, against Squid", loads[1].Zip(loads[2], (one, other) => one.Cpu / other.Cpu).Median(), "x", 0.8);
            Report.AtLeast("Throughput, against mitmproxy", loads[1].Zip(loads[3], (one, other) => one.Rate / other.Rate).Median(), "x", 5);
        }

        if (parts.Contains("latency"))
        {
            await CompareDelayAsync("Added latency", Origins.ThirdParty, 400, connection => connection.GetThirdPartyAsync(), target: 0.5);
        }

        if (parts.Contains("first-byte"))
        {
            await CompareDelayAsync("Added time to a 500 KB page's first byte", Origins.Publisher, 20, async connection => (await connection.GetPageAsync()).FirstByte, target: 5);
        }
    }

    private async Task CompareDelayAsync(string name, string host, int requests, Func<Connection, Task<double>> measure, double target)
    {
        var medians = await TakeTurnsAsync(rounds, async route =>
        {
            using var connection = await Connection.OpenAsync(route, host, origins.Http1Port);
            var times = new List<double>();
            while (times.Count < requests)
            {
                times.Add(await measure(connection));
            }

            return times.Median();
        });
        var added = medians.Select(route => route.Zip(medians[0], (through, direct) => through - direct).Median()).ToList();
        Report.AtMost($"{name}, {ours.Name}", added[1], "ms", target);
        Report.Line($"{name}, {squid.Name}", added[2], "ms");
        Report.Line($"{name}, {mitmproxy.Name}", added[3], "ms");
    }

    private async Task<List<T>[]> TakeTurnsAsync<T>(int times, Func<Server?, Task<T>> measure)
    {
        var results = _routes.Select(_ => new List<T>()).ToArray();
        for (var turn = 0; turn < times * _routes.Length; turn++)
        {
            var index = (turn + (turn / _routes.Length)) % _routes.Length;
            results[index].Add(await TakeTurnAsync(_routes[index], measure));
        }

        return results;
    }

    private async Task<T> TakeTurnAsync<T>(Server? route, Func<Server?, Task<T>> measure)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                return await measure(route);
            }
            catch (IOException failure) when (route is not null && route != ours && attempt < PeerAttempts)
            {
                Console.WriteLine($"{route.Name} dropped a connection, and takes its turn again: {failure.Message}");
            }
        }
    }

    private async Task<(double Rate, double Cpu)> LoadAsync(Server? proxy, TimeSpan duration)
    {
        var connections = await Task.WhenAll(Enumerable.Range(0, Connections).Select(async _ =>
        {
            var connection = await Connection.OpenAsync(proxy, Origins.ThirdParty, origins.Http1Port);
            await connection.GetThirdPartyAsync();
            return connection;
        }));
        var (clock, cpuBefore, requests) = (Stopwatch.StartNew(), proxy?.Cpu, 0);
        await Task.WhenAll(connections.Select(async connection =>
        {
            while (clock.Elapsed < duration)
            {
                await connection.GetThirdPartyAsync();
                Interlocked.Increment(ref requests);
            }
        }));
        var result = (requests / clock.Elapsed.TotalSeconds, (proxy?.Cpu - cpuBefore)?.TotalMicroseconds / requests ?? 0);
        Array.ForEach(connections, connection => connection.Dispose());
        return result;
    }
}
