using System.Net.Http.Headers;
using System.Net.Http.Json;
using System.Text.Json;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Dashboard;
using MyAdChoices.Engine;
using Serilog.Core;

namespace MyAdChoices.Cli.Hosting;

/// <summary>The API of the service on this data folder. With none running, the same API is served for the length of the command.</summary>
internal sealed class ServiceClient : IAsyncDisposable
{
    private static readonly TimeSpan PulseGap = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan PulseLimit = TimeSpan.FromSeconds(8);

    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false }) { Timeout = TimeSpan.FromMinutes(10) };
    private IDisposable? _lock;
    private AdEngine? _engine;
    private DashboardServer? _api;

    /// <summary>Null when no service is running.</summary>
    public ServiceAddress? Service { get; private set; }

    /// <param name="showsProblems">Whether the command itself reports a fault of the history file.</param>
    public static async Task<ServiceClient> ConnectAsync(CommandContext context, CancellationToken cancellation, bool showsProblems = false)
    {
        var client = new ServiceClient();
        try
        {
            (client._lock, client.Service) = await ServiceAddress.LockOrFindAsync(context.Folder, cancellation);
            if (client.Service is null)
            {
                client._engine = new AdEngine(context.Folder, context.Settings, Logger.None);
                client._api = await DashboardServer.StartAsync(client._engine, 0, cancellation);
                await client._engine.Loaded;
                if (!showsProblems && client._engine.History.Problem is { } problem)
                {
                    Output.Warning(problem);
                }
            }

            client._http.BaseAddress = new Uri($"http://127.0.0.1:{client.Service?.DashboardPort ?? client._api!.Port}/api/");
            client._http.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", context.Folder.Token);
            return client;
        }
        catch
        {
            await client.DisposeAsync();
            throw;
        }
    }

    /// <param name="path">Below <c>/api/</c>, without a leading slash.</param>
    public Task<T> GetAsync<T>(string path, CancellationToken cancellation) => CallAsync<T>(HttpMethod.Get, path, null, cancellation);

    public async Task<T> CallAsync<T>(HttpMethod method, string path, object? body, CancellationToken cancellation)
    {
        using var response = await SendAsync(method, path, body, cancellation);
        return (await response.Content.ReadFromJsonAsync<T>(Output.JsonOptions, cancellation))!;
    }

    /// <summary>A refusal is thrown with the <c>problem</c> that the API gave; status 400 as wrong usage.</summary>
    public async Task<HttpResponseMessage> SendAsync(HttpMethod method, string path, object? body, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(method, path) { Content = body is null ? null : JsonContent.Create(body, body.GetType(), options: Output.JsonOptions) };
        HttpResponseMessage response;
        try
        {
            var sending = _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
            await WatchAsync(sending, cancellation);
            response = await sending;
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested && Service is not null)
        {
            throw new IOException(
                $"The service (process {Service.ProcessId}) does not answer, and seems frozen. End that process, and start MyAdChoices again.");
        }
        catch (HttpRequestException)
        {
            throw new IOException($"The service does not answer on port {_http.BaseAddress!.Port}. Try again, or run `myadchoices doctor`.");
        }

        if (response.IsSuccessStatusCode)
        {
            return response;
        }

        using (response)
        {
            var problem = ProblemIn(await response.Content.ReadAsStringAsync(cancellation))
                ?? $"The service answered with status {(int)response.StatusCode}. Run `myadchoices doctor`.";
            throw response.StatusCode == System.Net.HttpStatusCode.BadRequest ? new UsageException(problem) : new IOException(problem);
        }
    }

    public async ValueTask DisposeAsync()
    {
        _http.Dispose();
        if (_api is not null)
        {
            await _api.DisposeAsync();
        }

        if (_engine is not null)
        {
            await _engine.DisposeAsync();
        }

        _lock?.Dispose();
    }

    private static string? ProblemIn(string body)
    {
        try
        {
            return JsonSerializer.Deserialize<Refusal>(body, Output.JsonOptions)?.Problem;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    // An import may take minutes, so a frozen service is told from a busy one by whether it still serves its PAC file.
    private async Task WatchAsync(Task call, CancellationToken cancellation)
    {
        while (Service is not null && await Task.WhenAny(call, Task.Delay(PulseGap, cancellation)) != call)
        {
            using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            limit.CancelAfter(PulseLimit);
            using var pulse = await _http.GetAsync("/proxy.pac", limit.Token);
        }
    }

    private sealed record Refusal(string? Problem);
}
