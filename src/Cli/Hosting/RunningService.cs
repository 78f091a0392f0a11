using MyAdChoices.Dashboard;
using MyAdChoices.Engine;
using MyAdChoices.Engine.Configuration;
using MyAdChoices.Storage;
using Serilog.Core;

namespace MyAdChoices.Cli.Hosting;

/// <summary>The proxy and the dashboard on one data folder, as <c>run</c>, <c>browse</c> and <c>demo</c> start them.</summary>
internal sealed class RunningService : IAsyncDisposable
{
    private readonly DataFolder _folder;
    private readonly IDisposable _lock;
    private readonly Logger _log;
    private readonly IdleMemory _memory = new();
    private AdEngine? _engine;
    private DashboardServer? _dashboard;

    private RunningService(DataFolder folder, IDisposable folderLock, Logger log) => (_folder, _lock, _log) = (folder, folderLock, log);

    public AdEngine Engine => _engine!;

    public ServiceAddress Address => new(Environment.ProcessId, Engine.ProxyPort!.Value, _dashboard!.Port);

    public static async Task<RunningService> StartAsync(DataFolder folder, Settings settings, CancellationToken cancellation)
    {
        var (folderLock, other) = await ServiceAddress.LockOrFindAsync(folder, cancellation);
        if (folderLock is null)
        {
            throw new IOException($"MyAdChoices already runs on {folder.Path} (process {other!.ProcessId}). Stop it first, or use another --data-dir.");
        }

        var service = new RunningService(folder, folderLock, Logs.ForService(folder, settings));
        try
        {
            await service.ListenAsync(settings, cancellation);
            return service;
        }
        catch (Exception failure)
        {
            // A Windows service has no standard error to say it on.
            service._log.Information("Could not start: {Cause}", failure.Message);
            await service.DisposeAsync();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        ServiceAddress.Withdraw(_folder);
        _memory.Dispose();
        if (_dashboard is not null)
        {
            await _dashboard.DisposeAsync();
        }

        if (_engine is not null)
        {
            await _engine.DisposeAsync();
        }

        _log.Information("Stopped");
        await _log.DisposeAsync();
        _lock.Dispose();
    }

    // The proxy's port opens last: whoever waits for it finds everything ready.
    private async Task ListenAsync(Settings settings, CancellationToken cancellation)
    {
        var sockets = InheritedSockets.Take(settings.ProxyPort, settings.DashboardPort);
        _engine = new AdEngine(_folder, settings, _log) { InheritedProxySocket = sockets.Proxy };
        _dashboard = await DashboardServer.StartAsync(_engine, settings.DashboardPort, sockets.Dashboard, cancellation);
        _engine.Upstream.RefusePort(_dashboard.Port);
        await _engine.StartProxyAsync(() => _dashboard.Port, cancellation);
        try
        {
            Address.Publish(_folder);
        }
        catch (IOException)
        {
            _log.Warning("The data folder cannot be written to, so commands will not find this service. Free some disk space and restart it");
        }

        _log.Information("Proxy on port {ProxyPort}, dashboard on port {DashboardPort}", Address.ProxyPort, Address.DashboardPort);
    }
}
