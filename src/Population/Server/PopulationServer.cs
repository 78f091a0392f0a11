using System.Net.Sockets;
using LiteDB;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.HttpOverrides;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Serilog;

namespace MyAdChoices.Population;

/// <summary>The opt-in server that turns contributors' summaries into the population's profile and the quantiles of uniqueness.</summary>
public sealed class PopulationServer : IAsyncDisposable
{
    /// <summary>A contribution that is not renewed for this many days is deleted.</summary>
    public const int LifetimeDays = 30;

    internal const string DatabaseName = "contributions.db";
    private const int MaxConnections = 2000;

    private readonly CancellationTokenSource _stopping = new();
    private readonly FileStream _folderLock;
    private readonly ContributionStore _store;
    private readonly WebApplication _web;
    private Task _expiry = Task.CompletedTask;

    private PopulationServer(PopulationServerOptions options, TimeProvider time, ILogger log)
    {
        _folderLock = LockFolder(options.Folder);
        var path = Path.Combine(options.Folder, DatabaseName);
        try
        {
            _store = new ContributionStore(path, time);
        }
        catch (Exception failure)
        {
            _folderLock.Dispose();
            throw failure as PopulationException ?? new PopulationException(
                $"{path} could not be read: {failure.Message.TrimEnd('.')}. Move it away; contributors send again within a day.", failure);
        }

        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.Services.AddSingleton<IHostLifetime, CallerOwnsSignals>();
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(options.Listen);
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = Protocol.MaxBodyBytes;
            kestrel.Limits.MaxConcurrentConnections = MaxConnections;
            kestrel.Limits.KeepAliveTimeout = kestrel.Limits.RequestHeadersTimeout = TimeSpan.FromSeconds(10);
        });
        _web = builder.Build();
        if (options.BehindProxy)
        {
            _web.UseForwardedHeaders(new ForwardedHeadersOptions { ForwardedHeaders = ForwardedHeaders.XForwardedFor });
        }

        _web.Run(new PopulationApi(_store, options, time, log).HandleAsync);
    }

    public Uri Address => new(_web.Urls.First());

    public int Contributors => _store.Figures.Contributors;

    /// <exception cref="PopulationException">The folder or the port cannot be used.</exception>
    public static async Task<PopulationServer> StartAsync(PopulationServerOptions options, TimeProvider time, ILogger log)
    {
        var server = new PopulationServer(options, time, log);
        server.Expire(log);
        try
        {
            await server._web.StartAsync();
        }
        catch (Exception failure) when (failure is IOException or SocketException)
        {
            await server.DisposeAsync();
            throw new PopulationException(
                $"Cannot listen on {options.Listen} ({failure.GetBaseException().Message}). Choose another address with --listen.", failure);
        }

        server._expiry = server.ExpireHourlyAsync(time, log);
        return server;
    }

    public async ValueTask DisposeAsync()
    {
        await _stopping.CancelAsync();
        await _expiry.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await _web.StopAsync();
        await _web.DisposeAsync();
        _store.Dispose();
        await _folderLock.DisposeAsync();
        _stopping.Dispose();
    }

    // LiteDB does not keep a second process out on every system, and two writers would corrupt the file.
    private static FileStream LockFolder(string folder)
    {
        try
        {
            _ = OperatingSystem.IsWindows()
                ? Directory.CreateDirectory(folder)
                : Directory.CreateDirectory(folder, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
            return new FileStream(Path.Combine(folder, "lock"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new PopulationException(
                $"{folder} is in use by another population server, or cannot be written. Stop that one, or give another --data-dir.", failure);
        }
    }

    private async Task ExpireHourlyAsync(TimeProvider time, ILogger log)
    {
        using var hours = new PeriodicTimer(TimeSpan.FromHours(1), time);
        while (await hours.WaitForNextTickAsync(_stopping.Token))
        {
            Expire(log);
        }
    }

    private void Expire(ILogger log)
    {
        try
        {
            if (_store.Expire(LifetimeDays, _stopping.Token) is > 0 and var expired)
            {
                log.Information("{Expired} contributions expired; {Contributors} remain.", expired, Contributors);
            }
        }
        catch (Exception failure) when (failure is LiteException or IOException)
        {
            log.Error("Stale contributions could not be deleted ({Failure}). Check the disk.", failure.GetType().Name);
        }
    }

    /// <summary>The default lifetime would take Ctrl+C away from the command that started the server.</summary>
    private sealed class CallerOwnsSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
