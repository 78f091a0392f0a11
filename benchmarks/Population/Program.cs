// Fills a real server over HTTP, with its limits on, restarts it, then times a mix of requests from several clients at once.
// Reading the figures touches no storage, so it shows how much of the time is HTTP and the load on the machine.
using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using MyAdChoices.Population;
using Serilog.Core;

const int Clients = 4;
const int TimedRequests = 20_000;
const double TargetMilliseconds = 50;

var contributors = args is [var given] ? int.Parse(given, null) : 100_000;
var ids = Enumerable.Range(0, contributors).Select(_ => Contribution.NewId()).ToArray();
var folder = Directory.CreateTempSubdirectory("myadchoices-population-");
var options = new PopulationServerOptions(folder.FullName, new IPEndPoint(IPAddress.Loopback, 0)) { BehindProxy = true };
using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
try
{
    await using (var filling = await PopulationServer.StartAsync(options, TimeProvider.System, Logger.None))
    {
        await TimeAsync("Joining", contributors, number => ContributeAsync(filling, number));
    }

    var started = Stopwatch.GetTimestamp();
    await using var server = await PopulationServer.StartAsync(options, TimeProvider.System, Logger.None);
    Console.WriteLine($"Restarted with {server.Contributors:N0} contributors in {Stopwatch.GetElapsedTime(started).TotalSeconds:F1} s; " +
        $"{folder.GetFiles().Sum(file => file.Length) / 1e6:F0} MB on disk");

    await TimeAsync("Reading the figures", TimedRequests, number => SendAsync(server, number, "v1/figures", null));
    var slowest = await TimeAsync("Replacing (99%) and leaving (1%)", TimedRequests, number =>
    {
        // A prime stride spreads the requests over the file.
        var contributor = (int)(number * 7919L % contributors);
        return number % 100 == 0 ? SendAsync(server, contributor, "v1/leave", new { id = ids[contributor] }) : ContributeAsync(server, contributor);
    });
    Console.WriteLine($"Memory of server and clients together: {Environment.WorkingSet / 1e6:F0} MB");
    return slowest <= TargetMilliseconds ? 0 : 1;
}
finally
{
    folder.Delete(recursive: true);
}

Task ContributeAsync(PopulationServer server, int contributor)
{
    var random = new Random(contributor);
    var weights = Enumerable.Range(0, 32).Select(_ => Math.Pow(random.NextDouble(), 4)).ToArray();
    var total = weights.Sum();
    var bits = Enumerable.Range(0, random.Next(1, 40)).Select(_ => random.NextDouble() * 4);
    return SendAsync(server, contributor, "v1/contribute", Contribution.Rounded(ids[contributor], [.. weights.Select(weight => weight / total)], bits));
}

async Task SendAsync(PopulationServer server, int contributor, string path, object? body)
{
    using var request = new HttpRequestMessage(body is null ? HttpMethod.Get : HttpMethod.Post, new Uri(server.Address, path));
    request.Content = body is null ? null : JsonContent.Create(body);

    // Only a header, as a web server in front would add it: each contributor has an address of their own.
    request.Headers.Add("X-Forwarded-For", $"10.{(contributor >> 16) & 255}.{(contributor >> 8) & 255}.{contributor & 255}");
    using var response = await http.SendAsync(request);
    response.EnsureSuccessStatusCode();
}

static async Task<double> TimeAsync(string name, int count, Func<int, Task> send)
{
    var times = new double[count];
    var started = Stopwatch.GetTimestamp();
    await Parallel.ForAsync(0, count, new ParallelOptions { MaxDegreeOfParallelism = Clients }, async (number, _) =>
    {
        var sent = Stopwatch.GetTimestamp();
        await send(number);
        times[number] = Stopwatch.GetElapsedTime(sent).TotalMilliseconds;
    });
    Array.Sort(times);
    Console.WriteLine($"{name}: {count / Stopwatch.GetElapsedTime(started).TotalSeconds:N0} a second from {Clients} clients; " +
        $"median {times[count / 2]:F2} ms, 99th percentile {times[count * 99 / 100]:F1} ms, slowest {times[^1]:F0} ms");
    return times[count * 99 / 100];
}
