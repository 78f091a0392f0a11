using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using MyAdChoices.Dashboard.Actions;
using MyAdChoices.Dashboard.Rendering;
using MyAdChoices.Dashboard.Security;
using MyAdChoices.Engine;
using MyAdChoices.Policies.Json;

namespace MyAdChoices.Dashboard;

/// <summary>The dashboard's pages and the JSON API, on loopback.</summary>
public sealed class DashboardServer : IAsyncDisposable
{
    private const int MaxFormBytes = 2 * PolicyJson.MaxBytes;

    private static readonly TimeSpan StopLimit = TimeSpan.FromSeconds(2);

    private readonly WebApplication _app;

    private DashboardServer(WebApplication app, int port) => (_app, Port) = (app, port == 0 ? new Uri(app.Urls.Single()).Port : port);

    public int Port { get; }

    /// <param name="port">0 takes any free one.</param>
    /// <exception cref="IOException">The port cannot be used.</exception>
    public static Task<DashboardServer> StartAsync(AdEngine engine, int port, CancellationToken cancellation = default) =>
        StartAsync(engine, port, inheritedSocket: null, cancellation);

    /// <param name="inheritedSocket">The descriptor of a socket that already listens on <paramref name="port"/>, as systemd passes one.</param>
    /// <exception cref="IOException">The port cannot be used.</exception>
    public static async Task<DashboardServer> StartAsync(AdEngine engine, int port, int? inheritedSocket, CancellationToken cancellation)
    {
        var app = Build(engine, inheritedSocket is { } socket
            ? new FileHandleEndPoint((ulong)socket, FileHandleType.Tcp)
            : new IPEndPoint(IPAddress.Loopback, port));
        try
        {
            await app.StartAsync(cancellation);
            return new DashboardServer(app, port);
        }
        catch (Exception failure)
        {
            await app.DisposeAsync();
            if (failure is not (IOException or SocketException))
            {
                throw;
            }

            var cause = failure.InnerException is AddressInUseException ? "is in use by another program" : $"cannot be opened ({failure.Message.TrimEnd('.')})";
            throw new IOException($"The dashboard's port {port} {cause}. Choose another with --set Dashboard:Port=NUMBER.", failure);
        }
    }

    /// <summary>A link that signs one browser in and opens <paramref name="path"/>. It lasts ten minutes and does not reveal the token.</summary>
    public static string SignInUrl(int port, string token, string path = "/") =>
        Sessions.Link(new Signatures(token, TimeProvider.System), port, path);

    public async ValueTask DisposeAsync()
    {
        using var limit = new CancellationTokenSource(StopLimit);
        await _app.StopAsync(limit.Token);
        await _app.DisposeAsync();
    }

    private static WebApplication Build(AdEngine engine, EndPoint address)
    {
        // The empty builder reads no configuration, so no ASPNETCORE_ variable can open another address.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Listen(address);
        });

        // Links are issued by other processes, so their expiry goes by the system's clock.
        var spent = new SpentTickets(Path.Combine(engine.Folder.Path, "spent-tickets.txt"), TimeProvider.System);
        var sessions = new Sessions(engine.Folder.Token, spent, TimeProvider.System);
        builder.Services.AddRoutingCore()
            .AddSingleton<IHostLifetime, OwnedLifetime>()
            .AddSingleton(engine).AddSingleton(engine.Time).AddSingleton(sessions)
            .AddSingleton<Notices>().AddSingleton<RecentForms>().AddScoped<PageContext>()
            .Configure<FormOptions>(form => (form.MultipartBodyLengthLimit, form.MemoryBufferThreshold) = (MaxFormBytes, MaxFormBytes));

        var app = builder.Build();
        app.Use(new Failures(engine.Log).CatchAsync);
        app.Use(new Guard(sessions).CheckAsync);
        app.UseRouting();
        new Routes(engine, sessions).Map(app);
        return app;
    }

    /// <summary>The default lifetime would take Ctrl+C and SIGTERM from the program that owns this server.</summary>
    private sealed class OwnedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
